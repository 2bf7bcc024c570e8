"""Models of the kinds that users report other solvers get wrong."""

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core import Problem, solve
from tests.claims import assert_infeasible, assert_optimal, assert_unbounded
from tests.known_lps import known_lp

inf = np.inf


@pytest.fixture(params=[True, False], ids=["presolve", "no presolve"])
def run(request):
    return lambda problem: solve(problem, presolve=request.param)


def test_dual_of_an_equality_is_its_shadow_price(run):
    result = run(Problem.standard([[1, 1]], [1], [1, 2]))
    assert result.duals == pytest.approx([1])
    assert result.reduced_costs == pytest.approx([0, 1], abs=1e-8)


def test_dependent_but_consistent_equalities(run):
    A = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
    problem = Problem.standard(A, [7000, 12400, 7100, 13700, 5800, 7000], 1 - np.eye(3).ravel())
    assert_optimal(problem, run(problem), 6700)


def test_contradictory_equalities_in_one_variable(run):
    problem = Problem([1], [[0], [-8], [9]], [3, 2, 10], [3, 2, 10], -inf)
    assert_infeasible(problem, run(problem))


def test_rows_are_checked_when_every_variable_is_fixed(run):
    problem = Problem([1, 1], [[2, -2]], -inf, 3, [2, 0], [2, 0])
    assert_infeasible(problem, run(problem))


@pytest.mark.parametrize("seed", range(5))
def test_tiny_coefficients_with_large_bounds(run, seed):
    known = known_lp(seed, "optimal", 8, 10)
    p, unit = known.problem, 2.0 ** np.linspace(-23, 1, 10).round()
    sides = p.row_lower, p.row_upper, p.lower / unit, p.upper / unit
    problem = Problem(p.c * unit, p.A.toarray() * unit, *sides, p.offset, p.maximize)
    assert_optimal(problem, run(problem), known.optimum)


@pytest.mark.parametrize("size", [0, 1e-12, 1e-6, 1, 1e9])
def test_the_size_of_the_objective_changes_neither_verdict_nor_solution(run, size):
    problem = Problem(size * np.array([1, 2, 3]), [[1, 1, 1], [1, -1, 0]], [3, -1], [3, 1])
    result = run(problem)
    assert_optimal(problem, result, 4 * size)
    assert size == 0 or result.x == pytest.approx([2, 1, 0], abs=1e-6)


@pytest.mark.parametrize("side", [inf, 1e30])
def test_an_infinite_side_leaves_the_model_unbounded(run, side):
    problem = Problem([1], [[1]], -inf, side, -inf, maximize=True)
    assert_unbounded(problem, run(problem))


def test_a_huge_equality_is_not_taken_for_infinite(run):
    assert run(Problem([-1], [[1]], 1e25, 1e25)).x == pytest.approx([1e25])


def test_large_inactive_rows_do_not_move_the_answer(run):
    A = [[1, 2], [3, 1], [1, 0], [0, 1]]
    result = run(Problem([1, 1], A, -inf, [4, 6, 1e8, 1e8], maximize=True))
    assert result.x == pytest.approx([1.6, 1.2])
    assert result.duals == pytest.approx([0.4, 0.2, 0, 0], abs=1e-8)


def test_a_large_bound_that_is_active_holds(run):
    problem = Problem([1, 1], [[1, -1]], -inf, 1, upper=[inf, 1e12], maximize=True)
    assert_optimal(problem, run(problem), 2e12 + 1)


def test_no_columns_and_a_constant_objective(run):
    result = run(Problem([], [], [], [], offset=5))
    assert (result.status, result.objective) == ("optimal", 5)


@pytest.mark.parametrize("stages", [8, 16, 24])
def test_a_distant_optimum_is_not_taken_for_infeasible_or_unbounded(run, stages):
    chain = sp.eye_array(stages, stages + 1, k=1) - 10 * sp.eye_array(stages, stages + 1)
    first, last = np.eye(stages + 1)[[0, -1]]
    rising = Problem(last, chain, 0, inf, first)
    assert_optimal(rising, run(rising), 10.0**stages)
    capped = Problem(last, chain, -inf, 0, upper=np.where(first, 1, inf), maximize=True)
    assert_optimal(capped, run(capped), 10.0**stages)


@pytest.mark.parametrize("big", [1e6, 1e9, 1e12])
def test_big_m_rows(run, big):
    """Two sources, each usable only as far as it is opened, must meet a demand of five."""
    A = [[1, 1, 0, 0], [1, 0, -big, 0], [0, 1, 0, -big]]
    problem = Problem([2, 3, 10, 1], A, [5, -inf, -inf], [inf, 0, 0], upper=[inf, inf, 1, 1])
    assert_optimal(problem, run(problem), 10 + 50 / big)


def test_no_interior(run):
    """The inequalities leave the single point (1, 1, 1)."""
    A = [[1, 1, 1], [-1, -1, -1], [1, -1, 0], [-1, 2, 1], [0, -1, -1]]
    problem = Problem([1, -2, 3], A, [3, -3, 0, 2, -2], inf)
    assert_optimal(problem, run(problem), 2)


def test_a_tiny_row_is_held_to_its_own_scale(run):
    problem = Problem([1, 1], [[1e-12, 1e-12]], 3e-12, inf, upper=1)
    assert_infeasible(problem, run(problem))


def test_rounding_in_the_data_is_not_infeasibility(run):
    assert run(Problem([1, 1], [[1, 1]], 0.3, 0.3, [0.1, 0.2], [0.1, 0.2])).status == "optimal"


def test_infeasible_both_ways_is_infeasible(run):
    problem = Problem([-1, -1], [[1, -1], [-1, 1]], 1, inf)
    assert_infeasible(problem, run(problem))


def test_unbounded_among_rows_without_sides(run):
    A = np.vstack([[[1, 1, 1, 1], [1, 2, -1, 1], [2, 1, 1, -1], [-1, 1, 2, 1]], np.eye(4)])
    sides = [2] + [-inf] * 7, [2, inf, inf, inf, 2, inf, inf, 0]
    problem = Problem([1, -2, 1, -1], A, *sides, [0, 0, -1, -inf], [inf, inf, 3, inf])
    assert_unbounded(problem, run(problem))
