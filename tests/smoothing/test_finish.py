"""The exact finish, through the public interface."""

import numpy as np
import pytest

from jsmooth_core import Problem, solve
from jsmooth_core.driver import run
from tests.claims import assert_exact, assert_optimal
from tests.known_lps import known_lp
from tests.smoothing.systems import FUNCTIONS, unique_optimum


@pytest.mark.parametrize("algorithm", ["path", "classic"])
@pytest.mark.parametrize("ncp", FUNCTIONS)
def test_a_unique_solution_is_found_to_rounding(algorithm, ncp):
    problem, x, y = unique_optimum(3, 20, 50)
    result = solve(problem, algorithm=algorithm, ncp=ncp)
    assert_exact(problem, result)
    assert np.array_equal(result.x == 0, x == 0)
    assert result.x == pytest.approx(x, abs=1e-12) and result.duals == pytest.approx(y, abs=1e-12)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("kind", ["optimal", "degenerate"])
def test_every_kind_of_row_and_bound_ends_on_the_optimal_face(kind, presolve):
    for seed in range(40):
        known = known_lp(seed, kind, 9, 11)
        result = solve(known.problem, presolve=presolve)
        assert_exact(known.problem, result)
        assert result.objective == pytest.approx(known.optimum, abs=1e-11)


def test_a_tie_ends_inside_its_face_and_exactly_off_the_rest():
    problem = Problem([1, 1, 2, 3], [[1, 1, 1, 1], [1, -1, 2, 0]], [2, -9], [2, 9])
    result = solve(problem, presolve=False)
    assert_exact(problem, result)
    assert result.x[2:].tolist() == [0, 0] and result.duals[1] == 0


def test_it_saves_iterations_and_without_it_a_point_within_the_tolerance_is_returned(monkeypatch):
    problems = [unique_optimum(seed, 30, 80)[0] for seed in range(6)]
    with_finish = sum(solve(problem).iterations for problem in problems)
    monkeypatch.setattr(run, "land", lambda *arguments: None)
    without = [solve(problem) for problem in problems]
    for problem, result in zip(problems, without, strict=True):
        assert_optimal(problem, result)
    first_accepted = sum(
        next(e.number for e in r.history if max(e.primal_residual, e.dual_residual, e.gap) < 1e-8)
        for r in without
    )
    assert with_finish < first_accepted
    assert sum(result.iterations for result in without) <= first_accepted + 4 * len(problems)


def test_a_limit_that_interrupts_the_finish_keeps_the_optimum(monkeypatch):
    problem = unique_optimum(0, 30, 80)[0]
    monkeypatch.setattr(run, "land", lambda *arguments: None)
    assert_optimal(problem, solve(problem, max_iterations=solve(problem).iterations - 1))
