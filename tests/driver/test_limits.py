import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from jsmooth_core import Solver, solve
from tests.smoothing.systems import unique_optimum

PROBLEM = unique_optimum(0, 30, 80)[0]


def error_of(result):
    return max(result.primal_residual, result.dual_residual, result.gap)


def test_iteration_limit_returns_the_best_point_so_far():
    early, later = (solve(PROBLEM, max_iterations=limit) for limit in (0, 6))
    assert (early.status, early.iterations) == ("iteration_limit", 0)
    assert (later.status, later.iterations) == ("iteration_limit", 6)
    assert (later.x >= 0).all() and later.objective == pytest.approx(PROBLEM.c @ later.x)
    assert error_of(later) < 0.1 * error_of(early)


def test_time_limit():
    assert solve(PROBLEM, time_limit=0).status == "time_limit"


@pytest.mark.parametrize("stop", [lambda: True, lambda: signal.raise_signal(signal.SIGINT)])
def test_a_callback_or_ctrl_c_stops_the_solve_and_keeps_the_best_point(stop):
    result = solve(PROBLEM, callback=lambda entry: entry.number == 6 and stop())
    assert (result.status, result.iterations) == ("interrupted", 6)
    assert np.array_equal(result.x, solve(PROBLEM, max_iterations=6).x)


def test_a_callback_that_returns_a_count_does_not_stop_the_solve():
    assert solve(PROBLEM, callback=lambda entry: len(str(entry))).status == "optimal"


def test_an_error_in_the_callback_passes_through_and_leaves_the_solver_usable():
    solver = Solver(PROBLEM)
    with pytest.raises(ZeroDivisionError):
        solver.solve(callback=lambda _: 1 / 0)
    assert solver.solve().status == "optimal"


def test_a_solver_refuses_two_solves_at_once():
    solver = Solver(PROBLEM)
    with pytest.raises(RuntimeError, match="already solving"):
        solver.solve(callback=lambda _: solver.solve())


def test_a_tolerance_out_of_reach_is_no_claim():
    result = solve(PROBLEM, tolerance=1e-30)
    assert result.status == "inaccurate" and error_of(result) < 1e-10


def test_threads_solving_at_once_get_exactly_the_results_of_solving_alone():
    problems = [unique_optimum(seed, 60, 150)[0] for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve, problems))
    for problem, result in zip(problems, together, strict=True):
        assert np.array_equal(result.x, solve(problem).x)
