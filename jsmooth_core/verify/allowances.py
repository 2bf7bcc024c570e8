"""What the tests let pass, beside the tolerance itself."""

# What rounding may leave of a sum, as a share of its terms. Nothing more is excused by their size.
ROUNDING = 1e-14
# A bound this many times the size of its row or variable away carries no multiplier: noise
# times a stand-in for infinity would otherwise swamp the dual objective.
FAR = 1e4
ON_FACE = 1e-9  # the farthest, relatively, that a row or variable may be from a bound that it is on
CANCELLATION = 1e-8  # share of the objective's terms that counts towards its size, for rounding
