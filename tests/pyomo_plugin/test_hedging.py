"""mpi-sppy's progressive hedging, whose subproblems have a quadratic proximal term."""

from importlib.util import find_spec

import pytest

from tests.pyomo_plugin.models import run_alone

# A newsvendor buys at 1 and sells at 3. Demand is 2, 5, 7 or 9, so the best order is 7.
NEWSVENDOR = """
import pyomo.environ as pyo
from mpisppy.opt.ph import PH
from mpisppy.utils.sputils import attach_root_node
from tests.pyomo_plugin.models import approx

def scenario(name):
    m = pyo.ConcreteModel(name)
    m.order, m.sold = pyo.Var(bounds=(0, 20)), pyo.Var(bounds=(0, int(name[-1])))
    m.stock = pyo.Constraint(expr=m.sold <= m.order)
    m.cost = pyo.Objective(expr=m.order - 3 * m.sold)
    attach_root_node(m, m.order, [m.order])
    m._mpisppy_probability = 1 / 4
    return m

options = dict(solver_name="{name}", PHIterLimit=100, defaultPHrho=1, convthresh=0)
options |= dict(verbose=False, display_progress=False, display_timing=False)
options |= dict(iter0_solver_options=dict(), iterk_solver_options=dict())
hedging = PH(options, ["demand2", "demand5", "demand7", "demand9"], scenario)
hedging.ph_main()
assert [m.order.value for m in hedging.local_scenarios.values()] == approx([7] * 4, abs=1e-4)
"""


@pytest.mark.skipif(not (find_spec("mpi4py") and find_spec("mpisppy")), reason="needs mpi-sppy")
@pytest.mark.parametrize("name", ["jsmooth", "jsmooth_persistent"])
def test_the_scenarios_agree_on_the_best_order(name):
    run_alone(NEWSVENDOR.format(name=name))
