"""A solver object notices every change to a model, and does work only for those."""

import gc
import weakref
from collections import Counter

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory

from jsmooth_core import Solver
from jsmooth_pyomo.expressions import Flattener
from tests.pyomo_plugin.edits import Editor
from tests.pyomo_plugin.models import classic, close, highs_optimum, transport, workshop

QUIETLY = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


def attempt(solver, model, **settings):
    """The loader, or None if the model is refused."""
    try:
        return solver.solve(model, **QUIETLY, **settings).solution_loader
    except ValueError:
        return None


def assert_same_lp(loader, fresh):
    """Variables from outside the model may come in another order."""
    ours, theirs = loader.translation, fresh.translation
    assert list(map(id, ours.constraints)) == list(map(id, theirs.constraints))
    here, there = (np.argsort(list(map(id, each.variables))) for each in (ours, theirs))
    assert [id(ours.variables[j]) for j in here] == [id(theirs.variables[j]) for j in there]
    p, q = ours.problem, theirs.problem
    assert (p.maximize, p.offset) == (q.maximize, q.offset)
    assert list(p.row_names) == list(q.row_names)
    for name in ("c", "lower", "upper"):
        assert np.array_equal(getattr(p, name)[here], getattr(q, name)[there])
    assert np.array_equal([p.row_lower, p.row_upper], [q.row_lower, q.row_upper])
    assert np.allclose(p.A.toarray()[:, here], q.A.toarray()[:, there], rtol=1e-14, atol=1e-14)
    assert (p.Q is None) == (q.Q is None)
    assert p.Q is None or np.allclose(p.Q[here][:, here].toarray(), q.Q[there][:, there].toarray())
    assert np.array_equal(ours.has_reduced_cost[here], theirs.has_reduced_cost[there])


def assert_pyomo_agrees(loader):
    """Pyomo's own evaluation shares no code with the translation."""
    loader.load_solution()
    translation = loader.translation
    assert pyo.value(translation.objective) == close(loader.result.objective)
    # A slack is NaN if a NaN multiplies a variable that is fixed at zero.
    assert not any(row.slack() < -1e-5 for row in translation.constraints)


def follow(name, seed, steps):
    editor, solver, seen = Editor(seed), NewFactory(name), Counter()
    for _ in range(steps):
        editor.step()
        warmstart = editor.pick([None] * 8 + [True, False])
        loader = attempt(solver, editor.m, warmstart=warmstart)
        fresh = attempt(NewFactory("jsmooth"), editor.m)
        assert (loader is None) == (fresh is None)
        seen[loader.result.status if loader else "refused"] += 1
        if loader:
            assert_same_lp(loader, fresh)
            assert loader.result.status == fresh.result.status
            assert loader.result.objective == close(fresh.result.objective)
            if loader.result.status == "optimal":
                assert_pyomo_agrees(loader)
    return seen


@pytest.mark.parametrize("name", ["jsmooth", "jsmooth_persistent"])
def test_random_edits_give_the_lp_and_the_answer_of_a_fresh_solver(name):
    seen = sum((follow(name, [len(name), seed], 50) for seed in range(8)), Counter())
    assert set(seen) == {"optimal", "infeasible", "unbounded", "refused"}
    assert seen["optimal"] >= 100


@pytest.fixture
def work(monkeypatch):
    """What is asked of the core, and how many expressions are read."""
    done = Counter()

    def count(owner, name, keys):
        real = getattr(owner, name)

        def counted(*arguments, **named):
            done.update(keys or list(named))
            return real(*arguments, **named)

        monkeypatch.setattr(owner, name, counted)

    count(Flattener, "flatten", ["read"])
    count(Solver, "update", None)
    count(Solver, "add_rows", ["add_rows"])
    return done


def everything_mutable():
    m = transport(5)
    m.price, m.rate, m.top, m.scale, m.switch = (
        pyo.Param(mutable=True, initialize=1.0) for _ in range(5)
    )
    m.ship[0, 0].setub(5 * m.top)
    m.first = pyo.Expression(expr=m.ship[0, 0] + m.ship[0, 1])
    m.named = pyo.Constraint(expr=m.first <= 9)
    m.rated = pyo.Constraint(expr=m.rate * m.ship[1, 0] + m.ship[1, 1] <= 9)
    m.scaled = pyo.Constraint(expr=m.scale * (m.ship[2, 0] + m.ship[2, 1]) <= 9)
    m.chosen = pyo.Constraint(expr=pyo.Expr_if(m.switch >= 1, m.ship[3, 0], m.ship[3, 1]) <= 2)
    m.cost.expr += 2 * m.price * m.ship[0, 0]
    return m


SIDES, BOUNDS = {"row_lower": 1, "row_upper": 1}, {"lower": 1, "upper": 1}
WORK = {
    "nothing": (lambda m: None, {}),
    "right-hand side": (lambda m: m.need[0].set_value(4), SIDES),
    "cost": (lambda m: m.price.set_value(-9), {"c": 1}),
    "bound": (lambda m: m.top.set_value(0.1), BOUNDS),
    "fixing": (lambda m: m.ship[4, 4].fix(1), BOUNDS),
    "coefficient": (lambda m: m.rate.set_value(7), {"A": 1}),
    "scaling": (lambda m: m.scale.set_value(7), {"read": 1, "A": 1}),
    "condition": (lambda m: m.switch.set_value(0), {"read": 1, "A": 1}),
    "expression": (lambda m: m.first.set_value(m.first.expr + 8), {"read": 1, **SIDES}),
    "set_value": (lambda m: m.named.set_value(m.first <= 1), {"read": 1, **SIDES}),
    "objective": (lambda m: m.cost.set_value(m.ship[1, 1]), {"read": 1, "c": 1}),
    "new row": (
        lambda m: m.add_component("cut", pyo.Constraint(expr=m.ship[4, 4] >= 1)),
        {"read": 1, "add_rows": 1},
    ),
}


@pytest.mark.parametrize("change", WORK)
def test_only_what_changed_is_read_and_passed_on(change, work):
    solver, m = classic(), everything_mutable()
    solver.solve(m)
    work.clear()
    WORK[change][0](m)
    results = solver.solve(m)
    assert work == WORK[change][1]
    assert results.solver.warm_started
    assert m.cost() == close(classic().solve(m).problem.upper_bound)


def test_the_basis_survives_additions_and_removals():
    solver, m = classic(), transport()
    m.idle = pyo.Constraint(expr=m.ship[0, 0] <= 99)
    solver.solve(m)
    m.del_component(m.idle)
    m.dear = pyo.Var(bounds=(0, None))
    m.cost.expr += 99 * m.dear
    m.demand[0].set_value(m.demand[0].body + m.dear >= m.need[0])
    again = solver.solve(m).solver
    assert (again.iterations, again.pivots) == (0, 0)
    m.del_component(m.supply)
    m.supply = pyo.Constraint(m.sites, rule=lambda m, i: sum(m.ship[i, :]) <= 10)
    again = solver.solve(m).solver
    assert (again.iterations, again.pivots) == (0, 0)
    max(m.supply.values(), key=lambda row: row.body()).deactivate()
    assert solver.solve(m).solver.iterations == 0
    assert m.cost() == close(highs_optimum(m))


def test_a_long_sum_of_params_in_a_named_expression_is_followed():
    solver, m = classic(), workshop()
    m.shifts = pyo.Param(range(40), mutable=True, initialize=0.25)
    m.so_far = pyo.Expression(range(40))
    for i in range(40):
        m.so_far[i] = m.shifts[i] + (m.so_far[i - 1] if i else 8)
    m.assembly.set_value(3 * m.doors + 2 * m.windows <= m.so_far[39])
    for m.shifts[0], m.shifts[39], profit in [(0.25, 0.25, 36), (1.25, 0.25, 37), (1.25, 2.25, 39)]:
        solver.solve(m)
        assert m.profit() == close(profit)


def test_a_product_that_a_param_switches_on_is_refused():
    solver, m = classic(), workshop()
    m.on = pyo.Param(mutable=True, initialize=0)
    m.profit.expr += m.on * (m.doors * m.windows)
    solver.solve(m)
    m.on = 1
    with pytest.raises(ValueError, match="'profit'.*not concave"):
        solver.solve(m)
    m.doors.fix(2)
    solver.solve(m)
    assert m.profit() == close(48)


def test_a_condition_that_becomes_nan_is_refused_by_name():
    solver, m = classic(), workshop()
    m.p = pyo.Param(mutable=True, initialize=1)
    m.chosen = pyo.Constraint(expr=pyo.Expr_if(m.p >= 1, m.doors, m.p * m.windows) <= 9)
    solver.solve(m)
    m.p = float("nan")
    with pytest.raises(ValueError, match="constraint 'chosen'"):
        solver.solve(m)


def test_an_external_function_is_called_at_each_solve():
    solver, m, hours = classic(), workshop(), [18]
    m.at, m.lookup = pyo.Var(), pyo.ExternalFunction(lambda at: hours[0])
    m.at.fix(0)
    m.assembly.set_value(3 * m.doors + 2 * m.windows <= m.lookup(m.at))
    for hours[0] in (18, 19):
        solver.solve(m)
        assert m.profit() == close(18 + hours[0])


def test_a_kernel_model_is_followed():
    solver, m = classic(), pmo.block()
    m.x, m.top = pmo.variable(lb=0), pmo.parameter(4)
    m.general = pmo.constraint(body=m.x, ub=m.top)
    m.linear = pmo.linear_constraint([m.x], [1], ub=3)
    m.gain = pmo.objective(m.top * m.x, sense=pmo.maximize)
    changes = [
        (m.linear, "ub", 9, 16),
        (m.top, "value", 6, 36),
        (m.linear, "terms", [(m.x, 3)], 18),
    ]
    changes += [(m.general, "body", 6 * m.x, 6), (m.x, "ub", 0.5, 3), (m.gain, "expr", m.x, 0.5)]
    solver.solve(m)
    for component, attribute, value, gain in changes:
        setattr(component, attribute, value)
        solver.solve(m)
        assert m.gain() == close(gain)


def test_earlier_results_keep_their_values():
    solver, m = NewFactory("jsmooth"), workshop()
    first = solver.solve(m).solution_loader
    m.hours, m.cut = 21, pyo.Constraint(expr=m.windows <= 5)
    solver.solve(m)
    assert first.get_vars()[m.doors] == close(2)
    assert first.translation.problem.row_upper.tolist() == [4, 12, 18]


def test_the_solver_does_not_keep_a_model_alive():
    solver, m = classic(), everything_mutable()
    for _ in range(2):
        solver.solve(m)
    model = weakref.ref(m)
    del m
    gc.collect()
    assert model() is None


@pytest.mark.parametrize("name", ["jsmooth", "jsmooth_persistent"])
def test_rows_and_variables_that_come_and_go_leave_nothing_behind(name):
    solver, m = pyo.SolverFactory(name), workshop()

    def objects_after(rounds):
        for turn in range(rounds):
            m.extra = pyo.Var(bounds=(0, 1))
            m.sum = pyo.Expression(expr=m.doors + m.hours * m.extra)
            m.cut = pyo.Constraint(expr=m.sum <= 1 + turn % 3)
            solver.solve(m)
            if solver.is_persistent():
                solver.remove_constraint(m.cut)
                solver.remove_var(m.extra)
            del m.cut, m.sum, m.extra
        gc.collect()
        return len(gc.get_objects())

    before = objects_after(30)
    assert objects_after(150) - before < 50
