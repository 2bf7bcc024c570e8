"""Starting points, matched to a model's rows and columns by component."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jsmooth_core import Basis, BasisStatus, Result
from jsmooth_pyomo.components import suffixes_of
from jsmooth_pyomo.identities import Places, places_among
from jsmooth_pyomo.quantities import Vector
from jsmooth_pyomo.translation import Translation

Start = Result | Vector | tuple[Vector, Vector]


@dataclass(frozen=True, eq=False)
class Solved:
    """An earlier answer. It holds its components, so no new one can take the id of one of them."""

    variables: list[Any]
    constraints: list[Any]
    result: Result


def from_last_solve(translation: Translation, last: Solved | None) -> Start | None:
    """None if the two models have no variable in common."""
    if last is None:
        return None
    columns, rows = _places(translation, last)
    if columns.size and (columns < 0).all():
        return None
    result = last.result
    x, duals = _taken(result.x, columns, np.nan), _taken(result.duals, rows, np.nan)
    x, basis = _completed(translation, x), result.basis
    if basis is not None:
        # The core mends a basis that removals have left with too many or too few basic members.
        on_upper = abs(translation.data.upper) < abs(translation.data.lower)
        nearest_zero = np.where(on_upper, BasisStatus.UPPER, BasisStatus.LOWER)
        basis = Basis(
            _taken(basis.rows, _with_successors(rows, basis.rows.size), BasisStatus.BASIC),
            _taken(basis.columns, columns, nearest_zero),
        )
    return replace(result, x=x, duals=np.nan_to_num(duals), basis=basis)


def from_model(model: Any, translation: Translation, last: Solved | None) -> Start | None:
    """The variables' values and the dual suffix. The last solve supplies what they lack."""
    x = _finite([variable.value for variable in translation.variables])
    suffix: Any = next((suffix for name, suffix in suffixes_of(model) if name == "dual"), {})
    duals = _finite(
        [suffix.get(constraint) if suffix else None for constraint in translation.constraints]
    )
    if last is not None:
        columns, rows = _places(translation, last)
        x = np.where(np.isnan(x), _taken(last.result.x, columns, np.nan), x)
        duals = np.where(np.isnan(duals), _taken(last.result.duals, rows, np.nan), duals)
    if np.isnan(x[~translation.fixed]).all() and np.isnan(duals).all():
        return None
    x = _completed(translation, x)
    return x if np.isnan(duals).all() else (x, np.nan_to_num(duals))


def _finite(values: list[Any]) -> Vector:
    """NaN marks an unknown entry, here and below."""
    vector = np.array(values, dtype=float)
    return np.where(np.isfinite(vector), vector, np.nan)


def _places(translation: Translation, last: Solved) -> tuple[Places, Places]:
    return (
        places_among(translation.variables, last.variables),
        places_among(translation.constraints, last.constraints),
    )


def _with_successors(places: Places, known: int) -> Places:
    """As many new rows as were removed are most likely the same ones, built again."""
    is_new = places < 0
    is_gone = np.ones(known, dtype=bool)
    is_gone[places[~is_new]] = False
    if np.count_nonzero(is_new) == np.count_nonzero(is_gone):
        places = places.copy()
        places[is_new] = np.flatnonzero(is_gone)
    return places


def _taken(values: Any, places: Places, otherwise: Any) -> Any:
    return np.where(places < 0, otherwise, np.append(values, 0)[places])


def _completed(translation: Translation, x: Vector) -> Vector:
    """A new column starts at its bound nearest zero."""
    data = translation.data
    nearest_zero = np.nan_to_num(np.clip(0.0, data.lower, data.upper), posinf=0, neginf=0)
    return np.where(np.isnan(x) | translation.fixed, nearest_zero, x)
