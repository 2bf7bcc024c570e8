"""Pyomo's own solver tests and models, called from the installed package."""

import inspect
import warnings

import highspy
import pyomo.environ as pyo
import pyomo.solvers.tests.models  # noqa: F401  (registers the models)
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.core.kernel.block import IBlock
from pyomo.solvers.tests.models.base import all_models
from pyomo.version import version_info

from tests.pyomo_plugin.models import close, ending

with warnings.catch_warnings():
    warnings.simplefilter("ignore", pytest.PytestUnknownMarkWarning)
    from pyomo.contrib.solver.tests.solvers import test_solvers as suite

CASES = [case for name, case in vars(suite).items() if name.startswith("Test")]


def lp_tests():
    """Pyomo makes a copy of each test per solver. Those on LPs and QPs run on one such pair."""
    for case in CASES:
        solvers_of = {}
        for name, copy in vars(case).items():
            if name.startswith("test_") and inspect.isfunction(copy):
                held = inspect.getclosurevars(copy).nonlocals
                if "func" in held:
                    solvers_of.setdefault(held["func"], set()).add(held["p"].args[0])
        for test, solvers in solvers_of.items():
            if {"gurobi_direct", "ipopt"} <= solvers or {"highs", "ipopt"} <= solvers:
                yield pytest.param(case, test, id=f"{case.__name__}.{test.__name__}")


LP_TESTS = list(lp_tests())
SOLVED = {"linear", "quadratic_objective"}
LP_MODELS = {name: kind for name, kind in all_models().items() if kind.capabilities <= SOLVED}


def test_the_suites_were_found():
    assert len(LP_TESTS) >= (44 if version_info >= (6, 11) else 33)
    assert len(LP_MODELS) >= 31


@pytest.mark.parametrize("name", ["jsmooth", "jsmooth_persistent"])
@pytest.mark.parametrize(("case", "test"), LP_TESTS)
def test_pyomo_solver_suite(case, test, name, monkeypatch):
    kind = type(NewFactory(name))
    duals = [*getattr(suite, "dual_solvers", []), (name, kind)]
    monkeypatch.setattr(suite, "dual_solvers", duals, raising=False)
    monkeypatch.setitem(pyo.SolverFactory._cls, f"{name}_v2", type(pyo.SolverFactory(name)))
    arguments = (case(), name, kind, None)
    test(*arguments[: len(inspect.signature(test).parameters)])


def objective_of(model):
    return sum(pyo.value(o) for o in model.component_data_objects(pyo.Objective, active=True))


def highs_answer(model, folder):
    """Through a file, since Pyomo's HiGHS interface does not take kernel models."""
    model.write(str(folder / "model.lp"))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.readModel(str(folder / "model.lp"))
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getObjectiveValue()


@pytest.mark.parametrize("load", [True, False], ids=["loaded", "loaded later"])
@pytest.mark.parametrize("name", LP_MODELS)
def test_legacy_model_agrees_with_highs(name, load, tmp_path):
    case = LP_MODELS[name]()
    case.generate_model(["dual", "rc", "slack"])
    case.warmstart_model()
    model = case.model
    _, results = case.solve("jsmooth", None, {}, {}, not load, load)
    status, optimum = highs_answer(model, tmp_path)
    assert ending(results) == status
    if status == "optimal":
        if not load and isinstance(model, IBlock):
            model.load_solution(results.solution(0))
        elif not load:
            model.solutions.load_from(results)
        assert objective_of(model) == close(optimum)
        for row in model.component_data_objects(pyo.Constraint, active=True):
            body = pyo.value(row.body)
            assert row.lb is None or body >= row.lb - 1e-6
            assert row.ub is None or body <= row.ub + 1e-6
