"""Reads the bounds of Pyomo variables, and refuses those that are not continuous."""

from collections.abc import Callable
from itertools import compress
from math import inf, isfinite, nan
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.var import VarData

from jsmooth_pyomo.errors import NotAnLPError, logger
from jsmooth_pyomo.expressions import number

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]


def ids_of(components: list[Any]) -> NDArray[np.uint64]:
    """Variables cannot be hashed or compared, so they are known by their ids."""
    return np.fromiter(map(id, components), np.uint64, len(components))


def column_bounds(variables: list[Any], tolerance: float) -> tuple[Vector, Vector, Mask]:
    """Lower bounds, upper bounds, and which variables are fixed."""
    fixed = _fixed(variables)
    lower, upper, continuous = _declared_bounds(variables)
    if (discrete := np.flatnonzero(~continuous & ~fixed)).size:
        raise NotAnLPError(
            f"jsmooth solves linear programs only, but variable {variables[discrete[0]].name!r} "
            "is integer or otherwise not continuous; fix it, or relax the model with "
            "TransformationFactory('core.relax_integer_vars')"
        )
    if (unreadable := np.flatnonzero((np.isnan(lower) | np.isnan(upper)) & ~fixed)).size:
        raise ValueError(
            f"a bound of variable {variables[unreadable[0]].name!r} is not a number; "
            "is it NaN, or does it depend on a Param without a value?"
        )
    pinned = list(compress(variables, fixed.tolist()))
    values = np.array([_fixed_value(variable) for variable in pinned], dtype=float)
    excess = np.fmax(lower[fixed] - values, values - upper[fixed])
    if (outside := np.flatnonzero(excess > tolerance * (1 + abs(values)))).size:
        logger.warning(
            "jsmooth: variable %r is fixed outside its bounds (%d in all); fixed values prevail",
            pinned[outside[0]].name,
            outside.size,
        )
    lower[fixed] = upper[fixed] = values
    return lower, upper, fixed


def have_crossed_bounds(variables: list[Any]) -> Mask:
    lower, upper, _ = _declared_bounds(variables)
    return (lower > upper) & ~_fixed(variables)


def _fixed(variables: list[Any]) -> Mask:
    return np.fromiter(map(attrgetter("fixed"), variables), bool, len(variables))


def _fixed_value(variable: Any) -> float:
    if variable.value is None or not isfinite(variable.value):
        raise ValueError(
            f"variable {variable.name!r} is fixed, but its value is {variable.value}; "
            "give it a finite value or unfix it"
        )
    return variable.value


def _declared_bounds(variables: list[Any]) -> tuple[Vector, Vector, Mask]:
    """The bounds, with NaN for any that cannot be evaluated, and which variables are continuous."""
    if not all(issubclass(kind, VarData) for kind in set(map(type, variables))):
        return (
            _evaluated(variables, attrgetter("lower"), -inf),
            _evaluated(variables, attrgetter("upper"), inf),
            np.array([variable.is_continuous() for variable in variables], dtype=bool),
        )
    # The public `bounds` would question the domain once per variable, which is slow.
    domains = list(map(attrgetter("_domain"), variables))
    _, first, which = np.unique(ids_of(domains), return_index=True, return_inverse=True)
    limits = [domains[index].bounds() for index in first]
    return (
        np.maximum(
            _evaluated(variables, attrgetter("_lb"), -inf),
            _evaluated(limits, itemgetter(0), -inf)[which],
        ),
        np.minimum(
            _evaluated(variables, attrgetter("_ub"), inf),
            _evaluated(limits, itemgetter(1), inf)[which],
        ),
        np.array([variables[index].is_continuous() for index in first], dtype=bool)[which],
    )


def _evaluated(owners: list[Any], bound_of: Callable[[Any], Any], absent: float) -> Vector:
    bounds = map(bound_of, owners)
    return np.array([absent if bound is None else _or_nan(bound) for bound in bounds], dtype=float)


def _or_nan(bound: Any) -> float:
    """A fixed or unused variable's bounds may well depend on Params that have no value yet."""
    if bound.__class__ is float or bound.__class__ is int:
        return bound
    try:
        return number(bound)
    except (ArithmeticError, TypeError, ValueError):
        return nan
