"""Random convex QPs whose status, and optimum if any, are known by construction.

Each is a known LP with the term |B(x - x0)|^2 / 2 added, where x0 is the LP's optimum, or with B
orthogonal to its ray. B has small integer entries, so the construction is exact.
"""

from dataclasses import replace

import numpy as np

from jsmooth_core import Problem
from tests.known_lps import known_lp

SHAPES = ("diagonal", "partly diagonal", "definite", "singular", "sparse")


def known_qp(seed, kind, shape, rows, columns, orders=0):
    known, rng = known_lp(seed, kind, rows, columns, orders), np.random.default_rng([seed, 1])
    lp, size = known.problem, known.problem.c.size
    B = _root(rng, shape, size)
    if known.ray is not None:
        if "diagonal" in shape:
            B[:, known.ray != 0] = 0
        else:
            B[:, 0] -= B @ known.ray  # its first entry is one
    Q, sign = B.T @ B, -1 if lp.maximize else 1
    centre = rng.integers(-3, 4, size) if known.x is None else known.x
    sides = lp.row_lower, lp.row_upper, lp.lower, lp.upper
    c, offset = lp.c - sign * known.units * (Q @ centre), lp.offset + sign * centre @ Q @ centre / 2
    Q = sign * Q * np.outer(known.units, known.units)
    return replace(known, problem=Problem(c, lp.A, *sides, offset, lp.maximize, Q=Q))


def _root(rng, shape, size):
    if "diagonal" in shape:
        return np.diag(rng.integers(shape == "diagonal", 3, size)).astype(float)
    height = rng.integers(1, size // 2 + 2) if shape == "singular" else size
    B = rng.integers(-2, 3, (height, size)).astype(float)
    if shape == "sparse":
        B *= rng.random(B.shape) < 1.5 / size
    return np.vstack([B, np.eye(size)]) if shape == "definite" else B
