"""Crossover, and the suffixes of the basis and its ranges."""

import io
import pickle
from dataclasses import replace
from math import inf

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.repn import generate_standard_repn

from jsmooth_core import Solver
from tests.pyomo_plugin.models import add_suffixes, classic, close, new, random_model, workshop

SUFFIXES = ("sstatus", "sensobjlo", "sensobjhi", "sensrhslo", "sensrhshi")
BASIC, LOWER, UPPER, EQUAL, BETWEEN = 1, 3, 4, 5, 6
both_factories = pytest.mark.parametrize("factory", [classic, new])


def cost_range(m, variable):
    return m.sensobjlo[variable], m.sensobjhi[variable]


def rhs_range(m, constraint):
    return m.sensrhslo[constraint], m.sensrhshi[constraint]


def assert_workshop_ranges(m):
    members = m.doors, m.windows, m.metal, m.wood, m.assembly
    assert [m.sstatus[member] for member in members] == [BASIC, BASIC, BASIC, UPPER, UPPER]
    assert cost_range(m, m.doors) + cost_range(m, m.windows) == close((0, 7.5, 2, inf))
    assert sum((rhs_range(m, row) for row in members[2:]), ()) == close((2, inf, 6, 18, 12, 24))


def battery():
    """Spare sun is free to waste, so charging while discharging is optimal too."""
    m, hours, sun = pyo.ConcreteModel(), range(3), (8, 8, 0)
    m.solar = pyo.Var(hours, bounds=lambda m, t: (0, sun[t]))
    m.grid = pyo.Var(hours, bounds=(0, None))
    m.charge, m.discharge, m.level = (pyo.Var(hours, bounds=(0, 4)) for _ in range(3))
    m.rows = pyo.ConstraintList()
    for t in hours:
        m.rows.add(m.solar[t] + m.grid[t] + m.discharge[t] == 5 + m.charge[t])
        before = m.level[t - 1] if t else 0
        m.rows.add(m.level[t] == before + 0.8 * m.charge[t] - m.discharge[t] / 0.8)
    m.cost = pyo.Objective(expr=sum(m.grid.values()))
    return m


@both_factories
def test_by_default_a_battery_never_charges_and_discharges_at_once(factory):
    def overlap(**options):
        m = battery()
        factory().solve(m, solver_options=options)
        assert m.cost() == close(1.8)
        return max(min(m.charge[t].value, m.discharge[t].value) for t in m.charge)

    assert overlap() == 0
    assert overlap(crossover=False) > 1e-3


def test_pivots_are_reported(monkeypatch):
    solve = Solver.solve
    monkeypatch.setattr(Solver, "solve", lambda *a, **k: replace(solve(*a, **k), pivots=7))
    assert classic().solve(workshop()).solver.pivots == 7
    assert new().solve(workshop()).extra_info.pivots == 7


def test_cutting_planes_end_without_a_tolerance():
    """Duals from the middle of a face, or a little off, give a new cut in every round."""
    sub = add_suffixes(pyo.ConcreteModel(), "dual")
    sub.stock, sub.short = pyo.Param(mutable=True, initialize=0), pyo.Var(range(3), bounds=(0, 99))
    sub.need = pyo.Constraint(range(3), rule=lambda m, s: m.short[s] >= 10 * (s + 1) - m.stock)
    sub.cost = pyo.Objective(expr=2 * sum(sub.short.values()))
    root = pyo.ConcreteModel()
    root.stock, root.recourse = pyo.Var(bounds=(0, 50)), pyo.Var(bounds=(0, None))
    root.cuts, root.cost = pyo.ConstraintList(), pyo.Objective(expr=3 * root.stock + root.recourse)
    root_solver, sub_solver = classic(), classic()
    for _ in range(6):
        root_solver.solve(root)
        sub.stock = root.stock.value
        sub_solver.solve(sub)
        assert set(sub.dual.values()) <= {0, 2}
        if sub.cost() <= root.recourse.value + 1e-12:
            break
        slope = sum(sub.dual.values())
        root.cuts.add(root.recourse >= sub.cost() - slope * (root.stock - root.stock.value))
    assert (root.stock.value, root.cost()) == pytest.approx((20, 80), abs=1e-12)


@both_factories
def test_the_textbook_ranges_of_a_maximisation(factory):
    m = add_suffixes(workshop(), *SUFFIXES)
    factory().solve(m)
    assert_workshop_ranges(m)


def test_a_solution_that_is_loaded_later_has_them_and_can_be_printed():
    m = add_suffixes(workshop(), *SUFFIXES)
    results = classic().solve(m, load_solutions=False)
    results.write(ostream=(text := io.StringIO()))
    assert "Sensobjhi: inf" in text.getvalue() and not len(m.sstatus)
    m.solutions.load_from(results)
    assert_workshop_ranges(m)
    assert_workshop_ranges(pickle.loads(pickle.dumps(m)))


@pytest.mark.parametrize(
    "pattern, keys",
    [("sensrhs", {"Sensrhslo", "Sensrhshi"}), ("sstatus", {"Sstatus"}), (".*", {"Dual", "Slack"})],
)
def test_they_can_be_requested_but_not_by_a_catch_all(pattern, keys):
    results = classic().solve(workshop(), suffixes=[pattern], load_solutions=False)
    assert set(results.solution(0).constraint["c1"]) == keys


@both_factories
def test_a_range_is_that_of_the_constraints_own_bound(factory):
    m = add_suffixes(workshop(), *SUFFIXES)
    m.spare = pyo.Var(initialize=4)
    m.spare.fix()
    m.metal.set_value((-50, m.doors + 1, 5))
    m.wood.set_value((-112, -2 * m.windows - 100, -90))
    m.assembly.set_value(3 * m.doors + 2 * m.windows + 7 + m.spare == 29)
    factory().solve(m)
    assert [m.sstatus[row] for row in (m.metal, m.wood, m.assembly)] == [BASIC, LOWER, EQUAL]
    assert rhs_range(m, m.metal) == close((3, inf))
    assert rhs_range(m, m.wood) == close((-118, -106))
    assert rhs_range(m, m.assembly) == close((23, 35))
    assert (m.sstatus[m.spare], cost_range(m, m.spare)) == (EQUAL, (-inf, inf))


@both_factories
@pytest.mark.parametrize(
    "sides, expected",
    [((None, 9), (5, inf)), ((1, None), (-inf, 5)), ((4, 9), (-inf, 5)), ((5, 5), (5, 5))],
)
def test_a_constraint_without_an_unfixed_variable(factory, sides, expected):
    m = add_suffixes(workshop(), *SUFFIXES)
    m.spare = pyo.Var(initialize=4)
    m.spare.fix()
    m.constant = pyo.Constraint(expr=(sides[0], m.spare + 1, sides[1]))
    factory().solve(m)
    assert (m.sstatus[m.constant], rhs_range(m, m.constant)) == (BASIC, expected)
    assert_workshop_ranges(m)


def test_unused_variables_have_no_entry_and_idle_ones_do():
    m = add_suffixes(workshop(), *SUFFIXES)
    m.unused, m.idle, m.weight = pyo.Var(), pyo.Var(), pyo.Param(initialize=0, mutable=True)
    m.profit.expr += m.weight * m.idle
    classic().solve(m)
    assert m.unused not in m.sstatus and m.unused not in m.sensobjlo
    assert (m.sstatus[m.idle], cost_range(m, m.idle)) == (BETWEEN, (0, 0))


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("seed", range(2))
def test_the_point_moves_just_outside_a_cost_range_and_not_inside(seed, sense):
    m = add_suffixes(random_model(seed, sense), *SUFFIXES)
    classic().solve(m)
    point, costs = [x.value for x in m.x.values()], m.cost.expr
    form = generate_standard_repn(costs)
    shifts = [
        (x, end - cost)
        for x, cost in zip(form.linear_vars, form.linear_coefs, strict=True)
        for end in cost_range(m, x)
        if 1e-3 < abs(end - cost) < inf
    ]
    assert len(shifts) > 5
    for x, shift in shifts[:6]:
        for share in (0.99, 1.01):
            m.cost.expr = costs + share * shift * x
            optimal = pyo.check_optimal_termination(classic().solve(m))
            stays = optimal and [x.value for x in m.x.values()] == close(point)
            assert stays == (share < 1)


def test_a_kernel_model():
    m = pmo.block()
    m.x, m.y = pmo.variable(lb=0, ub=3), pmo.variable(lb=0)
    m.need, m.cost = pmo.constraint(m.x + m.y >= 5), pmo.objective(m.x + 2 * m.y)
    for name in SUFFIXES:
        setattr(m, name, pmo.suffix(direction=pmo.suffix.IMPORT))
    classic().solve(m)
    assert [m.sstatus[member] for member in (m.x, m.y, m.need)] == [UPPER, BASIC, LOWER]
    assert cost_range(m, m.x) + rhs_range(m, m.need) == close((-inf, 2, 3, inf))


@both_factories
def test_without_a_basis_they_are_emptied_with_a_warning(factory, caplog):
    m, solver = add_suffixes(workshop(), *SUFFIXES), factory()
    solver.solve(m)
    solver.solve(m, solver_options={"crossover": False})
    assert m.profit() == close(36) and not any(len(m.component(name)) for name in SUFFIXES)
    assert "no basis to fill sensobjhi" in caplog.text and "crossover is False" in caplog.text


@both_factories
@pytest.mark.parametrize(
    "suffix, options, crossover",
    [
        ("dual", {}, "auto"),
        ("dual", {"crossover": "true"}, True),
        ("dual", {"crossover": "false"}, False),
        ("sstatus", {}, True),
    ],
)
def test_an_option_or_a_suffix_chooses_the_crossover(
    factory, suffix, options, crossover, monkeypatch
):
    seen, solve = {}, Solver.solve
    monkeypatch.setattr(Solver, "solve", lambda *a, **k: seen.update(k) or solve(*a, **k))
    factory().solve(add_suffixes(workshop(), suffix), solver_options=options)
    assert seen["crossover"] == crossover
