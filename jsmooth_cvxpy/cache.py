"""Keeps a Solver in CVXPY's cache, and hands it only the arrays that have changed.

CVXPY does not say what has changed, and users may edit the compiled data in place. So the arrays
are compared with private copies of the last ones. The core keeps its factors while it is not given
a matrix.
"""

from copy import deepcopy
from typing import Any

import numpy as np
import scipy.sparse as sp

from jsmooth_core import Problem, Solver
from jsmooth_cvxpy.inputs import to_arrays, to_names

# Whether a huge bound counts as infinite depends on the other one, so they go in pairs.
_GROUPS = (("c",), ("A",), ("row_lower", "row_upper"), ("lower", "upper"), ("offset",), ("Q",))


def solver_for(data: dict[str, Any], cache: dict[str, Any], key: str) -> Solver:
    """The solver under `key`, which is made if there is none, with these data."""
    arrays, names = to_arrays(data), to_names(data)
    solver, key_of_copies = cache.get(key), f"{key} data"
    # Out of the cache until the solver has them, so that an error cannot leave the two apart.
    problem, copies = cache.pop(key_of_copies, (None, {}))
    if solver is not None and solver.problem is problem and _renamed(problem, arrays, names):
        groups = (
            group for group in _GROUPS if not all(_equal(arrays[n], copies[n]) for n in group)
        )
        changed = {name: arrays[name] for group in groups for name in group}
        if changed:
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


def _equal(new: Any, old: Any) -> bool:
    if not (sp.issparse(new) or sp.issparse(old)):
        return np.array_equal(new, old)
    if type(new) is not type(old) or new.format not in ("csc", "csr"):
        return False
    parts = (new.data, old.data), (new.indices, old.indices), (new.indptr, old.indptr)
    return all(np.array_equal(*pair) for pair in parts)
