"""What the reading of an expression took for granted. It stays right for as long as that holds.

Pyomo's expressions are immutable, except at three kinds of node: a named expression can get a new
body, a Param a new value, and a variable can be fixed or freed.
"""

from collections.abc import Callable
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core.expr.numeric_expr import ExternalFunctionExpression

from jsmooth_pyomo.quantities import number, or_nan

Fact = tuple[Callable[[Any, Any], bool], Any, Any]
"""A test, its subject, and what the subject was like."""


class Premises:
    __slots__ = ("facts", "inner", "used_as_numbers")

    def __init__(self) -> None:
        self.facts: list[Fact] = []
        self.inner: list[Premises] = []
        """Those of the named expressions that were substituted."""
        self.used_as_numbers: list[Any] = []
        """The fixed variables whose value went into a coefficient or a constant."""

    def value_of(self, node: Any) -> float:
        value = number(node)
        if node.__class__ not in native_types:
            self.facts.append((_has_value, node, value))
        return value

    def body_of(self, named: Any) -> Any:
        body = named.arg(0)
        self.facts.append((_has_body, named, body))
        return body

    def note_free(self, variable: Any) -> None:
        self.facts.append((_is_free, variable, None))

    def note_all_of(self, expression: Any) -> list[Any]:
        """Takes everything in the expression for granted, and returns its variables."""
        variables, pending, seen = [], [expression], {}
        while pending:
            node = pending.pop()
            if node.__class__ in native_types or id(node) in seen:
                continue
            seen[id(node)] = node
            if node.is_named_expression_type():
                pending.append(self.body_of(node))
            elif node.is_expression_type():
                if isinstance(node, ExternalFunctionExpression):
                    self.facts.append((_is_unknowable, node, None))
                pending += reversed(node.args)
            elif node.is_variable_type():
                variables.append(node)
                self.facts.append((_is_fixed_at if node.fixed else _is_free, node, node.value))
            elif not node.is_constant():
                self.facts.append((_has_value, node, or_nan(node)))
        return variables


class Audit:
    """Checks the premises of many expressions. Those that they share are checked once."""

    def __init__(self, outermost: list[Premises]) -> None:
        self._facts: list[tuple[Premises, Fact]] = []
        self._users: dict[Premises, list[Premises]] = {premises: [] for premises in outermost}
        self.used_as_numbers: list[Any] = []
        pending = list(self._users)
        while pending:
            premises = pending.pop()
            self._facts += [(premises, fact) for fact in premises.facts]
            self.used_as_numbers += premises.used_as_numbers
            for inner in premises.inner:
                if inner not in self._users:
                    pending.append(inner)
                self._users.setdefault(inner, []).append(premises)

    def broken(self) -> set[Premises]:
        pending = [owner for owner, (holds, subject, was) in self._facts if not holds(subject, was)]
        broken: set[Premises] = set()
        while pending:
            if (premises := pending.pop()) not in broken:
                broken.add(premises)
                pending += self._users[premises]
        return broken


def _has_value(node: Any, value: float) -> bool:
    return or_nan(node) == value


def _has_body(named: Any, body: Any) -> bool:
    return named.arg(0) is body


def _is_fixed_at(variable: Any, value: Any) -> bool:
    return variable.fixed and variable.value == value


def _is_free(variable: Any, _: Any) -> bool:
    return not variable.fixed


def _is_unknowable(function: Any, _: Any) -> bool:
    """A function of the user's may answer differently each time."""
    return False
