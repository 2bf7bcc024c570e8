"""The present values of numbers, Params and expressions without free variables."""

import operator
from collections.abc import Callable
from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.common.errors import PyomoException
from pyomo.common.numeric_types import native_numeric_types, value
from pyomo.core.base.param import ParamData, ScalarParam
from pyomo.core.expr import numeric_expr as nodes

from jsmooth_pyomo.identities import Register, distinct

Vector = NDArray[np.float64]

EVALUATION_ERRORS = (ArithmeticError, TypeError, ValueError, PyomoException)

# The usual formulas, for which Pyomo's evaluator is several times slower.
_OPERATIONS: dict[type, Callable[..., Any]] = {
    nodes.NPV_NegationExpression: operator.neg,
    nodes.NPV_ProductExpression: operator.mul,
    nodes.NPV_DivisionExpression: operator.truediv,
    nodes.NPV_SumExpression: lambda *summands: sum(summands),
}
_STORED_VALUE = operator.attrgetter("_value")


class Quantities:
    """A list of them that is evaluated again and again. None stands for `absent`."""

    def __init__(self, members: list[Any], absent: float = nan) -> None:
        self.members = members
        self._params: list[Any] = []
        self._params_at: list[int] = []
        self._formulas_at: list[int] = []
        plain, formulas = [absent] * len(members), []
        for at, member in enumerate(members):
            if member is None:
                continue
            if member.__class__ in native_numeric_types:
                plain[at] = member
            elif member.__class__ is ParamData:
                self._params.append(member)
                self._params_at.append(at)
            else:
                formulas.append(member)
                self._formulas_at.append(at)
        self._plain = np.array(plain, dtype=float)
        self._formulas = distinct(formulas)
        self._which_formula = Register(self._formulas).find(formulas) if formulas else None

    def values(self) -> Vector:
        """NaN for any that cannot be evaluated; `number` tells why."""
        values = self._plain.copy()
        if self._params:
            stored = list(map(_STORED_VALUE, self._params))
            are_plain = set(map(type, stored)) <= native_numeric_types
            values[self._params_at] = stored if are_plain else list(map(or_nan, self._params))
        if self._formulas:
            evaluated = np.array(list(map(or_nan, self._formulas)))
            values[self._formulas_at] = evaluated[self._which_formula]
        return values


def number(node: Any) -> float:
    kind = node.__class__
    if kind is float or kind is int:
        return node
    try:
        return real(_evaluated(node))
    except RecursionError:
        return real(value(node))


def or_nan(node: Any) -> float:
    try:
        return number(node)
    except EVALUATION_ERRORS:
        return nan


def real(result: Any) -> float:
    if isinstance(result, complex):
        raise ValueError(f"{result} is not a real number")
    return float(result)


def _evaluated(node: Any) -> Any:
    kind = node.__class__
    if kind in native_numeric_types:
        return node
    if kind is ParamData:
        return node._value if node._value.__class__ in native_numeric_types else node()
    if operation := _OPERATIONS.get(kind):
        return operation(*map(_evaluated, node.args))
    return node() if kind is ScalarParam else value(node)
