"""Quadratic programs through the core. Set JSMOOTH_EXAMPLES to run more than the quick share."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from jsmooth_core import Problem, Solver, conflict, ranging, solve, solve_many
from tests.claims import CLAIMS, assert_exact, assert_known_answer, assert_optimal, assert_unbounded
from tests.driver.test_known_answers import EXAMPLES, seeds, sizes
from tests.known_lps import KINDS
from tests.known_qps import SHAPES, known_qp

inf = np.inf
VARIANTS = [
    {"algorithm": algorithm, "ncp": ncp}
    for algorithm in ("path", "classic")
    for ncp in ("min", "fischer-burmeister")
]


def projection(maximize=False):
    """The nearest point to (3, 2, -1) with x >= 0 and a sum of at most 3 is (2, 1, 0)."""
    sign = -1 if maximize else 1
    c = sign * np.array([-3, -2, 1])
    return Problem(c, [[1, 1, 1]], None, 3, 0, inf, sign * 7, maximize, Q=sign * np.eye(3))


def portfolio(seed, assets=40):
    rng = np.random.default_rng(seed)
    returns = rng.normal(size=(2 * assets, assets))
    return Problem(-rng.random(assets), np.ones((1, assets)), 1, 1, 0, 0.2, Q=np.cov(returns.T))


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
@pytest.mark.parametrize("maximize", [False, True])
def test_values_duals_and_reduced_costs(variant, maximize):
    result, sign = solve(projection(maximize), **variant), -1 if maximize else 1
    assert_exact(projection(maximize), result)
    assert result.x == pytest.approx([2, 1, 0]) and result.objective == pytest.approx(sign * 1.5)
    assert result.duals == pytest.approx([-sign])
    assert result.reduced_costs == pytest.approx([0, 0, 2 * sign])
    assert result.basis is None and result.pivots == 0 and "basis" not in result.message


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=EXAMPLES // len(KINDS), derandomize=True, deadline=None, database=None)
@given(seeds, st.sampled_from(SHAPES), sizes, sizes, st.sampled_from([0, 0, 6]))
def test_status_and_certificate_with_and_without_presolve(kind, seed, shape, rows, columns, orders):
    known = known_qp(seed, kind, shape, rows, columns, orders)
    for presolve in (True, False):
        assert_known_answer(known, solve(known.problem, presolve=presolve))


@pytest.mark.parametrize("shape", SHAPES)
def test_models_large_enough_for_every_rule_of_presolve(shape):
    for seed in range(6):
        known = known_qp(seed, KINDS[seed % 2], shape, 30, 50)
        assert_known_answer(known, solve(known.problem))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_no_variant_makes_a_false_claim(kind, variant):
    decided = 0
    for seed in range(10):
        known = known_qp(seed, kind, SHAPES[seed % len(SHAPES)], 6, 7)
        result = solve(known.problem, presolve=False, **variant)
        if result.status in CLAIMS:
            assert_known_answer(known, result)
            decided += 1
    assert decided >= (10 if variant["algorithm"] == "path" else 7)


@pytest.mark.parametrize("curvature", [1, 1e-6, 1e-12])
def test_a_ray_of_the_linear_part_is_none_where_q_bends_it(curvature):
    problem = Problem([-1, 0], [[1, -1]], 0, 0, Q=np.diag([0, curvature]))
    assert_optimal(problem, solve(problem), -0.5 / curvature)


@pytest.mark.parametrize("seed", range(10))
def test_a_ray_is_found_in_the_null_space_of_a_rounded_q(seed):
    rng = np.random.default_rng(seed)
    B = rng.normal(size=(4, 7))
    problem = Problem(rng.normal(size=7), None, None, None, -inf, Q=B.T @ B)
    assert_unbounded(problem, solve(problem))


@pytest.mark.parametrize("seed", range(10))
def test_a_portfolio_without_variance(seed):
    """With far more assets than observations, the optimum is zero but for rounding."""
    covariance = np.cov(np.random.default_rng(seed).normal(0, 0.01, (60, 8)))
    problem = Problem(None, np.ones((1, 60)), 1, 1, Q=covariance)
    result = solve(problem)
    assert_optimal(problem, result)
    assert abs(result.objective) < 1e-15


def test_equations_alone_take_one_factorization():
    rng = np.random.default_rng(0)
    A, b = rng.normal(size=(5, 12)), rng.normal(size=5)
    result = solve(Problem(None, A, b, b, -inf, Q=np.eye(12)))
    assert result.x == pytest.approx(np.linalg.pinv(A) @ b, abs=1e-13)
    assert result.iterations == 1


def test_a_diagonal_q_keeps_the_normal_equations(capsys):
    solve(projection(), verbose=True)
    assert "normal equations" in capsys.readouterr().out


@pytest.mark.parametrize("presolve", [True, False])
def test_fixed_variables_keep_their_part_of_q(presolve):
    """The first is fixed by its bounds, and the third by a row, which gets its dual."""
    Q = [[2, 1, 0], [1, 2, 1], [0, 1, 2]]
    problem = Problem(None, [[0, 0, 2]], 6, 6, [1, -inf, -inf], [1, inf, inf], Q=Q)
    result = solve(problem, presolve=presolve)
    assert_exact(problem, result)
    assert result.x == pytest.approx([1, -2, 3]) and result.duals == pytest.approx([2])


def test_bounds_that_are_written_as_rows_are_presolved(capsys):
    rows = np.vstack([np.ones(3), np.eye(3)])
    problem = Problem([-3, -2, 1], rows, [-inf, 0, 0, 0], [3, inf, inf, inf], -inf, Q=np.eye(3))
    assert solve(problem, verbose=True).duals == pytest.approx([-1, 0, 0, 2])
    assert "Presolved: 1 rows, 3 columns" in capsys.readouterr().out


def test_there_is_no_basis_to_ask_for():
    with pytest.raises(ValueError, match="crossover=True needs a linear program"):
        solve(projection(), crossover=True)
    with pytest.raises(ValueError, match="ranging needs a linear program"):
        ranging(projection(), solve(projection()))


def test_a_conflict_ignores_the_objective():
    found = conflict(Problem([1, 2], [[1, 1]], 10, None, upper=[4, 3], Q=np.eye(2)))
    assert list(found.rows) == [0] and list(found.columns) == [0, 1]


def test_batches_and_pickles():
    problems = [pickle.loads(pickle.dumps(portfolio(seed))) for seed in range(4)]
    for seed, result in enumerate(solve_many(problems)):
        assert_optimal(portfolio(seed), result)


def test_a_small_change_takes_few_iterations():
    solver, rng = Solver(portfolio(0)), np.random.default_rng(1)
    cold = solver.solve().iterations
    for _ in range(10):
        solver.update(c=solver.problem.c + rng.normal(0, 0.01, 40))
        result = solver.solve()
        assert_exact(solver.problem, result)
        assert result.warm_started and result.reused_analysis and result.iterations <= cold / 2


def test_a_solver_moves_between_linear_and_quadratic_objectives():
    solver = Solver(Problem([-3, -2, 1], [[1, 1, 1]], None, 3))
    coupled = [[2, 1, 0], [1, 2, 0], [0, 0, 0]]
    for Q, x in (
        (np.eye(3), [2, 1, 0]),
        (coupled, [4 / 3, 1 / 3, 0]),
        (2 * np.array(coupled), [2 / 3, 1 / 6, 0]),
        (sp.csc_array((3, 3)), [3, 0, 0]),
    ):
        solver.solve()
        solver.update(Q=Q)
        assert solver.solve().x == pytest.approx(x, abs=1e-9)
    assert solver.problem.Q is None and solver.solve().basis is not None


@pytest.mark.parametrize("seed", range(20))
def test_random_updates_agree_with_fresh_solves(seed):
    rng, shape = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    solver = Solver(known_qp(seed, "optimal", shape, 6, 9).problem)
    for _ in range(8):
        solver.solve()
        problem, change = solver.problem, rng.integers(5)
        rows, columns = problem.A.shape
        if change == 0:
            solver.update(c=problem.c + rng.integers(-1, 2, columns))
        elif change == 1:
            B = rng.integers(-1, 2, (3, columns)) * (rng.random(columns) < 0.5)
            solver.update(Q=(-1 if problem.maximize else 1) * B.T @ B)
        elif change == 2 and problem.Q is not None:
            solver.update(Q=2 * problem.Q)
        elif change == 3:
            solver.add_rows(rng.integers(-2, 3, columns), -10, 10)
        else:
            solver.add_columns(1, rng.integers(-2, 3, rows), -1, 1)
        warm, cold = solver.solve(), solve(solver.problem)
        assert warm.status == cold.status and cold.status in CLAIMS
        if cold.status == "optimal":
            assert_optimal(solver.problem, warm, cold.objective)


def test_a_long_chain_of_active_rows():
    """The nearest convex sequence to a concave one is a line; its multipliers reach about 1e6."""
    points = np.linspace(0, 1, 5000)
    target = np.sin(np.pi * points)
    differences = sp.diags_array([1.0, -2, 1], offsets=[0, 1, 2], shape=(4998, 5000))
    result = solve(Problem(-target, differences, 0, None, -inf, Q=sp.eye_array(5000)))
    assert result.status == "optimal" and result.iterations <= 70
    assert result.x == pytest.approx(np.full(5000, target.mean()), abs=1e-5)


def test_entries_that_are_next_to_zero_do_not_set_the_units():
    """High powers of small numbers: the least polynomial above a sine."""
    points = np.linspace(1e-3, 1, 500)
    powers = np.vander(points, 24, increasing=True)
    problem = Problem(np.ones(24), powers, np.sin(3 * points), None, -inf, Q=np.eye(24))
    result = solve(problem)
    assert_optimal(problem, result)
    assert result.iterations <= 35


@pytest.mark.parametrize("Q", [None, np.eye(80)], ids=["linear", "quadratic"])
def test_noise_in_place_of_zeros_does_not_set_the_units(Q):
    rng = np.random.default_rng(0)
    A, c, b = rng.normal(size=(30, 80)), rng.uniform(1, 2, 80), np.eye(30)[0]
    clean, noisy = (solve(Problem(c, A, side, side, Q=Q)) for side in (b, b + 1e-16 * A[:, 0]))
    assert noisy.objective == pytest.approx(clean.objective)
    assert [entry.tau for entry in noisy.history[:3]] == pytest.approx(
        [entry.tau for entry in clean.history[:3]]
    )
