"""Matrices from linear sums, for libraries that keep a mapping from variables to coefficients."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray


def places_of(variables: Iterable[Any]) -> dict[int, int]:
    """By identity, since variables overload == and may share a name."""
    return {id(variable): place for place, variable in enumerate(variables)}


def matrix_of(sums: Sequence[Mapping[Any, float]], places: Mapping[int, int]) -> sp.csr_array:
    """A row for each sum."""
    starts = np.cumsum([0, *map(len, sums)])
    variables = chain.from_iterable(terms.keys() for terms in sums)
    columns = np.fromiter(map(places.__getitem__, map(id, variables)), np.intp, starts[-1])
    values = np.fromiter(chain.from_iterable(terms.values() for terms in sums), float, starts[-1])
    return sp.csr_array((values, columns, starts), shape=(len(sums), len(places)))


def vector_of(terms: Mapping[Any, float], places: Mapping[int, int]) -> NDArray[np.float64]:
    vector = np.zeros(len(places))
    vector[[places[id(variable)] for variable in terms]] = list(terms.values())
    return vector


def bounds_of(values: Iterable[Any], absent: float) -> NDArray[np.float64]:
    return np.array([absent if value is None else value for value in values], float)
