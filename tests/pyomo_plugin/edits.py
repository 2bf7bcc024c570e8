"""A small model with every kind of mutable part, and random edits to it."""

import numpy as np
import pyomo.environ as pyo

from tests.pyomo_plugin.models import add_suffixes

EDITS = []


def edit(function):
    EDITS.append(function)
    return function


class Editor:
    """Edits that the solver must refuse, or that make the model infeasible, go with an undo."""

    def __init__(self, seed):
        self.random, self.undo = np.random.default_rng(seed), []
        m = self.m = add_suffixes(pyo.ConcreteModel(), "dual", "rc", "slack")
        m.p = pyo.Param(range(6), mutable=True, initialize=lambda m, i: i + 1)
        m.q = pyo.Param(mutable=True, initialize=2)
        m.span = pyo.RangeSet(-4, 6, 0)
        m.x = pyo.VarList(bounds=(-3, 8))
        m.setting = pyo.Var(initialize=1)
        m.setting.fix()
        m.part = pyo.Block()
        m.part.y = pyo.Var(bounds=(-1, m.q))
        for _ in range(4):
            m.x.add()
        m.e = pyo.Expression(range(3), rule=lambda m, i: m.p[i] * m.x[i + 1])
        m.rows, m.part.rows = pyo.ConstraintList(), pyo.ConstraintList()
        for _ in range(4):
            add_row(self)
        m.cost = pyo.Objective(expr=self.sum())
        m.other = pyo.Objective(expr=self.sum())
        m.other.deactivate()

    def step(self):
        while self.undo:
            self.undo.pop()()
        for _ in range(self.random.integers(1, 3)):
            if not self.undo:
                self.pick(EDITS)(self)

    def pick(self, choices):
        choices = list(choices)
        return choices[self.random.integers(len(choices))]

    def number(self):
        return int(self.random.integers(-3, 5))

    def variable(self):
        return self.pick([*self.m.x.values(), self.m.part.y])

    def row(self):
        return self.pick([*self.m.rows.values(), *self.m.part.rows.values()])

    def objective(self):
        return self.m.cost if self.m.cost.active else self.m.other

    def quantity(self):
        p, q = self.pick(self.m.p.values()), self.m.q
        return self.pick([self.number(), p, q, -p, p * q - 1, p / (1 + q**2), abs(p)])

    def term(self, named):
        m, x, y, a = self.m, self.variable(), self.variable(), self.quantity()
        p = self.pick(m.p.values())
        plain = [x, a * x, a * x, a, a * (x - y + p), (x + 1) / (1 + p**2), m.setting * (x + a)]
        choice = pyo.Expr_if(p >= 1, x, a * y)
        inner = [m.e[i] for i in range(named)]
        scaled = [factor * each for each in inner for factor in (1, a, m.setting)]
        return self.pick([*plain, choice, *([self.pick(scaled)] * 3 if inner else [])])

    def sum(self, named=3):
        return self.variable() + sum(self.term(named) for _ in range(self.random.integers(1, 4)))

    def relation(self):
        body, side = self.sum(), self.quantity()
        ranged = (side - 15, body, 15 + self.m.setting)
        relations = [body <= side + 9, body >= side - 9, body <= self.sum() + 9, ranged]
        return self.pick([*relations * 3, body == side])


@edit
@edit
@edit
def set_a_param(e):
    e.pick([*e.m.p.values(), e.m.q]).value = e.number()


@edit
def set_bounds(e):
    e.variable().bounds = e.pick([None, -5, -3, e.quantity() - 9]), e.pick([8, 7, e.quantity() + 9])


@edit
def set_a_domain(e):
    e.variable().domain = e.pick([pyo.Reals, pyo.NonNegativeReals, pyo.UnitInterval, e.m.span])


@edit
def fix_or_free(e):
    variable = e.variable()
    variable.unfix() if variable.fixed else variable.fix(e.pick([0, 1]), skip_validation=True)


@edit
def move_a_fixed_variable(e):
    for variable in (e.m.setting, e.variable()):
        variable.set_value(e.number(), skip_validation=True)


@edit
def set_a_named_expression(e):
    index = e.pick(range(3))
    e.m.e[index].set_value(e.pick([e.sum(named=index), e.number(), e.quantity()]))


@edit
def set_a_row(e):
    e.row().set_value(e.relation())


@edit
@edit
def add_row(e):
    e.pick([e.m.rows, e.m.part.rows]).add(e.relation())


@edit
@edit
def delete_a_row(e):
    if len(e.m.rows) + len(e.m.part.rows) > 2:
        row = e.row()
        del row.parent_component()[row.index()]


@edit
def toggle(e):
    part = e.pick([e.row(), e.row(), e.m.part, e.m.rows])
    part.deactivate() if part.active else part.activate()


@edit
def add_a_variable(e):
    variable, row = e.m.x.add(), e.row()
    if e.pick([True, True, False]):
        lower, body, upper = row.to_bounded_expression()
        row.set_value((lower, body + variable, upper))
        e.objective().expr += e.quantity() * variable


@edit
def delete_a_variable(e):
    """The expressions that have it keep it."""
    if len(e.m.x) > 3:
        del e.m.x[e.pick(e.m.x)]


@edit
def set_the_objective(e):
    e.objective().set_value(e.pick([e.sum(), e.sum(), e.number()]))


@edit
def reverse_the_sense(e):
    e.objective().sense = -e.objective().sense


@edit
def swap_objectives(e):
    for objective in (e.m.cost, e.m.other):
        objective.deactivate() if objective.active else objective.activate()


@edit
def be_infeasible(e):
    total = e.sum()
    e.m.clash = pyo.Constraint(range(2), rule=lambda m, i: total >= 1 if i else total <= 0)
    e.undo.append(lambda: e.m.del_component("clash"))


@edit
def cross_unused_bounds(e):
    e.m.crossed = pyo.Var(bounds=(1, 0))
    e.undo.append(lambda: e.m.del_component("crossed"))


@edit
def be_unbounded(e):
    objective, before = e.objective(), e.objective().expr
    e.m.ray = pyo.Var()
    objective.set_value(before + e.m.ray)
    e.undo += [lambda: e.m.del_component("ray"), lambda: objective.set_value(before)]


@edit
def spoil_a_param(e):
    param = e.pick(e.m.p.values())
    before = param.value
    param.clear() if e.pick([True, False]) else param.set_value(float("nan"))
    e.undo.append(lambda: param.set_value(before))


@edit
def be_nonlinear(e):
    e.m.setting.unfix()
    e.undo.append(lambda: e.m.setting.fix(1))


@edit
def be_integer(e):
    variable = e.variable()
    variable.domain = pyo.Integers
    e.undo.append(lambda: setattr(variable, "domain", pyo.Reals))
