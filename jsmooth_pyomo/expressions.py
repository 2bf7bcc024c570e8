"""Flattens Pyomo expressions into linear terms, and products of two variables.

Sums, scalings and named expressions, of which LPs are made, are read here, several times faster
than by Pyomo's general visitor. Whatever else turns up is left to that visitor.

A coefficient or constant made of Params is kept unevaluated, so the terms outlast a change to it.
Any other mutable thing that is met goes into the premises.
"""

from collections.abc import Iterable
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr as nodes

from jsmooth_pyomo.premises import Premises
from jsmooth_pyomo.quantities import real
from jsmooth_pyomo.visitor import QuadraticVisitor, Visitor

Scaled = tuple[Any, float]
"""An expression and the factor that multiplies it."""

_SUMS = (nodes.LinearExpression, nodes.SumExpression)
# A named expression is copied into each of its users. Beyond this many unevaluated terms for each
# variable they are evaluated, so that a long sum of Params does not multiply the size of the model.
_MOST_VARYING = 4


class NonlinearError(Exception):
    pass


class Terms:
    """Coefficients with their variables, which may repeat and may be fixed."""

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self.coefficients: list[float] = []
        self.varying: list[tuple[Any, float, Any]] = []
        """Products of a variable (None in a constant), a number and an expression of Params."""
        self.products: dict[tuple[int, int], tuple[Any, Any, float]] = {}
        """Two free variables and their coefficient, by their ids."""

    def add_product(self, first: Any, second: Any, coefficient: float) -> None:
        key = id(first), id(second)
        if key in self.products:
            coefficient += self.products[key][2]
        self.products[key] = first, second, coefficient

    def extend(self, other: "Terms", factor: float) -> None:
        self.variables += other.variables
        self.coefficients += [factor * coefficient for coefficient in other.coefficients]
        if other.varying:
            self.varying += [(variable, factor * by, node) for variable, by, node in other.varying]
        for first, second, coefficient in other.products.values():
            self.add_product(first, second, factor * coefficient)

    def mention(self, variables: Iterable[Any]) -> None:
        """Without a column a variable gets no value, and its expression could not be evaluated."""
        for variable in variables:
            if not variable.fixed:
                self.variables.append(variable)
                self.coefficients.append(0.0)

    def merge_repeats(self) -> None:
        sums = dict.fromkeys(map(id, self.variables), 0.0)
        for variable, coefficient in zip(self.variables, self.coefficients, strict=True):
            sums[id(variable)] += coefficient
        self.variables = list({id(variable): variable for variable in self.variables}.values())
        self.coefficients = list(sums.values())

    def are_mostly_params(self) -> bool:
        if len(self.varying) <= _MOST_VARYING * (len(self.variables) + 1):
            return False
        others = {id(variable) for variable, _, _ in self.varying}
        return len(self.varying) > _MOST_VARYING * (len(self.variables) + len(others))

    def evaluate_varying(self, premises: Premises) -> float:
        """Turns those terms into plain ones, and returns their constant."""
        constant = 0.0
        for variable, factor, node in self.varying:
            if variable is None:
                constant += factor * premises.value_of(node)
            else:
                self.variables.append(variable)
                self.coefficients.append(factor * premises.value_of(node))
        self.varying = []
        return constant


class Flattener:
    """Good for one reading of a model: it remembers the terms of named expressions."""

    def __init__(self) -> None:
        self._named: dict[int, tuple[Terms, float, Premises]] = {}
        self._visitor: Visitor | None = None
        self._quadratic_visitor: Visitor | None = None

    def flatten(self, expression: Any, terms: Terms, premises: Premises) -> float:
        """Append the expression's terms and return its plain constant."""
        named: list[Scaled] = []
        constant = self._walk(expression, terms, premises, named)
        if named:
            self._learn([inner for inner, _ in named])
            constant += self._substitute(named, terms, premises)
        return constant

    def _walk(
        self, expression: Any, terms: Terms, premises: Premises, named: list[Scaled]
    ) -> float:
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
                    if coefficient.__class__ is float or coefficient.__class__ is int:
                        add_variable(variable)
                        add_coefficient(factor * coefficient)
                    elif coefficient.__class__ in native_numeric_types:
                        add_variable(variable)
                        add_coefficient(factor * float(coefficient))
                    else:
                        terms.varying.append((variable, factor, coefficient))
                elif kind in _SUMS:
                    pending.append((node.args, factor))
                elif kind in native_numeric_types:
                    constant += factor * float(node)
                elif not node.is_potentially_variable():
                    terms.varying.append((None, factor, node))
                elif node.is_variable_type():
                    add_variable(node)
                    add_coefficient(factor)
                elif not factor:  # Switched off by a Param, so it need not be linear.
                    terms.mention(premises.note_all_of(node))
                elif node.is_named_expression_type():
                    named.append((node, factor))
                elif scaled := _as_scaling(node, premises):
                    pending.append(((scaled[0],), factor * scaled[1]))
                elif product := _as_product(node, premises):
                    terms.add_product(product[0], product[1], factor * product[2])
                else:
                    constant += self._visit(node, factor, terms, premises)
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
            terms, premises = Terms(), Premises()
            named: list[Scaled] = []
            constant = self._walk(premises.body_of(expression), terms, premises, named)
            if unknown := [inner for inner, _ in named if id(inner) not in self._named]:
                pending += unknown
                continue
            if named:
                constant += self._substitute(named, terms, premises)
                # Otherwise a recurrence on two earlier expressions would grow exponentially.
                terms.merge_repeats()
            if terms.are_mostly_params():
                constant += terms.evaluate_varying(premises)
                terms.merge_repeats()
            # The premises hold the expression, which keeps its id from being used again.
            self._named[id(expression)] = terms, constant, premises

    def _substitute(self, named: list[Scaled], terms: Terms, premises: Premises) -> float:
        constant = 0.0
        for expression, factor in named:
            known_terms, known_constant, known_premises = self._named[id(expression)]
            terms.extend(known_terms, factor)
            premises.inner.append(known_premises)
            constant += factor * known_constant
        return constant

    def _visit(self, node: Any, factor: float, terms: Terms, premises: Premises) -> float:
        """Products, powers and functions can be linear too, given the fixed variables."""
        visitor = self._visitor = self._visitor or Visitor()
        form = visitor.walk_expression(node)
        if form.nonlinear is not None:
            visitor = self._quadratic_visitor = self._quadratic_visitor or QuadraticVisitor()
            form = visitor.walk_expression(node)
            if form.nonlinear is not None:
                raise NonlinearError
            for keys, entry in (form.quadratic or {}).items():
                first, second = (visitor.var_map[key] for key in keys)
                terms.add_product(first, second, factor * real(entry))
        variables = premises.note_all_of(node)
        premises.used_as_numbers += [variable for variable in variables if variable.fixed]
        terms.variables += [visitor.var_map[key] for key in form.linear]
        terms.coefficients += [factor * real(entry) for entry in form.linear.values()]
        # The visitor drops those whose coefficient is zero.
        terms.mention(variable for variable in variables if id(variable) not in form.linear)
        return factor * real(form.constant)


def is_number(node: Any) -> bool:
    return node.__class__ in native_numeric_types or not node.is_potentially_variable()


def _as_scaling(node: Any, premises: Premises) -> Scaled | None:
    kind = node.__class__
    if kind is nodes.NegationExpression:
        return node.args[0], -1.0
    if kind is nodes.ProductExpression or kind is nodes.DivisionExpression:
        left, right = node.args
        if is_number(right):
            by = premises.value_of(right)
            return left, by if kind is nodes.ProductExpression else 1 / by
        if kind is nodes.ProductExpression and is_number(left):
            return right, premises.value_of(left)
    return None


def _as_product(node: Any, premises: Premises) -> tuple[Any, Any, float] | None:
    """The usual terms of a quadratic form: two free variables, and a plain coefficient."""
    if node.__class__ is nodes.ProductExpression:
        first, second = node.args
    elif node.__class__ is nodes.PowExpression and _is_plain(node.args[1]) and node.args[1] == 2:
        first = second = node.args[0]
    else:
        return None
    coefficient = 1.0
    if first.__class__ is nodes.MonomialTermExpression and first is not second:
        coefficient, first = first.args
    if not (_is_plain(coefficient) and coefficient and _is_free(first) and _is_free(second)):
        return None
    premises.note_free(first)
    premises.note_free(second)
    return first, second, float(coefficient)


def _is_plain(node: Any) -> bool:
    return node.__class__ in native_numeric_types


def _is_free(node: Any) -> bool:
    return not _is_plain(node) and node.is_variable_type() and not node.fixed
