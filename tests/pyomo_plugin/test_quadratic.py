"""Quadratic objectives through both factories, and through the NL file of AMPL mode."""

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.contrib.solver.common.util import IncompatibleModelError

from jsmooth_core import read, solve
from jsmooth_pyomo.translation import translate
from tests.known_lps import KINDS
from tests.known_qps import SHAPES, known_qp
from tests.pyomo_plugin.models import add_suffixes, classic, close, ending, new


def nearest_point():
    """The nearest point to (3, 2, -1) with x >= 0 and a sum of at most 3 is (2, 1, 0)."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(0, None))
    m.target = pyo.Param(range(3), initialize=dict(enumerate([3, 2, -1])), mutable=True)
    m.total = pyo.Constraint(expr=sum(m.x.values()) <= 3)
    m.distance = pyo.Objective(expr=sum((m.x[j] - m.target[j]) ** 2 for j in m.x))
    return m


def values(m):
    return [variable.value for variable in m.x.values()]


@pytest.mark.parametrize("make", [classic, new])
def test_values_duals_and_reduced_costs(make):
    m = add_suffixes(nearest_point(), "dual", "rc")
    make().solve(m)
    assert values(m) == close([2, 1, 0]) and m.distance() == close(3)
    assert (m.dual[m.total], m.rc[m.x[2]]) == close((-2, 4))


FORMS = {
    "terms": lambda m: 3 * m.x[0] * m.x[1] + m.x[1] * m.x[0] + 4 * m.x[0] ** 2 + 5 * m.x[1] ** 2,
    "square of a term": lambda m: (3 * m.x[0]) ** 2 + (term := 2 * m.x[1]) * term,
    "product of sums": lambda m: (
        (m.x[0] + 2 * m.x[1] - 1) * (m.x[0] + 2 * m.x[1] + m.target[0]) / 2
    ),
    "params": lambda m: m.target[0] * m.x[0] * m.x[0] + m.x[1] ** m.target[1] - m.x[2],
    "named": lambda m: m.square + 2 * m.square + m.line * m.line + m.line**2,
    "fixed factor": lambda m: m.fixed * m.x[0] ** 2 + m.fixed * m.x[1] + (m.x[2] - m.fixed) ** 2,
}


@pytest.mark.parametrize("route", ["plugin", "nl", "mps"])
@pytest.mark.parametrize("form", FORMS)
def test_each_way_of_writing_it_is_the_same_function(form, route, tmp_path):
    m = nearest_point()
    m.fixed = pyo.Var(initialize=1.5)
    m.fixed.fix()
    m.line = pyo.Expression(expr=m.x[0] - m.x[2] + 2)
    m.square = pyo.Expression(expr=(m.x[1] + m.line) ** 2 + m.x[0])
    m.distance.set_value(FORMS[form](m))
    if route == "plugin":
        problem = translate(m, 1e-8).problem
    else:
        m.write(str(tmp_path / f"m.{route}"), io_options={"symbolic_solver_labels": True})
        problem = read(tmp_path / f"m.{route}")
    for point in np.random.default_rng(0).random((3, 3)):
        m.x.set_values(dict(enumerate(point)))
        known = {"fixed": 1.5, "ONE_VAR_CONSTANT": 1}
        x = np.array([known.get(name) or point[int(name[2])] for name in problem.column_names])
        assert problem.c @ x + x @ problem.Q @ x / 2 + problem.offset == close(m.distance())


def test_every_change_reaches_the_next_solve():
    m, solver = nearest_point(), classic()
    m.weight = pyo.Param(initialize=0, mutable=True)
    m.distance.expr += m.weight * m.x[0] ** 2
    solver.solve(m)
    for change, expected in (
        (lambda: m.target[2].set_value(1), [2, 1, 0]),
        (lambda: m.weight.set_value(2), [1, 1.5, 0.5] - np.array([1, -0.5, -0.5]) / 7),
        (lambda: m.x[0].fix(2), [2, 1, 0]),
        (lambda: m.distance.set_value(-m.x[1]), [2, 1, 0]),
        (lambda: m.distance.set_value(m.x[0] * m.x[1] + m.x[2] ** 2 - m.x[2]), [2, 0, 0.5]),
    ):
        change()
        assert solver.solve(m).solver.warm_started
        assert values(m) == close(expected)
    m.x[0].unfix()
    with pytest.raises(IncompatibleModelError, match=r"'distance'.*not convex.*x\[0\].*x\[1\]"):
        solver.solve(m)


def test_a_basis_suffix_is_left_empty_with_a_warning(caplog):
    m = add_suffixes(nearest_point(), "sstatus")
    classic().solve(m)
    assert values(m) == close([2, 1, 0]) and not m.sstatus
    assert "The objective is quadratic" in caplog.text


def test_a_kernel_model():
    k = pmo.block()
    k.x, k.y = pmo.variable(), pmo.variable(ub=0)
    k.gain = pmo.objective(4 * k.x + k.y - k.x**2 + k.x * k.y - k.y * k.y, sense=pyo.maximize)
    classic().solve(k)
    assert (k.x.value, k.y.value) == close((2, 0))


def as_pyomo(problem):
    def side(value):
        return float(value) if np.isfinite(value) else None

    m, A = pyo.ConcreteModel(), problem.A.toarray().tolist()
    m.x = pyo.Var(range(problem.c.size))
    for j, x in m.x.items():
        x.bounds = side(problem.lower[j]), side(problem.upper[j])
    m.rows = pyo.ConstraintList()
    for row, lower, upper in zip(A, problem.row_lower, problem.row_upper, strict=True):
        if np.isfinite([lower, upper]).any():
            m.rows.add((side(lower), sum(a * m.x[j] for j, a in enumerate(row)), side(upper)))
    total = problem.offset + sum(cost * m.x[j] for j, cost in enumerate(problem.c.tolist()))
    for (i, j), entry in problem.Q.todok().items() if problem.Q is not None else ():
        total += float(entry) / 2 * m.x[int(i)] * m.x[int(j)]
    m.goal = pyo.Objective(expr=total, sense=pyo.maximize if problem.maximize else pyo.minimize)
    return m


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", KINDS)
def test_known_answers(kind, shape, tmp_path):
    for seed in range(3):
        known = known_qp(seed, kind, shape, 5, 7)
        m = as_pyomo(known.problem)
        assert ending(classic().solve(m)) == known.status
        if known.optimum is not None:
            assert m.goal() == close(known.optimum)
            m.write(str(tmp_path / "m.nl"))
            assert solve(read(tmp_path / "m.nl")).objective == close(known.optimum)
