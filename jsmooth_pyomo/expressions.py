"""Flattens Pyomo expressions into linear terms.

Sums, scalings and named expressions, of which LPs are made, are read here, several times faster
than by Pyomo's general visitor. Whatever else turns up is left to that visitor.
"""

from collections.abc import Iterable
from typing import Any

from pyomo.common.numeric_types import native_numeric_types, value
from pyomo.core.base.param import ParamData, ScalarParam
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.visitor import identify_variables

from jsmooth_pyomo.visitor import Visitor

Scaled = tuple[Any, float]
"""An expression and the factor that multiplies it."""

_SUMS = (nodes.LinearExpression, nodes.SumExpression)


class NonlinearError(Exception):
    pass


class Terms:
    """Coefficients with their variables, which may repeat and may be fixed."""

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self.coefficients: list[float] = []

    def extend(self, other: "Terms", factor: float) -> None:
        self.variables += other.variables
        self.coefficients += [factor * coefficient for coefficient in other.coefficients]

    def mention(self, variables: Iterable[Any]) -> None:
        """Without a column a variable gets no value, and its expression could not be evaluated."""
        for variable in variables:
            self.variables.append(variable)
            self.coefficients.append(0.0)

    def merge_repeats(self) -> None:
        sums = dict.fromkeys(map(id, self.variables), 0.0)
        for variable, coefficient in zip(self.variables, self.coefficients, strict=True):
            sums[id(variable)] += coefficient
        self.variables = list({id(variable): variable for variable in self.variables}.values())
        self.coefficients = list(sums.values())


class Flattener:
    """Good for one reading of a model: it remembers the values of named expressions."""

    def __init__(self) -> None:
        self._named: dict[int, tuple[Terms, float, Any]] = {}
        self._visitor = Visitor()
        self._visited: list[Any] = []

    def flatten(self, expression: Any, terms: Terms) -> float:
        """Append the expression's terms and return its constant."""
        named: list[Scaled] = []
        constant = self._walk(expression, terms, named)
        if named:
            self._learn([inner for inner, _ in named])
            constant += self._substitute(named, terms)
        return constant

    def variables_visited(self) -> Iterable[Any]:
        """The free ones that Pyomo's visitor met. It drops those whose coefficient is zero."""
        return self._visitor.var_map.values()

    def variables_used_as_numbers(self) -> list[Any]:
        """The fixed variables whose value went into a coefficient or a constant."""
        found = (identify_variables(expression) for expression in self._visited)
        return [variable for variables in found for variable in variables if variable.fixed]

    def _walk(self, expression: Any, terms: Terms, named: list[Scaled]) -> float:
        """Like `flatten`, but named expressions are only listed. Depth is no limit."""
        add_variable, add_coefficient = terms.variables.append, terms.coefficients.append
        constant = 0.0
        pending: list[Scaled] = [((expression,), 1.0)]
        while pending:
            summands, factor = pending.pop()
            for node in summands:
                kind = node.__class__
                if kind is VarData:
                    add_variable(node)
                    add_coefficient(factor)
                elif kind is nodes.MonomialTermExpression:
                    coefficient, variable = node.args
                    add_variable(variable)
                    is_plain = coefficient.__class__ is float or coefficient.__class__ is int
                    add_coefficient(factor * (coefficient if is_plain else number(coefficient)))
                elif kind in _SUMS:
                    pending.append((node.args, factor))
                elif _is_number(node):
                    constant += factor * number(node)
                elif node.is_variable_type():
                    add_variable(node)
                    add_coefficient(factor)
                elif not factor:  # Switched off by a Param, so it need not be linear.
                    terms.mention(identify_variables(node, include_fixed=False))
                elif node.is_named_expression_type():
                    named.append((node, factor))
                elif scaled := _as_scaling(node):
                    pending.append(((scaled[0],), factor * scaled[1]))
                else:
                    constant += self._visit(node, factor, terms)
        return constant

    def _learn(self, pending: list[Any]) -> None:
        """Flatten each named expression once, inner ones first."""
        while pending:
            expression = pending[-1]
            if id(expression) in self._named:
                pending.pop()
                continue
            if expression.expr is None:
                raise ValueError(f"expression {expression.name!r} is empty")
            terms = Terms()
            named: list[Scaled] = []
            constant = self._walk(expression.expr, terms, named)
            if unknown := [inner for inner, _ in named if id(inner) not in self._named]:
                pending += unknown
                continue
            if named:
                constant += self._substitute(named, terms)
                # Otherwise a recurrence on two earlier expressions would grow exponentially.
                terms.merge_repeats()
            # Holding the expression keeps its id from being used again.
            self._named[id(expression)] = terms, constant, expression

    def _substitute(self, named: list[Scaled], terms: Terms) -> float:
        constant = 0.0
        for expression, factor in named:
            known_terms, known_constant, _ = self._named[id(expression)]
            terms.extend(known_terms, factor)
            constant += factor * known_constant
        return constant

    def _visit(self, node: Any, factor: float, terms: Terms) -> float:
        """Products, powers and functions can be linear too, given the fixed variables."""
        form = self._visitor.walk_expression(node)
        if form.nonlinear is not None:
            raise NonlinearError
        self._visited.append(node)
        terms.variables += [self._visitor.var_map[key] for key in form.linear]
        terms.coefficients += [factor * _real(entry) for entry in form.linear.values()]
        return factor * _real(form.constant)


def number(node: Any) -> float:
    """The present value of a number, a Param or an expression without free variables."""
    kind = node.__class__
    if kind is float or kind is int:
        return node
    if kind in native_numeric_types:
        return float(node)
    return _real(node() if kind is ParamData or kind is ScalarParam else value(node))


def _real(result: Any) -> float:
    if isinstance(result, complex):
        raise ValueError(f"{result} is not a real number")
    return float(result)


def _is_number(node: Any) -> bool:
    return node.__class__ in native_numeric_types or not node.is_potentially_variable()


def _as_scaling(node: Any) -> Scaled | None:
    kind = node.__class__
    if kind is nodes.NegationExpression:
        return node.args[0], -1.0
    if kind is nodes.ProductExpression or kind is nodes.DivisionExpression:
        left, right = node.args
        if _is_number(right):
            return left, number(right) if kind is nodes.ProductExpression else 1 / number(right)
        if kind is nodes.ProductExpression and _is_number(left):
            return right, number(left)
    return None
