"""Reads a Pyomo model, as it is now, into a Problem."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from math import inf, isfinite
from typing import Any, NoReturn

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from pyomo.common.errors import PyomoException
from pyomo.core import maximize
from pyomo.core.base.constraint import ConstraintData

from jsmooth_core import Problem
from jsmooth_pyomo.components import active_components, distinct
from jsmooth_pyomo.errors import NotAnLPError, shown
from jsmooth_pyomo.expressions import Flattener, NonlinearError, Terms, number
from jsmooth_pyomo.variables import Mask, Vector, column_bounds, have_crossed_bounds, ids_of

_READING_ERRORS = (NonlinearError, ArithmeticError, TypeError, ValueError, PyomoException)
_ROUNDING = 1e-14  # What a sum may lose, relative to the sizes of its terms.


@dataclass(frozen=True, eq=False)
class Translation:
    """A row for each active constraint, and a column for each variable in use, fixed or not."""

    problem: Problem
    objective: Any | None
    constraints: list[Any]
    variables: list[Any]
    fixed: Mask
    has_reduced_cost: Mask
    """False for a fixed variable that also acts as a coefficient, which its column omits."""
    sides: tuple[Vector, Vector]
    """The rows' own sides; those in `problem` omit the constant rows that hold."""
    constants: Vector
    """The constant of each constraint's body, which was subtracted from its sides."""


def translate(model: Any, tolerance: float) -> Translation:
    components = active_components(model)
    objective, constraints = components.objective, components.constraints
    flattener, terms = Flattener(), Terms()
    ends, sides, constants = _read_rows(constraints, flattener, terms)
    offset = _read_objective(objective, flattener, terms)
    terms.mention(flattener.variables_visited())

    variables, columns = _number_columns(components.variables, terms.variables)
    lower, upper, fixed = column_bounds(variables, tolerance)
    costs, matrix = _assemble(terms.coefficients, columns, ends, len(variables))
    problem = Problem(
        costs,
        matrix,
        *_without_satisfied_constant_rows(matrix, sides, lower, fixed, tolerance),
        lower,
        upper,
        offset,
        maximize=objective is not None and objective.sense == maximize,
        row_names=_Names(constraints),
        column_names=_Names(variables),
    )
    has_reduced_cost = np.ones_like(fixed)
    if fixed.any() and (as_numbers := flattener.variables_used_as_numbers()):
        has_reduced_cost = np.isin(ids_of(variables), ids_of(as_numbers), invert=True)
    return Translation(
        problem, objective, constraints, variables, fixed, has_reduced_cost, sides, constants
    )


class _Names(Sequence[str]):
    """Pyomo builds a name anew at each request, so only those that a message needs are asked."""

    def __init__(self, components: list[Any]) -> None:
        self._components = components

    def __len__(self) -> int:
        return len(self._components)

    def __getitem__(self, index: Any) -> Any:
        return str(self._components[index].name)


def _read_rows(
    constraints: list[Any], flattener: Flattener, terms: Terms
) -> tuple[list[int], tuple[Vector, Vector], Vector]:
    """Where each row's terms end, its sides less its constant, and that constant."""
    ends, lowers, uppers, constants = [0], [], [], []
    for constraint in constraints:
        try:
            lower, body, upper = _bounded_form(constraint)
            constant = 0.0 if body is None else flattener.flatten(body, terms)
            lower = -inf if lower is None else number(lower)
            upper = inf if upper is None else number(upper)
            # An absent side stays absent, even beside an infinite constant.
            lowers.append(lower if lower == -inf else lower - constant)
            uppers.append(upper if upper == inf else upper - constant)
        except _READING_ERRORS as error:
            _refuse(f"constraint {constraint.name!r}", error)
        ends.append(len(terms.variables))
        constants.append(constant)
    sides = np.array(lowers, dtype=float), np.array(uppers, dtype=float)
    return ends, sides, np.array(constants, dtype=float)


def _bounded_form(constraint: Any) -> tuple[Any, Any, Any]:
    if constraint.__class__ is ConstraintData:
        return constraint.to_bounded_expression()
    if hasattr(constraint, "template_expr"):
        _ = constraint.expr  # Makes Pyomo expand the template for this index.
    elif constraint._linear_canonical_form:
        return constraint.lower, constraint.body, constraint.upper
    return constraint.to_bounded_expression()


def _read_objective(objective: Any | None, flattener: Flattener, terms: Terms) -> float:
    if objective is None or objective.expr is None:
        return 0.0
    try:
        offset = flattener.flatten(objective.expr, terms)
        if not isfinite(offset):
            raise ValueError(f"its constant term is {offset}")
    except _READING_ERRORS as error:
        _refuse(f"objective {objective.name!r}", error)
    return offset


def _refuse(place: str, error: Exception) -> NoReturn:
    if isinstance(error, NonlinearError):
        refusal = f"jsmooth solves linear programs only, but {place} is nonlinear"
        raise NotAnLPError(refusal) from None
    # Pyomo's text has names as they were typed, and a traceback would print it as the cause.
    reason = shown(re.sub("[\n\t ]+", " ", str(error)))
    cause = error if str(error).isprintable() else None
    raise ValueError(f"cannot evaluate {place}: {reason}") from cause


def _number_columns(
    declared: list[Any], occurrences: list[Any]
) -> tuple[list[Any], NDArray[np.intp]]:
    """The variables that need a column, in the order declared, and each occurrence's column."""
    wanted, known = ids_of(occurrences), ids_of(declared)
    places = _places(wanted, known)
    if (places < 0).any():  # Variables of another block, or of one that is deactivated.
        declared = declared + distinct(list(compress(occurrences, (places < 0).tolist())))
        places = _places(wanted, ids_of(declared))
    needed = np.zeros(len(declared), dtype=bool)
    needed[places] = True
    # Crossed bounds make the model infeasible even if no expression has the variable.
    needed[~needed] = have_crossed_bounds(list(compress(declared, (~needed).tolist())))
    return list(compress(declared, needed.tolist())), np.cumsum(needed)[places] - 1


def _places(wanted: NDArray[np.uint64], known: NDArray[np.uint64]) -> NDArray[np.intp]:
    """Where each wanted id is among the known ones, or -1. Faster than a dictionary."""
    if not known.size:
        return np.full(wanted.size, -1)
    order = np.argsort(known, kind="stable")
    places = order.take(np.searchsorted(known[order], wanted), mode="clip")
    return np.where(known[places] == wanted, places, -1)


def _assemble(
    coefficients: list[float], columns: NDArray[np.intp], ends: list[int], width: int
) -> tuple[Vector, sp.csr_array]:
    """The costs and the matrix. The objective's terms come after those of the last row."""
    entries, split = np.array(coefficients, dtype=float), ends[-1]
    matrix = sp.csr_array(
        (entries[:split], columns[:split], np.array(ends)), shape=(len(ends) - 1, width)
    )
    costs = np.bincount(columns[split:], entries[split:], minlength=width)
    return costs.astype(float, copy=False), matrix


def _without_satisfied_constant_rows(
    matrix: sp.csr_array,
    sides: tuple[Vector, Vector],
    fixed_values: Vector,
    fixed: Mask,
    tolerance: float,
) -> tuple[Vector, Vector]:
    """Free the rows that no solver can influence and that hold but for rounding."""
    matrix.sum_duplicates()
    height = matrix.shape[0]
    rows = np.repeat(np.arange(height), np.diff(matrix.indptr))
    is_movable = ~fixed[matrix.indices] & (matrix.data != 0)
    is_constant = np.bincount(rows[is_movable], minlength=height) == 0
    if not is_constant.any():
        return sides
    point = np.where(fixed, fixed_values, 0.0)
    with np.errstate(invalid="ignore", over="ignore"):  # Problem names the entry at fault.
        activity = matrix @ point
        allowance = tolerance * (1 + abs(activity)) + _ROUNDING * (abs(matrix) @ abs(point))
        holds = (sides[0] <= activity + allowance) & (activity - allowance <= sides[1])
    drop = is_constant & holds
    return np.where(drop, -inf, sides[0]), np.where(drop, inf, sides[1])
