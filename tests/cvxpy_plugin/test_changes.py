"""The core gets the arrays that changed, all of them, and no others."""

import gc
from collections import Counter
from functools import partial

import cvxpy as cp
import numpy as np
import pytest

from jsmooth_core import Solver
from tests.cvxpy_plugin.models import INFINITY, VERSION, production_plan, solve


def everything_a_parameter():
    """Before 1.9, CVXPY takes no Parameter as a bound."""
    p = {
        "c": cp.Parameter(3, value=[-1, -2, -1]),
        "A": cp.Parameter((2, 3), value=np.array([[1, 1, 1], [1, -1, 2]])),
        "row_upper": cp.Parameter(2, value=[4, 2]),
        "offset": cp.Parameter(value=1),
        "upper": cp.Parameter(2, value=[3, 3]),
    }
    if VERSION < (1, 9):
        del p["upper"]
    x, y = cp.Variable(3), cp.Variable(2, bounds=[0, p.get("upper", 3)])
    rows = [p["A"] @ x <= p["row_upper"], cp.abs(x[0] - x[1]) <= 2 - x[2], x[:2] == y]
    problem = cp.Problem(cp.Minimize(p["c"] @ x + p["offset"]), rows)
    assert problem.is_dpp()
    return problem, p


@pytest.fixture
def updates(monkeypatch):
    given, real = [], Solver.update

    def update(solver, **arrays):
        given.extend(arrays)
        real(solver, **arrays)

    monkeypatch.setattr(Solver, "update", update)
    return given


@pytest.mark.parametrize("options", [{}, {"ignore_dpp": True}, {"warm_start": False}])
def test_only_what_changed_is_passed_on(options, updates):
    problem, parameters = everything_a_parameter()
    solve(problem, **options)
    solver = problem._solver_cache["JSMOOTH"]
    for name, parameter in parameters.items():
        matrix = solver.problem.A
        updates.clear()
        parameter.value = 1.1 * parameter.value
        result = solve(problem, **options)
        solve(problem, **options)
        assert {each.replace("lower", "upper") for each in updates} == {name}
        assert len(updates) <= 2 and (solver.problem.A is matrix) == (name != "A")
        assert result.warm_started == options.get("warm_start", True)


def test_data_that_are_edited_in_place_are_solved_as_they_are_now():
    problem, _, _ = production_plan()
    data, chain, _ = problem.get_problem_data("JSMOOTH")

    def optimum(cache):
        return chain.solver.solve_via_data(data, True, False, {}, cache).objective

    cache, seen = {}, []
    arrays = data["A"].data, data["b"], data["c"], data["upper_bounds"]
    for array, factor in zip(arrays, (2, 3, 5, 0.1), strict=True):
        seen.append(optimum(cache))
        array *= factor
        assert optimum(cache) == pytest.approx(optimum(None), rel=1e-7)
    data["upper_bounds"] = None
    assert optimum(cache) == pytest.approx(optimum(None), rel=1e-7)
    assert len(set(seen)) == 4


def test_refused_data_leave_no_trace():
    problem, _, _ = production_plan()
    data, chain, _ = problem.get_problem_data("JSMOOTH")
    solve_data = partial(
        chain.solver.solve_via_data, verbose=False, solver_opts={}, solver_cache={}
    )
    first = solve_data(data, True)
    doubled = data | {"c": 2 * data["c"]}
    with pytest.raises(ValueError, match="nan"):
        solve_data(doubled | {"b": np.nan * data["b"]}, True)
    again = solve_data(doubled, True)
    assert again.objective == pytest.approx(2 * first.objective) and again.warm_started


def test_a_cache_that_meets_another_problem_gives_its_names():
    cache = {}
    for _ in range(2):
        x = cp.Variable(nonneg=True)
        impossible = x <= -1
        data, chain, _ = cp.Problem(cp.Minimize(x), [impossible]).get_problem_data("JSMOOTH")
        result = chain.solver.solve_via_data(data, True, False, {}, cache)
        assert f"constraint{impossible.id} " in result.message


@pytest.mark.parametrize("ignore_dpp", [False, True])
def test_random_parameters_give_the_answer_of_a_fresh_problem(ignore_dpp):
    random, seen = np.random.default_rng(0), Counter()
    problem, parameters = everything_a_parameter()
    for _ in range(120):
        for name in random.choice(list(parameters), random.integers(3)):
            values = [-2, -1, 0, 0, 1, 2, 3] + [INFINITY, 1e20, 4, 5] * name.endswith("upper")
            parameters[name].value = random.choice(values, parameters[name].shape)
        result = solve(problem, ignore_dpp=ignore_dpp, warm_start=random.random() < 0.9)
        twin = cp.Problem(problem.objective, problem.constraints)
        fresh = solve(twin, warm_start=False)
        assert result.status == fresh.status
        assert result.objective == pytest.approx(fresh.objective, abs=1e-6)
        seen[result.status] += 1
    assert seen["optimal"] >= 30 and seen["infeasible"] and seen["unbounded"]


def test_solving_again_leaves_nothing_behind():
    problem, parameters = everything_a_parameter()

    def objects_after(rounds):
        for turn in range(rounds):
            parameters["A"].value = np.array([[1, 1, 1], [1, -1, 2 + turn % 3]])
            solve(problem)
        gc.collect()
        return len(gc.get_objects())

    before = objects_after(30)
    assert objects_after(150) - before < 50
