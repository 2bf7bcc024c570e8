"""From CVXPY's compiled data to the arguments of a Problem, and a starting point."""

from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import Any

import cvxpy.settings as keys
import numpy as np
from numpy.typing import NDArray


def to_arrays(data: dict[str, Any]) -> dict[str, Any]:
    """CVXPY minimises c'x + x'Px/2, with Ax = b in the first rows and Ax <= b in the rest."""
    row_lower = np.array(data[keys.B], dtype=float)
    row_lower[data[keys.DIMS].zero :] = -np.inf
    lower, upper = data[keys.LOWER_BOUNDS], data[keys.UPPER_BOUNDS]
    return {
        "c": data[keys.C],
        "A": data[keys.A],
        "row_lower": row_lower,
        "row_upper": data[keys.B],
        "lower": -np.inf if lower is None else lower,
        "upper": np.inf if upper is None else upper,
        "offset": data[keys.OFFSET],
        "Q": data.get(keys.P),
    }


def to_names(data: dict[str, Any]) -> "tuple[_EntryNames | None, _EntryNames | None]":
    """Of the rows and the columns.

    Only names may come from the compiled program: all the data of a model share it, and it holds
    the latest values of the Parameters.
    """
    program = data.get(keys.PARAM_PROB)
    constraints, variables = (program.constraints, program.variables) if program else ([], [])
    rows, columns = data[keys.A].shape
    return (
        _names(constraints, rows, _constraint_name),
        _names(variables, columns, methodcaller("name")),
    )


def values_set_by_user(program: Any) -> NDArray[np.float64] | None:
    """The variables' values, with zero where one has none; None if none has any."""
    values = np.full(program.x.size, np.nan)
    for variable in program.variables:
        if variable.value is not None:
            first = program.var_id_to_col[variable.id]
            values[first : first + variable.size] = np.ravel(variable.value, order="F")
    known = np.isfinite(values)
    return np.where(known, values, 0.0) if known.any() else None


def _constraint_name(constraint: Any) -> str:
    """Compiling drops a constraint's label and rewrites its text, but keeps its id."""
    return f"constraint{constraint.id}"


def _names(arrays: list[Any], size: int, name_of: Callable[[Any], str]) -> "_EntryNames | None":
    """None if the user has added to the data or removed from them, so that names do not fit."""
    fits = sum(array.size for array in arrays) == size
    return _EntryNames(arrays, size, name_of) if fits else None


class _EntryNames(Sequence[str]):
    """Names such as `x[2, 0]` for the entries of stacked arrays, made only when asked for."""

    def __init__(self, arrays: list[Any], size: int, name_of: Callable[[Any], str]) -> None:
        self._arrays, self._size, self._name_of = arrays, size, name_of

    def follow(self, other: "_EntryNames") -> None:
        """A model that is compiled again gets new auxiliary variables and constraints."""
        self._arrays = other._arrays

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, position: Any) -> Any:
        position = range(self._size)[position]
        for array in self._arrays:
            if position < array.size:
                break
            position -= array.size
        if not array.shape:
            return self._name_of(array)
        index = np.unravel_index(position, array.shape, order="F")
        return f"{self._name_of(array)}[{', '.join(map(str, index))}]"
