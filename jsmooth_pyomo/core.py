"""Keeps one core Solver in step with a model, and hands it only what has changed.

After a change of shape other than appended rows, the last solution is matched by component.
"""

from typing import Any, NamedTuple

from jsmooth_core import Options, Result, Solver, Status
from jsmooth_frontend.changes import Data, changed_in_place
from jsmooth_frontend.results import has_point
from jsmooth_pyomo import starts
from jsmooth_pyomo.identities import begins_with, same
from jsmooth_pyomo.translation import Translation


class _Held(NamedTuple):
    """What the core has now."""

    constraints: list[Any]
    variables: list[Any]
    data: Data
    knows_the_last_solution: bool


class Core:
    def __init__(self) -> None:
        self._solver: Solver | None = None
        self._held: _Held | None = None
        self._last: starts.Solved | None = None

    def move_to(self, translation: Translation) -> None:
        held, self._held = self._held, None  # An error may come between two changes.
        knows = False
        if self._solver is None:
            self._solver = Solver(translation.problem)
        elif held is not None and _changed_in_place(self._solver, held, translation):
            translation.problem, knows = self._solver.problem, held.knows_the_last_solution
        else:
            self._solver.replace(translation.problem)
        self._held = _Held(translation.constraints, translation.variables, translation.data, knows)

    def solve(
        self,
        model: Any,
        translation: Translation,
        warmstart: bool | None,
        options: Options,
        log: Any,
    ) -> Result:
        """The translation is the one last moved to."""
        solver, held = self._solver, self._held
        assert solver is not None and held is not None
        start, resume = None, warmstart is None and held.knows_the_last_solution
        if warmstart:
            start = starts.from_model(model, translation, self._last)
        elif warmstart is None and not resume:
            start = starts.from_last_solve(translation, self._last)
        result = solver.solve(start, warm_start=resume, **vars(options) | {"verbose": log})
        if has_point(result):
            made_progress = result.status is Status.OPTIMAL or result.iterations > 0
            if made_progress:
                self._last = starts.Solved(translation.variables, translation.constraints, result)
            # Short of an optimum, the core keeps an earlier basis, which may be another model's.
            knows = result.status is Status.OPTIMAL or made_progress and resume
            self._held = held._replace(knows_the_last_solution=knows)
        return result


def _changed_in_place(solver: Solver, held: _Held, translation: Translation) -> bool:
    return (
        same(translation.variables, held.variables)
        and begins_with(translation.constraints, held.constraints)
        and changed_in_place(solver, held.data, translation.data, translation.row_names)
    )
