"""Checks a Result against its Problem from first principles, sharing no code with the solver."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from jsmooth_core import BasisStatus

CLAIMS = ("optimal", "infeasible", "unbounded")
LOOSE = 1e-7


def _lowest(multiplier, lower, upper):
    """The least of multiplier'v between the bounds, and the multipliers that have no bound."""
    bound = np.where(multiplier > 0, lower, upper)
    bounded = np.isfinite(bound)
    return multiplier[bounded] @ bound[bounded], np.abs(multiplier[~bounded]).max(initial=0)


def assert_feasible(problem, x):
    assert (problem.lower <= x).all() and (x <= problem.upper).all()
    activity, room = problem.A @ x, LOOSE * (1 + abs(problem.A) @ np.abs(x))
    assert (problem.row_lower - room <= activity).all()
    assert (activity <= problem.row_upper + room).all()


def _curved(problem, x):
    """Qx, and the size of its terms."""
    return (0 * x, 0 * x) if problem.Q is None else (problem.Q @ x, abs(problem.Q) @ np.abs(x))


def assert_optimal(problem, result, optimum=None):
    assert result.status == "optimal", result.message
    assert_feasible(problem, result.x)
    Qx, terms = _curved(problem, result.x)
    size = 1 + np.abs(problem.c) + terms + abs(problem.A).T @ np.abs(result.duals)
    priced = problem.A.T @ result.duals + result.reduced_costs
    assert (np.abs(problem.c + Qx - priced) <= LOOSE * size).all()
    sign = -1 if problem.maximize else 1
    rows = _lowest(sign * result.duals, problem.row_lower, problem.row_upper)
    columns = _lowest(sign * result.reduced_costs, problem.lower, problem.upper)
    assert rows[1] == columns[1] == 0
    primal, dual = problem.c @ result.x, sign * (rows[0] + columns[0])
    values = [
        problem.offset + primal + Qx @ result.x / 2,
        problem.offset + dual - Qx @ result.x / 2,
    ]
    for value in values + ([] if optimum is None else [optimum]):
        assert value == pytest.approx(result.objective, rel=1e-6, abs=1e-6)


def assert_infeasible(problem, result):
    assert result.status == "infeasible", result.message
    y = result.certificate
    rows = _lowest(y, problem.row_lower, problem.row_upper)
    columns = _lowest(-(problem.A.T @ y), problem.lower, problem.upper)
    assert rows[0] + columns[0] > 0
    assert max(rows[1], columns[1]) <= 1e-6 * (rows[0] + columns[0])


def assert_unbounded(problem, result):
    assert result.status == "unbounded", result.message
    assert_feasible(problem, result.x)
    ray = result.certificate
    gain = (problem.c @ ray) * (1 if problem.maximize else -1)
    assert gain > 0
    assert (np.abs(_curved(problem, ray)[0]) <= 1e-13 * _curved(problem, ray)[1]).all()
    for change, lower, upper in (
        (ray, problem.lower, problem.upper),
        (problem.A @ ray, problem.row_lower, problem.row_upper),
    ):
        assert (change[np.isfinite(lower)] >= -1e-6 * gain).all()
        assert (change[np.isfinite(upper)] <= 1e-6 * gain).all()


def assert_known_answer(known, result):
    if known.status == "optimal":
        assert_optimal(known.problem, result, known.optimum)
    elif known.status == "infeasible":
        assert_infeasible(known.problem, result)
    else:
        assert_unbounded(known.problem, result)


def assert_exact(problem, result):
    """Multipliers only on bounds that are met, and errors at the level of rounding."""
    assert_optimal(problem, result)
    x, sign = result.x, -1 if problem.maximize else 1
    y, z = sign * result.duals, sign * result.reduced_costs
    assert (x[z > 0] == problem.lower[z > 0]).all() and (x[z < 0] == problem.upper[z < 0]).all()
    activity, room = problem.A @ x, 1e-12 * (1 + abs(problem.A) @ np.abs(x))
    lowest = np.where(y < 0, problem.row_upper, problem.row_lower)
    highest = np.where(y > 0, problem.row_lower, problem.row_upper)
    assert ((lowest - room <= activity) & (activity <= highest + room)).all()
    Qx, terms = _curved(problem, x)
    room = 1e-12 * (1 + np.abs(problem.c) + terms + abs(problem.A).T @ np.abs(y))
    assert (np.abs(sign * (problem.c + Qx) - problem.A.T @ y - z) <= room).all()


def assert_vertex(problem, result):
    """A nonsingular basis that fits the point, with multipliers of the right sign."""
    assert_optimal(problem, result)
    assert result.basis is not None, result.message
    rows, x = problem.A.shape[0], result.x
    status = np.r_[result.basis.columns, result.basis.rows]
    lower, upper = np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    basic = status == BasisStatus.BASIC
    assert basic.sum() == rows
    free = np.isinf(lower) & np.isinf(upper)
    assert ((status == BasisStatus.ZERO) == (free & ~basic)).all()
    bound = np.select([status == BasisStatus.LOWER, status == BasisStatus.UPPER], [lower, upper], 0)
    room = np.r_[np.zeros(x.size), 1e-9 * (1 + abs(problem.A) @ np.abs(x))]
    assert (np.abs(np.r_[x, problem.A @ x] - bound) <= room)[~basic].all()
    multiplier = (-1 if problem.maximize else 1) * np.r_[result.reduced_costs, result.duals]
    assert (status[multiplier > 0] == BasisStatus.LOWER).all()
    assert (status[multiplier < 0] == BasisStatus.UPPER).all()
    B = sp.hstack([problem.A, -sp.eye_array(rows)], format="csc")[:, basic]
    if rows:
        splu(B)  # raises if it is singular
