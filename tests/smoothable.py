"""Models that have a smoothed point, and the conditions that define it."""

import numpy as np
from numpy import inf

from jsmooth_core import Problem

VECTORS = ("c", "row_lower", "row_upper", "lower", "upper")


def smoothable(seed, quadratic=False, maximize=False, rows=7, columns=10, orders=0):
    """Has every kind of row and variable. A point inside, and strict multipliers, are built in."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < 0.7)
    x = rng.normal(size=columns)

    def sides(value):
        kind = rng.permutation(np.r_[0:5, rng.choice([0, 1, 2, 2], value.size - 5)])
        lower = np.where((kind == 1) | (kind == 4), -inf, value - rng.uniform(0.2, 2, value.size))
        upper = np.where((kind == 0) | (kind == 4), inf, value + rng.uniform(0.2, 2, value.size))
        lower[kind == 3] = upper[kind == 3] = value[kind == 3]
        sign = np.choose(kind, [1, -1, rng.choice([-1, 1], value.size), 1, 0])
        return lower, upper, sign * rng.uniform(0.2, 2, value.size)

    (row_lower, row_upper, y), (lower, upper, z) = sides(A @ x), sides(x)
    root = rng.normal(size=(columns, 3)) * (rng.random((columns, 1)) < 0.7)
    r, s = 10 ** rng.uniform(-orders, orders, rows), 10 ** rng.uniform(-orders, orders, columns)
    sign, root = -1 if maximize else 1, s[:, None] * root
    return Problem(
        sign * s * (A.T @ y + z),
        r[:, None] * A * s,
        *(r * row_lower, r * row_upper, lower / s, upper / s),
        maximize=maximize,
        Q=sign * root @ root.T if quadratic else None,
    )


def changed(problem, **data):
    return Problem(**vars(problem) | data)


def assert_smoothed(problem, tau, point, tolerance=1e-8):
    sign, x = -1 if problem.maximize else 1, point.x
    gradient = problem.c + (0 if problem.Q is None else problem.Q @ x)
    terms = np.abs(problem.c) + np.abs(gradient) + abs(problem.A).T @ np.abs(point.duals)
    for value, multiplier, lower, upper, size in (
        (x, gradient - problem.A.T @ point.duals, problem.lower, problem.upper, terms),
        (problem.A @ x, point.duals, problem.row_lower, problem.row_upper, np.abs(point.duals)),
    ):
        equal, free = lower == upper, (lower == -inf) & (upper == inf)
        np.testing.assert_allclose(value[equal], lower[equal], rtol=tolerance, atol=tolerance)
        below, above = (value - lower)[~equal], (upper - value)[~equal]
        assert (below > 0).all() and (above > 0).all()
        error = sign * multiplier[~equal] - tau**2 / below + tau**2 / above
        allowed = tolerance * ((size + free)[~equal] + tau**2 / below + tau**2 / above)
        assert (np.abs(error) <= allowed).all(), (np.abs(error) / allowed).max()
