"""Hands a Solver only what has changed, since libraries do not say.

The core keeps its factors while it is not given a matrix, and its basis while rows are only
appended.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from jsmooth_core import Solver

# Whether a huge bound counts as infinite depends on the other one, so they go in pairs.
_GROUPS = (("c",), ("A",), ("row_lower", "row_upper"), ("lower", "upper"), ("offset",), ("Q",))


class Data(NamedTuple):
    """The arguments of a Problem, not yet checked. Once handed over, they must not change."""

    c: NDArray[np.float64]
    A: sp.csr_array
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    offset: float
    maximize: bool
    Q: sp.csc_array | None


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments for `Solver.update` that lead from one set of data to the other."""
    groups = (group for group in _GROUPS if not all(_equal(new[n], old[n]) for n in group))
    return {name: new[name] for group in groups for name in group}


def changed_in_place(
    solver: Solver, old: Data, new: Data, names_from: Callable[[int], Sequence[str]]
) -> bool:
    """For data with the same columns, and perhaps more rows, whose names are asked for.

    False if that cannot be done, or if the data are faulty: a new Problem names the fault.
    """
    if old.maximize != new.maximize or new.Q is None and old.Q is not None:
        return False
    height, top = old.row_lower.size, new
    if grown := new.row_lower.size > height:
        A = old.A if _is_top_of(old.A, new.A) else new.A[:height]
        top = new._replace(A=A, row_lower=new.row_lower[:height], row_upper=new.row_upper[:height])
    try:
        if changes := differences(old._asdict(), top._asdict()):
            solver.update(**changes)
        if grown:
            sides = new.row_lower[height:], new.row_upper[height:]
            solver.add_rows(_rows_from(new.A, height), *sides, names=names_from(height))
    except ValueError:
        return False
    return True


def _equal(new: Any, old: Any) -> bool:
    if new is old:
        return True
    if not (sp.issparse(new) or sp.issparse(old)):
        return np.array_equal(new, old)
    if type(new) is not type(old) or new.format not in ("csc", "csr"):
        return False
    return new.shape == old.shape and _is_top_of(old, new)


def _is_top_of(top: Any, whole: Any) -> bool:
    """For two compressed matrices. Of the same shape, they are then equal."""
    parts = (top.indptr, whole.indptr), (top.indices, whole.indices), (top.data, whole.data)
    return all(np.array_equal(part, more[: part.size]) for part, more in parts)


def _rows_from(matrix: sp.csr_array, first: int) -> sp.csc_array:
    """In the core's own form. SciPy's slicing and converting would take several times as long."""
    (height, width), begin = matrix.shape, matrix.indptr[first]
    rows = np.repeat(np.arange(height - first, dtype=np.int32), np.diff(matrix.indptr[first:]))
    columns = matrix.indices[begin:]
    order = np.argsort(columns, kind="stable")
    ends = np.searchsorted(columns[order], np.arange(width + 1)).astype(np.int32)
    parts = matrix.data[begin:][order], rows[order], ends
    return sp.csc_array(parts, shape=(height - first, width))
