"""A name cannot send commands to the terminal through the plugin's messages."""

import io
import traceback

import pyomo.environ as pyo
import pytest

from tests.pyomo_plugin.models import classic, new, workshop

NAME = "a\x1b[2J\x9b\r\u202eb"


def assert_escaped(text):
    assert r"\x1b" in text
    assert text.replace("\n", "").isprintable()


def named(m, component):
    m.add_component(NAME, component)
    return component


def in_objective(m, component):
    m.profit.expr += named(m, component)
    return component


def deactivated(m):
    m.name = NAME
    m.deactivate()


FAULTS = {
    "nonlinear row": lambda m: named(m, pyo.Constraint(expr=m.doors**2 <= 1)),
    "second objective": lambda m: named(m, pyo.Objective(expr=m.doors)),
    "other component": lambda m: named(m, pyo.LogicalConstraint(expr=m.doors >= 1)),
    "integer": lambda m: in_objective(m, pyo.Var(domain=pyo.Binary)),
    "fixed to nothing": lambda m: in_objective(m, pyo.Var()).fix(),
    "bound": lambda m: in_objective(m, pyo.Var(bounds=(0, float("nan")))),
    "param without a value": lambda m: in_objective(m, pyo.Param(mutable=True)),
    "empty expression": lambda m: in_objective(m, pyo.Expression()),
    "deactivated": deactivated,
}


@pytest.mark.parametrize("fault", FAULTS)
def test_refusals_and_their_causes(fault):
    m = workshop()
    FAULTS[fault](m)
    with pytest.raises(ValueError) as caught:
        classic().solve(m)
    assert_escaped("".join(traceback.format_exception(caught.value)))


def test_the_warning_about_a_fixed_value(caplog):
    m = workshop()
    in_objective(m, pyo.Var(bounds=(0, 1))).fix(2, skip_validation=True)
    classic().solve(m)
    assert_escaped(caplog.records[0].getMessage())


def test_a_request_for_a_variable_that_was_not_solved():
    m = workshop()
    unused = named(m, pyo.Var())
    with pytest.raises(KeyError) as caught:
        new().solve(m).solution_loader.get_vars([unused])
    assert_escaped(caught.value.args[0])


def test_written_results_which_still_load():
    m, written = workshop(), io.StringIO()
    m.name = NAME
    variable = in_objective(m, pyo.Var(bounds=(0, 1)))
    results = classic().solve(m, load_solutions=False, symbolic_solver_labels=True)
    results.write(ostream=written)
    assert_escaped(written.getvalue())
    m.solutions.load_from(results)
    assert variable.value == pytest.approx(1)
