"""How a run of simplex steps ended. None of these is verified."""

from enum import IntEnum


class Outcome(IntEnum):
    OPTIMAL = 0
    INFEASIBLE = 1
    UNBOUNDED = 2
    STUCK = 3
    OUT_OF_WORK = 4
