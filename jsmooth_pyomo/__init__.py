"""Importing this package registers the solver `jsmooth` with both of Pyomo's factories."""

try:
    from pyomo.contrib.solver.common.factory import SolverFactory as _NewFactory
    from pyomo.opt import SolverFactory as _ClassicFactory
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "jsmooth_pyomo needs Pyomo 6.9.3 or later: pip install 'jsmooth[pyomo]'", name=error.name
    ) from error

from jsmooth_pyomo.classic import ClassicJsmooth
from jsmooth_pyomo.infeasibility import conflict
from jsmooth_pyomo.solver import Jsmooth

__all__ = ["ClassicJsmooth", "Jsmooth", "conflict"]

_SUMMARY = "Linear programming by Jacobian smoothing"
# The new factory also puts a stock wrapper in the classic one, so ours must come second.
_NewFactory.register("jsmooth", doc=_SUMMARY)(Jsmooth)
_ClassicFactory.register("jsmooth", doc=_SUMMARY)(ClassicJsmooth)
