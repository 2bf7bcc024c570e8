"""Pyomo's visitors, corrected where their answers depend on order rather than on the model."""

from typing import Any

from pyomo.core.expr.numeric_expr import DivisionExpression
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.quadratic import QuadraticRepnVisitor
from pyomo.repn.util import ExprType, InvalidNumber

Node = tuple[Any, Any]
"""An `ExprType`, with a number if it is constant and otherwise a `LinearRepn`."""


class Visitor(LinearRepnVisitor):
    """`var_map` holds the free variables met so far, by id."""

    def __init__(self) -> None:
        super().__init__({}, var_recorder=_Recorder())

    def beforeChild(self, node: Any, child: Any, child_idx: int) -> tuple[bool, Node | None]:
        # Pyomo picks one handler per class for the whole process, from the first comparison that
        # it meets. If that one has only Params, it raises, and then takes every later comparison
        # for a constant, even one of free variables.
        if isinstance(child, RelationalExpression):
            return True, None
        descend, result = super().beforeChild(node, child, child_idx)
        return descend, result if descend else _simplified(result)

    def exitNode(self, node: Any, data: Any) -> Node:
        # Pyomo takes 0 * (1 / y) for zero, but 0 / y for nonlinear.
        if node.__class__ is DivisionExpression and _is_zero_over_variable(*data):
            return ExprType.CONSTANT, 0
        try:
            return _simplified(super().exitNode(node, data))
        except AttributeError as error:
            # Pyomo can trip over its own stand-in for NaN, when it builds a nonlinear term.
            if isinstance(error.obj, InvalidNumber):
                raise ValueError("a part of it is not a number") from None
            raise


class QuadraticVisitor(Visitor, QuadraticRepnVisitor):
    """Its forms have products of two variables as well."""


def _is_zero_over_variable(dividend: Node, divisor: Node) -> bool:
    return dividend == (ExprType.CONSTANT, 0) and divisor[0] is not ExprType.CONSTANT


def _simplified(result: Node) -> Node:
    """Pyomo drops zero terms only at the end, so to it (0 * x) * y would be nonlinear."""
    kind, form = result
    if kind in (ExprType.LINEAR, ExprType.GENERAL):
        if form.multiplier == 0:
            return ExprType.CONSTANT, 0
        is_linear = form.nonlinear is None and not getattr(form, "quadratic", None)
        if is_linear and all(entry == 0 for entry in form.linear.values()):
            return ExprType.CONSTANT, form.multiplier * form.constant
    return result


class _Recorder:
    """Where Pyomo's visitor notes the variables that it meets."""

    def __init__(self) -> None:
        self.var_map: dict[int, Any] = {}
        self.var_order: dict[int, int] = {}

    def add(self, variable: Any) -> None:
        self.var_map[id(variable)] = variable
        self.var_order.setdefault(id(variable), len(self.var_order))
