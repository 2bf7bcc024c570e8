"""An irreducible infeasible set: bounds that cannot all hold, though any fewer of them can."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jsmooth_core.driver.conflict_search import ConflictSearch
from jsmooth_core.driver.monitor import Monitor, Stop
from jsmooth_core.model.arrays import Indices, Mask
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.screening import first_crossed
from jsmooth_core.native.blas import single_threaded_blas
from jsmooth_core.options import Options
from jsmooth_core.problem import Problem
from jsmooth_core.result import Result, Status
from jsmooth_core.solver import _checked, solve
from jsmooth_core.verify.conflicts import verified_set


@dataclass(frozen=True, eq=False)
class Conflict:
    """The rows and columns, in order, whose lower or upper bound is a member of the set.

    An equality is listed on the side that matters. `str` gives a line for each member.
    """

    row_lower: Indices
    row_upper: Indices
    lower: Indices
    upper: Indices
    irreducible: bool
    """False if a limit or rounding stopped the reduction. The set is infeasible all the same."""
    _lines: tuple[str, ...] = field(default=(), repr=False)

    @property
    def rows(self) -> Indices:
        return np.union1d(self.row_lower, self.row_upper)

    @property
    def columns(self) -> Indices:
        return np.union1d(self.lower, self.upper)

    def __str__(self) -> str:
        return "\n".join(self._lines)


def conflict(problem: Problem, result: Result | None = None, **options: Any) -> Conflict:
    """Solves the problem, unless its `result` is given, and reduces the proof of infeasibility.

    The options are those of `solve`. Without such a proof this raises ValueError.
    """
    monitor = Monitor(Options().updated(**options))
    _checked(problem)
    if result is None:
        result = solve(problem, **options)
    _require_infeasible(problem, result)
    if (crossed := _crossed(problem)) is not None:
        return _named(problem, *crossed, irreducible=True)
    sides = problem.row_lower, problem.row_upper, problem.lower, problem.upper
    model = Minimisation(np.zeros(problem.c.size), problem.A, *sides)
    with np.errstate(all="ignore"), single_threaded_blas():
        given = (
            None if result.certificate is None else verified_set(model, result.certificate.copy())
        )
        if given is None:
            raise ValueError("the result's certificate does not prove this problem infeasible")
        search = ConflictSearch(model, given, monitor)
        with suppress(Stop, KeyboardInterrupt):
            search.run()
    found = search.best
    monitor.log.line(
        f"Conflict: {found.members.sum()} of the {given.members.sum()} bounds in the proof, "
        f"{monitor.pivots} pivots"
    )
    return _named(problem, found.lower, found.upper, search.irreducible)


def _require_infeasible(problem: Problem, result: Result) -> None:
    if not isinstance(result, Result):
        raise TypeError(f"expected a Result, not {type(result).__name__}")
    rows, columns = problem.A.shape
    if (result.duals.size, result.x.size) != (rows, columns):
        raise ValueError(
            f"the result has {result.duals.size} rows and {result.x.size} columns, "
            f"but the problem has {rows} and {columns}"
        )
    if result.status != Status.INFEASIBLE:
        raise ValueError(
            f"a conflict needs a problem that is proved infeasible, "
            f"but the status is {result.status}. {result.message}"
        )


def _crossed(problem: Problem) -> tuple[Mask, Mask] | None:
    """The bounds of the first variable or row that no number fits; one, if that is enough."""
    lower = np.concatenate([problem.lower, problem.row_lower])
    upper = np.concatenate([problem.upper, problem.row_upper])
    if (at := first_crossed(lower, upper)) is None:
        return None
    columns = problem.c.size
    is_zero = at >= columns and at - columns not in problem.A.indices
    lower_suffices = lower[at] > 0 if is_zero else lower[at] == np.inf
    upper_suffices = upper[at] < 0 if is_zero else upper[at] == -np.inf
    on_lower, on_upper = np.zeros((2, lower.size), bool)
    on_lower[at], on_upper[at] = lower_suffices or not upper_suffices, not lower_suffices
    return on_lower, on_upper


def _named(problem: Problem, lower: Mask, upper: Mask, irreducible: bool) -> Conflict:
    """The lines are written now, because the names may belong to a model that cannot be pickled."""
    n, lines = problem.c.size, []
    for label, on_lower, on_upper, least, most in (
        (problem._row_label, lower[n:], upper[n:], problem.row_lower, problem.row_upper),
        (problem._column_label, lower[:n], upper[:n], problem.lower, problem.upper),
    ):
        for at in np.flatnonzero(on_lower | on_upper).tolist():
            if on_lower[at]:
                lines.append(f"{label(at)} >= {_number(least[at])}")
            if on_upper[at]:
                lines.append(f"{label(at)} <= {_number(most[at])}")
    rows = _indices(lower[n:]), _indices(upper[n:])
    return Conflict(*rows, _indices(lower[:n]), _indices(upper[:n]), irreducible, tuple(lines))


def _indices(members: Mask) -> Indices:
    return np.flatnonzero(members).astype(np.int32)


def _number(value: float) -> str:
    """With every digit that it needs, since the conflict may lie in the last one."""
    return repr(float(value) + 0.0).removesuffix(".0")
