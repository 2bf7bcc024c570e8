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
@pytest.mark.parametrize("solver", ["'jsmooth'", "classic()", "'jsmooth_persistent'"])
def test_the_cut_leads_to_the_optimum(solver):
    run_alone(ONE_CUT.format(solver=solver))


L_SHAPED = """
import pyomo.environ as pyo
from mpisppy.opt.ef import ExtensiveForm
from mpisppy.opt.lshaped import LShapedMethod
from mpisppy.utils.sputils import attach_root_node
from tests.pyomo_plugin.models import close

def scenario(name):
    m = pyo.ConcreteModel(name)
    m.built, m.bought = pyo.Var(bounds=(0, 9)), pyo.Var(bounds=(0, None))
    m.demand = pyo.Constraint(expr=m.built + m.bought >= int(name[-1]))
    m.first = pyo.Expression(expr=m.built)
    m.cost = pyo.Objective(expr=m.first + 2 * m.bought)
    m._mpisppy_probability = 1 / 3
    attach_root_node(m, m.first, [m.built])
    return m

names = ["need2", "need5", "need8"]
whole = ExtensiveForm({{"solver": "{name}"}}, names, scenario)
whole.solve_extensive_form()
assert whole.get_objective_value() == close(7)
options = {{"root_solver": "{name}", "sp_solver": "{name}", "sp_solver_options": {{}}}}
results = LShapedMethod(options, names, scenario).lshaped_algorithm()
assert results.problem.lower_bound == close(7)
"""


@pytest.mark.skipif(not (find_spec("mpi4py") and find_spec("mpisppy")), reason="needs mpi-sppy")
@pytest.mark.parametrize("name", ["jsmooth", "jsmooth_persistent"])
def test_mpi_sppy_reaches_the_optimum(name):
    run_alone(L_SHAPED.format(name=name))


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
