import multiprocessing
import os
import pickle
import threading

import numpy as np
import pytest

from jsmooth_core import Problem, Solver, conflict, solve
from tests.claims import assert_known_answer, assert_optimal
from tests.known_lps import known_lp
from tests.smoothing.systems import unique_optimum

inf = np.inf
PROBLEM, X, Y = unique_optimum(0, 30, 80)
COLD = solve(PROBLEM)


@pytest.mark.parametrize("start", [COLD, (X, Y)], ids=["result", "x and duals"])
@pytest.mark.parametrize("presolve", [True, False])
def test_an_unchanged_problem_takes_at_most_one_iteration(start, presolve):
    result = solve(PROBLEM, start, presolve=presolve)
    assert_optimal(PROBLEM, result)
    assert result.warm_started and result.iterations <= 1


@pytest.mark.parametrize("start", [X, X.tolist(), tuple(X), (X, None)])
def test_a_bare_optimal_x_needs_only_its_duals(start):
    result = solve(PROBLEM, start)
    assert result.iterations <= 2 and result.duals == pytest.approx(Y)


@pytest.mark.parametrize("seed", range(10))
def test_a_start_passes_through_presolve_in_either_sense(seed):
    known = known_lp(seed, "optimal", 10, 12, orders=6)
    again = solve(known.problem, solve(known.problem))
    assert_known_answer(known, again)
    assert again.iterations <= 1


@pytest.mark.parametrize("size", [1, 1e3, 1e12, 1e300])
def test_a_poor_start_costs_little(size):
    rng = np.random.default_rng(0)
    result = solve(PROBLEM, (-size * rng.random(80), size * rng.normal(size=30)))
    assert_optimal(PROBLEM, result, COLD.objective)
    assert result.iterations <= COLD.iterations + 7


@pytest.mark.parametrize(
    ("start", "message"),
    [(X[:5], "start x has shape"), (X * np.nan, r"start x\[0\] is nan"), ((X, X), "start duals")],
)
def test_a_bad_start_is_named(start, message):
    with pytest.raises(ValueError, match=message):
        solve(PROBLEM, start)


@pytest.mark.parametrize("crossover", [True, False])
def test_new_values_reuse_the_analysis_and_the_solution(crossover):
    solver = Solver(PROBLEM, crossover=crossover)
    assert not solver.solve().reused_analysis
    solver.update(c=PROBLEM.c * np.linspace(0.99, 1.01, 80), A=PROBLEM.A * 1.001)
    warm, cold = solver.solve(), solver.solve(warm_start=False)
    assert warm.reused_analysis and warm.warm_started and not cold.warm_started
    assert warm.iterations <= cold.iterations / 2
    assert_optimal(solver.problem, warm, cold.objective)


def test_a_new_pattern_or_kind_of_row_rebuilds_the_analysis():
    solver = Solver(PROBLEM, crossover=False)
    solver.solve()
    for change in ({"A": np.triu(PROBLEM.A.toarray())}, {"row_upper": PROBLEM.row_upper + 1}):
        solver.update(**change)
        result = solver.solve(presolve=False)
        assert not result.reused_analysis
        assert result.objective == pytest.approx(solve(solver.problem).objective)


def test_a_rejected_update_changes_nothing():
    solver = Solver(PROBLEM)
    solver.solve()
    with pytest.raises(ValueError, match="upper"):
        solver.update(c=0, upper=np.nan)
    result = solver.solve()
    assert solver.problem is PROBLEM and result.iterations <= 1


def test_changing_a_result_does_not_reach_the_solver():
    solver = Solver(PROBLEM)
    solver.solve().x[:] = np.nan
    assert solver.solve().iterations <= 1


def test_options_of_one_call_do_not_stick():
    solver = Solver(PROBLEM)
    assert solver.solve(max_iterations=2).status == "iteration_limit"
    assert solver.solve().status == "optimal"


def test_a_pickled_solver_keeps_its_solution():
    solver = Solver(PROBLEM)
    solver.solve()
    assert pickle.loads(pickle.dumps(solver)).solve().iterations <= 1


def test_a_problem_of_another_shape_starts_cold():
    solver = Solver(PROBLEM)
    solver.solve()
    solver.replace(Problem([1, 2], [[1, 1]], 3, inf))
    result = solver.solve()
    assert result.objective == pytest.approx(3) and not result.warm_started


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_while_a_solver_is_busy_can_use_that_solver():
    solver, inside, go = Solver(PROBLEM), threading.Event(), threading.Event()

    def pause(_):
        inside.set()
        go.wait(60)

    thread = threading.Thread(target=solver.solve, kwargs={"callback": pause})
    thread.start()
    inside.wait(60)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: assert_optimal(PROBLEM, solver.solve())
    )
    child.start()
    child.join(60)
    go.set()
    thread.join()
    assert child.exitcode == 0


def unaligned_copy(value):
    """Pickled with its arrays out of band at odd addresses, as Dask may deliver them."""
    buffers = []
    stream = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(stream, buffers=[memoryview(b" " + each.raw())[1:] for each in buffers])


def test_what_is_unpickled_at_odd_addresses_works():
    solver = Solver(Problem([-1, -1], [[1, 2], [3, 1]], None, [4, 6]), crossover=False)
    result = solver.solve()
    assert solve(unaligned_copy(solver.problem), unaligned_copy(result)).status == "optimal"
    assert unaligned_copy(solver).solve().objective == pytest.approx(-2.8)
    infeasible = Problem([1, 2], [[1, 1]], 10, None, upper=[4, 3])
    assert list(conflict(*unaligned_copy((infeasible, solve(infeasible)))).rows) == [0]
