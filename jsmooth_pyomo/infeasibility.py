"""An irreducible infeasible set, as the model's own components."""

from dataclasses import dataclass
from typing import Any

import jsmooth_core
from jsmooth_pyomo.errors import shown
from jsmooth_pyomo.timing import without_collection
from jsmooth_pyomo.translation import translate

_WORDS = {"lower": "lower bound", "upper": "upper bound", "fixed": "fixed value"}


@dataclass(frozen=True, eq=False)
class Conflict:
    """Pairs of a component and its side: "lower" or "upper", or "fixed" for a fixed variable."""

    constraints: list[tuple[Any, str]]
    bounds: list[tuple[Any, str]]
    irreducible: bool
    """False if a limit or rounding stopped the reduction. The set is infeasible all the same."""

    def __str__(self) -> str:
        return "\n".join(
            f"{kind} {shown(str(component.name))}: {_WORDS[side]}"
            for kind, members in (("constraint", self.constraints), ("variable", self.bounds))
            for component, side in members
        )


def conflict(model: Any, **options: Any) -> Conflict:
    """Solves the model with jsmooth's options and leaves it as it is. ValueError if feasible."""
    tolerance = jsmooth_core.Options().updated(**options).tolerance
    with without_collection():
        translation = translate(model, tolerance)
    found = jsmooth_core.conflict(translation.problem, **options)
    constraints = _members(translation.constraints, found.row_lower, found.row_upper)
    bounds = _members(translation.variables, found.lower, found.upper)
    bounds = [(variable, "fixed" if variable.fixed else side) for variable, side in bounds]
    return Conflict(constraints, bounds, found.irreducible)


def _members(components: list[Any], on_lower: Any, on_upper: Any) -> list[tuple[Any, str]]:
    places = [(at, "lower") for at in on_lower] + [(at, "upper") for at in on_upper]
    return [(components[at], side) for at, side in sorted(places)]
