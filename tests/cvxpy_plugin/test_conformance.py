"""CVXPY's own tests of an LP and QP solver, called from the installed package."""

import pytest
from cvxpy.tests import solver_test_helpers as suite
from cvxpy.tests import test_qp_solvers as qp_suite

from tests.cvxpy_plugin.models import needs_cvxpy_1_9


@pytest.mark.parametrize("case", [*range(7), pytest.param("bound_attr", marks=needs_cvxpy_1_9)])
def test_standard_lps(case):
    getattr(suite.StandardTestLPs, f"test_lp_{case}")("JSMOOTH")


@needs_cvxpy_1_9
@pytest.mark.parametrize("case", ["eq_constraints", "ineq_constraints"])
def test_standard_infeasible_lps(case):
    getattr(suite.StandardTestInfeasibleProblems, f"test_lp_{case}")("JSMOOTH")


@pytest.mark.parametrize("case", ["0", pytest.param("parameter_update", marks=needs_cvxpy_1_9)])
def test_standard_qps(case):
    getattr(suite.StandardTestQPs, f"test_qp_{case}")("JSMOOTH")


@needs_cvxpy_1_9
@pytest.mark.parametrize(
    ("group", "test"), [("TestConicQuadObj", "test_all_solvers"), ("TestQp", "test_parametric")]
)
def test_the_models_that_every_qp_solver_gets(group, test):
    case = getattr(qp_suite, group)(test)
    case.setUp()
    case.solvers = ["JSMOOTH"]
    getattr(case, test)()
