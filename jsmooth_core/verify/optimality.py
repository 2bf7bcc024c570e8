"""The stopping test, on the user's own data. Each row and column is held to its own size."""

from dataclasses import dataclass

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import column_sums, row_sums

# A bound this many times the size of its row or variable away carries no multiplier: rounding
# noise times a stand-in for infinity would otherwise swamp the dual objective.
FAR = 1e4
# Rounding decides a sum that cancels, so a share of its terms counts towards its size: the first
# for rows and columns, the second for the objective and where no duals vouch for a point.
TERMS, CANCELLATION = 1e-2, 1e-7
UNCERTAINTY = 2e-17  # the usual relative error of one rounding


@dataclass(frozen=True, slots=True)
class Assessment:
    """A point, tidied as it would be returned, and its relative errors."""

    x: Vector
    y: Vector
    z: Vector
    objective: float
    primal: float
    dual: float
    gap: float

    @property
    def error(self) -> float:
        return max(self.primal, self.dual, self.gap)


def assess(model: Minimisation, x: Vector, y: Vector) -> Assessment:
    """Any NaN that overflow brings about counts as an infinite error."""
    x = x.clip(model.lower, model.upper)
    activity, row_terms = row_sums(model.A, x)
    row_size = 1 + np.abs(activity) + TERMS * row_terms
    violation = activity - activity.clip(model.row_lower, model.row_upper)
    y, row_distance = _carried(y, activity, 1 + row_terms, model.row_lower, model.row_upper)

    priced, column_terms = column_sums(model.A, y)
    column_size = 1 + np.abs(model.c) + TERMS * column_terms
    reduced = model.c - priced
    z, distance = _carried(reduced, x, 1 + np.abs(x), model.lower, model.upper)
    stray = reduced - z

    # The duality gap is y'(Ax - sides) + z'(x - bounds) + stray'x. Its parts are taken in absolute
    # value, so that the effect of an infeasibility on the objective cannot hide a real gap.
    owed = float(y @ violation)
    gap = abs(y @ row_distance - owed) + abs(owed) + z @ distance + abs(stray @ x)
    # Huge multipliers that cancel prove nothing: their sum is known only to its last digits.
    gap += UNCERTAINTY * (np.abs(y) @ row_terms)
    objective = float(model.c @ x) + model.offset
    size = 1 + abs(objective) + CANCELLATION * float(np.abs(model.c) @ np.abs(x))
    errors = _largest(violation / row_size), _largest(stray / column_size), float(gap / size)
    return Assessment(x, y, z, objective, *(e if e < np.inf else np.inf for e in errors))


def infeasibility(model: Minimisation, x: Vector) -> float:
    """The primal error for a claim with no duals behind it.

    Rows are held to their sides, not their terms: far along a ray, any point would pass otherwise.
    """
    activity, terms = row_sums(model.A, x.clip(model.lower, model.upper))
    allowed = activity.clip(model.row_lower, model.row_upper)
    return _largest((activity - allowed) / (1 + np.abs(allowed) + CANCELLATION * terms))


def _carried(
    multiplier: Vector, value: Vector, size: Vector, lower: Vector, upper: Vector
) -> tuple[Vector, Vector]:
    """The multipliers whose sign selects a bound within reach, and the distances to those."""
    distance = value - np.where(multiplier > 0, lower, upper)
    within_reach = np.abs(distance) <= FAR * size
    return np.where(within_reach, multiplier, 0.0), np.where(within_reach, distance, 0.0)


def _largest(values: Vector) -> float:
    return float(np.abs(values).max(initial=0.0))
