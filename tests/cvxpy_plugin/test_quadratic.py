"""Quadratic objectives through CVXPY, beside Clarabel and known answers."""

import runpy
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest

from tests.cvxpy_plugin.models import solve
from tests.known_lps import KINDS
from tests.known_qps import SHAPES, known_qp

RNG = np.random.default_rng(0)
DESIGN, OBSERVED = RNG.normal(size=(30, 8)), RNG.normal(size=30)
COVARIANCE = DESIGN[:5].T @ DESIGN[:5]
OBJECTIVES = {
    "least squares": lambda x: cp.Minimize(cp.sum_squares(DESIGN @ x - OBSERVED)),
    "lasso": lambda x: cp.Minimize(cp.sum_squares(DESIGN @ x - OBSERVED) + 3 * cp.norm1(x)),
    "huber": lambda x: cp.Minimize(cp.sum(cp.huber(DESIGN @ x - OBSERVED, 0.5))),
    "hinge": lambda x: cp.Minimize(cp.sum_squares(x) + cp.sum(cp.pos(1 - DESIGN @ x))),
    "singular form": lambda x: cp.Maximize(OBSERVED[:8] @ x - cp.quad_form(x, COVARIANCE) + 2),
}


def assert_like_clarabel(problem):
    assert problem.status == cp.OPTIMAL
    value, duals = problem.value, [each.dual_value for each in problem.constraints]
    twin = cp.Problem(problem.objective, problem.constraints)
    assert value == pytest.approx(twin.solve(solver="CLARABEL"), rel=1e-6, abs=1e-7)
    for ours, constraint in zip(duals, problem.constraints, strict=True):
        assert ours == pytest.approx(constraint.dual_value, abs=1e-3)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_values_and_duals(name):
    x = cp.Variable(8)
    problem = cp.Problem(OBJECTIVES[name](x), [cp.sum(x) == 1, x >= -0.05])
    assert solve(problem).basis is None
    assert_like_clarabel(problem)


def test_parameters_in_the_quadratic_term_reach_a_warm_start():
    x, aversion = cp.Variable(8, nonneg=True), cp.Parameter(nonneg=True, value=1)
    objective = cp.Maximize(OBSERVED[:8] @ x - aversion * cp.quad_form(x, COVARIANCE))
    problem = cp.Problem(objective, [cp.sum(x) == 1])
    solve(problem)
    for aversion.value in (1.1, 5, 0, 0.5):
        assert solve(problem).warm_started
        assert_like_clarabel(problem)


def test_a_form_that_cvxpy_takes_for_symmetric_is_solved():
    x = cp.Variable(2)
    form = cp.quad_form(x, np.array([[2, 1 + 1e-6], [1 - 1e-6, 2]]), assume_PSD=True)
    solve(cp.Problem(cp.Minimize(form), [cp.sum(x) == 2]))
    assert x.value == pytest.approx([1, 1])


def test_a_false_promise_of_convexity_is_found_out():
    x = cp.Variable(2, bounds=[-1, 1])
    form = cp.quad_form(x, np.array([[1, 2], [2, 1]]), assume_PSD=True)
    with pytest.raises(ValueError, match="not convex"):
        solve(cp.Problem(cp.Minimize(form)))


def test_cones_in_place_of_the_quadratic_objective_are_refused():
    with pytest.raises(cp.SolverError, match="use_quad_obj=False"):
        solve(cp.Problem(cp.Minimize(cp.square(cp.Variable() - 1))), use_quad_obj=False)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", KINDS)
def test_known_answers(kind, shape):
    for seed in range(3):
        known = known_qp(seed, kind, shape, 5, 7)
        data, x = known.problem, cp.Variable(known.problem.c.size)
        sign = -1 if data.maximize else 1
        objective = data.c @ x + data.offset
        if data.Q is not None:
            objective += sign * cp.quad_form(x, sign * data.Q.toarray(), assume_PSD=True) / 2
        rows = np.vstack([data.A.toarray(), np.eye(x.size)])
        lower, upper = np.r_[data.row_lower, data.lower], np.r_[data.row_upper, data.upper]
        sides = np.r_[upper, -lower]
        finite = np.isfinite(sides)
        constraints = [np.vstack([rows, -rows])[finite] @ x <= sides[finite]]
        problem = cp.Problem((cp.Maximize if sign < 0 else cp.Minimize)(objective), constraints)
        solve(problem)
        assert problem.status == known.status
        if known.optimum is not None:
            assert problem.value == pytest.approx(known.optimum, abs=1e-6)


def test_the_control_loop_calms_the_masses_in_few_iterations(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/control_loop.py"), run_name="__main__")
    table = np.array([line.split() for line in capsys.readouterr().out.splitlines()[1:]], float)
    assert table[-1, 1] < table[0, 1] / 2
    assert table[1:, 3].mean() < table[0, 3]


def test_pyportfolioopt_finds_the_least_volatile_portfolio():
    frontier = pytest.importorskip("pypfopt").EfficientFrontier
    covariance = np.cov(DESIGN.T) / 100
    weights = frontier(None, covariance, (-1, 1), solver="JSMOOTH").min_volatility()
    unscaled = np.linalg.solve(covariance, np.ones(8))
    assert list(weights.values()) == pytest.approx(unscaled / unscaled.sum(), abs=1e-12)
