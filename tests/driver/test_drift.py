"""Chains of warm starts by smoothing alone, on optimal faces without end."""

from dataclasses import replace

import numpy as np

from jsmooth_core import Problem, Solver, read, solve
from jsmooth_core.driver.drift import DriftGuard
from tests.claims import assert_optimal
from tests.public_lps import needs_public_lps, path_of


def test_only_the_side_that_has_grown_is_dropped():
    problem, guard = Problem([1, 2], [[1, 1]], 1, 1), DriftGuard()
    first = solve(problem, crossover=False)

    def start_after(x, dual):
        later = replace(first, x=x * first.x, duals=np.array([dual]), warm_started=True)
        return guard.next_start(problem, later)

    guard.next_start(problem, first)
    assert start_after(10, 10.0)[1] == 10
    x, duals = start_after(10, 1e5)
    assert x.tolist() == [10, 0] and duals == 0
    assert start_after(10, 1e5)[1] == 1e5  # estimated anew, so they really are that large
    assert start_after(1e5, 1.0) is None


@needs_public_lps
def test_the_duals_of_a_dive_stay_within_reach():
    solver, rng = Solver(read(path_of("hard", "aa01"), relax=True)), np.random.default_rng(1)
    for _ in range(14):
        result = solver.solve(crossover=False)
        assert_optimal(solver.problem, result)
        assert np.abs(result.duals).max() < 1e10
        upper = solver.problem.upper.copy()
        upper[rng.choice(np.flatnonzero(np.abs(result.x - 0.5) < 0.49))] = 0
        solver.update(upper=upper)
