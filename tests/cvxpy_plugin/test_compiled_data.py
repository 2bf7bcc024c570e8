"""Data from `get_problem_data`, solved later or edited, and copies of compiled problems."""

import copy
import pickle

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp

from tests.cvxpy_plugin.models import needs_cvxpy_1_9, production_plan, solve


def optimum_of(problem, compiled, **settings):
    data, chain, inverse = compiled
    problem.unpack_results(chain.solve_via_data(problem, data, **settings), chain, inverse)
    assert problem.status == cp.OPTIMAL
    return problem.solution.opt_val


def with_parameter_in(place):
    """The optimum is 3p, for p between 1 and 3."""
    p = cp.Parameter()
    bounds = {"upper bound": [0, p], "lower bound": [p, 9]}.get(place, [0, 9])
    x = cp.Variable(2, bounds=bounds)
    total = x[0] + 2 * x[1]
    objective, constraints = {
        "upper bound": (cp.Maximize(total), [cp.sum(x) <= 100]),
        "lower bound": (cp.Minimize(total), [cp.sum(x) <= 100]),
        "right-hand side": (cp.Maximize(total), [x <= p]),
        "cost": (cp.Maximize(p * total), [x <= 1]),
        "matrix": (cp.Minimize(total), [x[0] == 1, total >= 3 * p * x[0]]),
        "constant": (cp.Minimize(total + 3 * p), [x <= 1]),
    }[place]
    return cp.Problem(objective, constraints), p


@pytest.mark.parametrize("warm_start", [False, True])
@pytest.mark.parametrize(
    "place",
    [
        *(pytest.param(place, marks=needs_cvxpy_1_9) for place in ("upper bound", "lower bound")),
        *("right-hand side", "cost", "matrix", "constant"),
    ],
)
def test_data_keep_the_parameter_values_that_they_were_made_with(place, warm_start):
    problem, p = with_parameter_in(place)
    compiled = []
    for p.value in (1, 2, 3):
        compiled.append(problem.get_problem_data("JSMOOTH"))
    optima = [optimum_of(problem, each, warm_start=warm_start) for each in compiled]
    assert optima == pytest.approx([3, 6, 9], rel=1e-6)


def box():
    x = cp.Variable(2, bounds=[0, 1])
    return cp.Problem(cp.Maximize(x[0] + 2 * x[1]), [cp.sum(x) <= 100])


def test_edited_bounds_hold_for_those_data_only():
    problem = box()
    edited = problem.get_problem_data("JSMOOTH")
    edited[0]["upper_bounds"][:] = 2
    assert optimum_of(problem, edited) == pytest.approx(6)
    assert problem.solve(solver="JSMOOTH") == pytest.approx(3)


@pytest.mark.parametrize("keep_program", [True, False])
def test_a_row_added_to_the_data_is_named_by_its_number(keep_program):
    data, chain, _ = box().get_problem_data("JSMOOTH")
    data["A"], data["b"] = sp.vstack([data["A"], [[-1, -1]]]), np.r_[data["b"], -5]
    if not keep_program:
        del data["param_prob"]
    result = chain.solver.solve_via_data(data, False, False, {})
    assert result.status == "infeasible" and "row 1" in result.message


@pytest.mark.parametrize("has_value", [True, False])
def test_the_start_is_the_one_that_the_data_were_made_with(has_value):
    problem, x, _ = production_plan()
    x.value = np.ones(x.size) if has_value else None
    compiled = problem.get_problem_data("JSMOOTH")
    x.value = None if has_value else np.ones(x.size)
    optimum_of(problem, compiled, warm_start=True)
    assert problem.solver_stats.extra_stats.warm_started == has_value


def without_constraints():
    return cp.Problem(box().objective)


@pytest.mark.parametrize("make", [box, without_constraints, lambda: production_plan()[0]])
def test_a_deep_copy_of_a_solved_problem_is_refused_with_remedies_that_work(make):
    problem = make()
    copied_before = copy.deepcopy(problem)
    solve(problem)
    copied_after = copy.deepcopy(problem)
    with pytest.raises(cp.SolverError, match="deep copy.*before its first solve.*pickle"):
        solve(copied_after)
    for twin in (copied_before, copy.copy(problem), pickle.loads(pickle.dumps(problem))):
        assert twin.solve(solver="JSMOOTH") == pytest.approx(problem.value, rel=1e-6)
