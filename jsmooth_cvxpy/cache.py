"""Keeps a Solver in CVXPY's cache, and hands it only the arrays that have changed.

CVXPY does not say what has changed, and users may edit the compiled data in place. So the arrays
are compared with private copies of the last ones.
"""

from copy import deepcopy
from typing import Any

from jsmooth_core import Problem, Solver
from jsmooth_cvxpy.inputs import to_arrays, to_names
from jsmooth_frontend.changes import differences


def solver_for(data: dict[str, Any], cache: dict[str, Any], key: str) -> Solver:
    """The solver under `key`, which is made if there is none, with these data."""
    arrays, names = to_arrays(data), to_names(data)
    solver, key_of_copies = cache.get(key), f"{key} data"
    # Out of the cache until the solver has them, so that an error cannot leave the two apart.
    problem, copies = cache.pop(key_of_copies, (None, {}))
    if solver is not None and solver.problem is problem and _renamed(problem, arrays, names):
        if changed := differences(copies, arrays):
            solver.update(**_with_symmetric_part(changed))
    else:
        changed, (rows, columns) = arrays, names
        problem = Problem(**_with_symmetric_part(arrays), row_names=rows, column_names=columns)
        if solver is None:
            solver = cache[key] = Solver(problem)
        else:
            solver.replace(problem)
    copies |= {name: deepcopy(array) for name, array in changed.items()}
    cache[key_of_copies] = solver.problem, copies
    return solver


def _with_symmetric_part(arrays: dict[str, Any]) -> dict[str, Any]:
    """CVXPY lets a quadratic form be further from symmetric than the core does."""
    Q = arrays.get("Q")
    return arrays if Q is None else arrays | {"Q": (Q + Q.T) / 2}


def _renamed(problem: Problem, arrays: dict[str, Any], names: tuple[Any, Any]) -> bool:
    """False, with nothing done, if the problem cannot take these arrays and names."""
    pairs: list[Any] = [(problem.row_names, names[0]), (problem.column_names, names[1])]
    if problem.A.shape != arrays["A"].shape or any(type(a) is not type(b) for a, b in pairs):
        return False
    for old, new in pairs:
        if old is not None:
            old.follow(new)
    # `update` would take None for no change.
    return arrays["c"] is not None and (arrays["Q"] is not None or problem.Q is None)
