"""Tells the Benders cut generators of Pyomo and mpi-sppy the sign of jsmooth's duals."""

import sys

# Each keeps a table of signs by solver name. Importing either would start MPI.
_GENERATORS = ("pyomo.contrib.benders.benders_cuts", "mpisppy.utils.lshaped_cuts")
_SIGN = -1  # Their code for a dual that is d(objective)/d(right-hand side), as glpk's is.


def declare_dual_sign(solver_name: str) -> None:
    """To those generators that the user has imported."""
    for module in map(sys.modules.get, _GENERATORS):
        getattr(module, "solver_dual_sign_convention", {}).setdefault(solver_name, _SIGN)
