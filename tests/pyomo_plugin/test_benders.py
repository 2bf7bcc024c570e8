"""jsmooth as the subproblem solver of Pyomo's Benders cut generator."""

import sys
from importlib.util import find_spec
from types import SimpleNamespace

import pytest

from tests.pyomo_plugin.models import classic, run_alone

ONE_CUT = """
import pyomo.environ as pyo
from tests.pyomo_plugin.models import classic, close

solver = {solver}
from pyomo.contrib.benders.benders_cuts import BendersCutGenerator

root = pyo.ConcreteModel()
root.built = pyo.Var(bounds=(0, 9), initialize=1)
root.recourse = pyo.Var(bounds=(0, None), initialize=0)
root.cost = pyo.Objective(expr=root.built + root.recourse)

def shortfall():
    m = pyo.ConcreteModel()
    m.built, m.bought = pyo.Var(), pyo.Var(bounds=(0, None))
    m.demand = pyo.Constraint(expr=m.built + m.bought >= 5)
    m.cost = pyo.Objective(expr=3 * m.bought)
    return m, pyo.ComponentMap([(root.built, m.built)])

root.benders = BendersCutGenerator()
root.benders.set_input(root_vars=[root.built])
root.benders.add_subproblem(shortfall, {{}}, root.recourse, subproblem_solver=solver)
assert len(root.benders.generate_cut()) == 1
classic().solve(root)
assert (root.built.value, root.cost()) == close((5, 5))
assert not root.benders.generate_cut()
"""


@pytest.mark.skipif(not find_spec("mpi4py"), reason="Pyomo's generator needs mpi4py")
@pytest.mark.parametrize("solver", ["'jsmooth'", "classic()"])
def test_the_cut_leads_to_the_optimum(solver):
    run_alone(ONE_CUT.format(solver=solver))


@pytest.mark.parametrize(
    "module", ["pyomo.contrib.benders.benders_cuts", "mpisppy.utils.lshaped_cuts"]
)
def test_a_generator_imported_after_the_solver_was_made_learns_the_sign(module, monkeypatch):
    solver, signs = classic(), {}
    monkeypatch.setitem(sys.modules, module, SimpleNamespace(solver_dual_sign_convention=signs))
    assert signs[solver.name] == -1


def test_the_plugin_does_not_start_mpi():
    run_alone(
        "import sys\n"
        "from tests.pyomo_plugin.models import classic, workshop\n"
        "solver = classic()\n"
        "assert solver.solve(workshop()).solver.name == solver.name\n"
        "assert not {'mpi4py.MPI', 'pyomo.contrib.benders.benders_cuts'} & set(sys.modules)\n"
    )
