"""Random LPs whose status, and optimum if any, are known by construction.

All data are small integers before rescaling by powers of two, so the construction is exact.
"""

from dataclasses import dataclass

import numpy as np

from jsmooth_core import Problem

KINDS = ("optimal", "degenerate", "infeasible", "unbounded", "doubly infeasible")
inf = np.inf


@dataclass
class Known:
    problem: Problem
    status: str
    optimum: float | None = None
    # Those of the construction, before the columns were multiplied by their units.
    x: np.ndarray | None = None
    ray: np.ndarray | None = None
    units: np.ndarray | None = None


def known_lp(seed, kind, rows, columns, orders=0, stand_in=None):
    """`orders` of magnitude separate the units; `stand_in` is written for every infinite side."""
    rng = np.random.default_rng(seed)
    A = rng.integers(-4, 5, (rows, columns)) * (rng.random((rows, columns)) < rng.uniform(0.2, 1))
    A = A.astype(float)
    if rows > 2 and rng.random() < 0.3:
        A[-1] = A[0] + A[1]
    build = _BUILDERS[kind]
    c, A, sides, witness = build(rng, A)
    r, k = (2.0 ** np.rint(rng.uniform(-1, 1, n) * orders * 3.32 / 4) for n in A.shape)
    sides = [sides[0] * r, sides[1] * r, sides[2] / k, sides[3] / k]
    if stand_in is not None:
        sides = [np.where(np.isinf(side), np.sign(side) * stand_in, side) for side in sides]
    sign, offset = rng.choice([-1, 1]), float(rng.integers(-3, 4))
    problem = Problem(sign * c * k, r[:, None] * A * k, *sides, offset, bool(sign < 0))
    status = {"degenerate": "optimal", "doubly infeasible": "infeasible"}.get(kind, kind)
    if status == "optimal":
        return Known(problem, status, sign * (c @ witness) + offset, x=witness, units=k)
    return Known(problem, status, ray=witness, units=k)


def _multipliers(rng, size):
    return rng.integers(-3, 4, size) * (rng.random(size) < 0.6).astype(float)


def _sides(rng, value, multiplier, least_room):
    """Sides around the value, of every kind, touching it where the multiplier says so."""
    room = rng.integers(least_room, 4, (2, value.size)).astype(float)
    room[rng.random(room.shape) < 0.5] = inf
    room[:, (rng.random(value.size) < 0.3) & ((multiplier != 0) | (least_room == 0))] = 0
    room[0, multiplier > 0] = room[1, multiplier < 0] = 0
    return [value - room[0], value + room[1]]


def _optimal(rng, A, least_room=1):
    x = rng.integers(-5, 6, A.shape[1]).astype(float)
    y, z = _multipliers(rng, A.shape[0]), _multipliers(rng, A.shape[1])
    c = A.T @ y + z
    return c, A, _sides(rng, A @ x, y, least_room) + _sides(rng, x, z, least_room), x


def _infeasible(rng, A):
    x = rng.integers(-5, 6, A.shape[1]).astype(float)
    y = _multipliers(rng, A.shape[0])
    y[0] = 1
    A[0] -= (A.T @ y) * (rng.random(x.size) < 0.5)  # these columns need no bound in the proof
    activity = A @ x
    activity[0] += 1
    sides = _sides(rng, activity, y, 0) + _sides(rng, x, -A.T @ y, 0)
    return rng.integers(-3, 4, x.size).astype(float), A, sides, None


def _unbounded(rng, A):
    x = rng.integers(-5, 6, A.shape[1]).astype(float)
    ray = _multipliers(rng, x.size)
    ray[0] = 1
    A[:, 0] -= (A @ ray) * (rng.random(A.shape[0]) < 0.5)
    sides = []
    for value, change in ((A @ x, A @ ray), (x, ray)):
        lower, upper = _sides(rng, value, np.zeros(value.size), 0)
        sides += [np.where(change < 0, -inf, lower), np.where(change > 0, inf, upper)]
    c = rng.integers(-3, 4, x.size).astype(float)
    c[0] -= c @ ray + 1
    return c, A, sides, ray


def _doubly_infeasible(rng, A):
    """An infeasible model with two more columns that together improve the objective for free."""
    c, A, (row_lower, row_upper, lower, upper), _ = _infeasible(rng, A)
    both = np.zeros((A.shape[0] + 1, A.shape[1] + 2))
    both[:-1, :-2], both[-1] = A, np.r_[rng.integers(-2, 3, c.size), 1, -1]
    sides = [np.r_[row_lower, 0], np.r_[row_upper, 0], np.r_[lower, 0, 0], np.r_[upper, inf, inf]]
    return np.r_[c, 1, -2], both, sides, None


_BUILDERS = {
    "optimal": _optimal,
    "degenerate": lambda rng, A: _optimal(rng, A, least_room=0),
    "infeasible": _infeasible,
    "unbounded": _unbounded,
    "doubly infeasible": _doubly_infeasible,
}
