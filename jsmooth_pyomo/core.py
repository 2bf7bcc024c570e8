"""Keeps one core Solver in step with a model, and hands it only what has changed.

The core keeps its factors while it is not given a matrix, and its basis while rows are only
appended. After any other change of shape, the last solution is matched to the model by component.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from jsmooth_core import Options, Result, Solver, Status
from jsmooth_pyomo import starts
from jsmooth_pyomo.identities import begins_with, same
from jsmooth_pyomo.loader import WITHOUT_SOLUTION
from jsmooth_pyomo.translation import Data, Translation


class _Held(NamedTuple):
    """What the core has now."""

    constraints: list[Any]
    variables: list[Any]
    data: Data
    knows_the_last_solution: bool


class Core:
    def __init__(self) -> None:
        self._solver: Solver | None = None
        self._held: _Held | None = None
        self._last: starts.Solved | None = None

    def move_to(self, translation: Translation) -> None:
        held, self._held = self._held, None  # An error may come between two changes.
        knows = False
        if self._solver is None:
            self._solver = Solver(translation.problem)
        elif held is not None and _changed_in_place(self._solver, held, translation):
            translation.problem, knows = self._solver.problem, held.knows_the_last_solution
        else:
            self._solver.replace(translation.problem)
        self._held = _Held(translation.constraints, translation.variables, translation.data, knows)

    def solve(
        self,
        model: Any,
        translation: Translation,
        warmstart: bool | None,
        options: Options,
        log: Any,
    ) -> Result:
        """The translation is the one last moved to."""
        solver, held = self._solver, self._held
        assert solver is not None and held is not None
        start, resume = None, warmstart is None and held.knows_the_last_solution
        if warmstart:
            start = starts.from_model(model, translation, self._last)
        elif warmstart is None and not resume:
            start = starts.from_last_solve(translation, self._last)
        result = solver.solve(start, warm_start=resume, **vars(options) | {"verbose": log})
        if result.status not in WITHOUT_SOLUTION:
            made_progress = result.status is Status.OPTIMAL or result.iterations > 0
            if made_progress:
                self._last = starts.Solved(translation.variables, translation.constraints, result)
            # Short of an optimum, the core keeps an earlier basis, which may be another model's.
            knows = result.status is Status.OPTIMAL or made_progress and resume
            self._held = held._replace(knows_the_last_solution=knows)
        return result


def _changed_in_place(solver: Solver, held: _Held, translation: Translation) -> bool:
    """False if that cannot be done, or if the data are faulty: a new Problem names the fault."""
    old, new, height = held.data, translation.data, len(held.constraints)
    if old.maximize != new.maximize or not same(translation.variables, held.variables):
        return False
    if not begins_with(translation.constraints, held.constraints):
        return False
    changes: dict[str, Any] = {} if old.offset == new.offset else {"offset": new.offset}
    if not np.array_equal(old.c, new.c):
        changes["c"] = new.c
    if new.Q is None and old.Q is not None:
        return False
    if new.Q is not None and (old.Q is None or not _is_top_of(old.Q, new.Q)):
        changes["Q"] = new.Q
    # Whether a huge bound counts as infinite depends on the other one, so they go in pairs.
    if not (np.array_equal(old.lower, new.lower) and np.array_equal(old.upper, new.upper)):
        changes |= {"lower": new.lower, "upper": new.upper}
    lower, upper = new.row_lower[:height], new.row_upper[:height]
    if not (np.array_equal(old.row_lower, lower) and np.array_equal(old.row_upper, upper)):
        changes |= {"row_lower": lower, "row_upper": upper}
    grown = len(translation.constraints) > height
    if not _is_top_of(old.A, new.A):
        changes["A"] = new.A[:height] if grown else new.A
    try:
        if changes:
            solver.update(**changes)
        if grown:
            sides = new.row_lower[height:], new.row_upper[height:]
            solver.add_rows(_rows_from(new.A, height), *sides, names=translation.row_names(height))
    except ValueError:
        return False
    return True


def _is_top_of(top: Any, whole: Any) -> bool:
    """For two compressed matrices. Of the same shape, they are then equal."""
    parts = (top.indptr, whole.indptr), (top.indices, whole.indices), (top.data, whole.data)
    return top is whole or all(np.array_equal(part, more[: part.size]) for part, more in parts)


def _rows_from(matrix: sp.csr_array, first: int) -> sp.csc_array:
    """In the core's own form. SciPy's slicing and converting would take several times as long."""
    (height, width), begin = matrix.shape, matrix.indptr[first]
    rows = np.repeat(np.arange(height - first, dtype=np.int32), np.diff(matrix.indptr[first:]))
    columns = matrix.indices[begin:]
    order = np.argsort(columns, kind="stable")
    ends = np.searchsorted(columns[order], np.arange(width + 1)).astype(np.int32)
    parts = matrix.data[begin:][order], rows[order], ends
    return sp.csc_array(parts, shape=(height - first, width))
