"""Chooses the units of x and of the costs, in which the solution should be of size one.

Bounds and costs suggest that size, but some are only there to be out of the way: 1e9 for no bound,
or a penalty that is never paid. Those must have no say.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.transform.standard_form import StandardForm

# A datum this many times the median has half a say, and one ten times larger next to none.
REACH = 1e3


class Weighting(Protocol):
    def weights(self, form: StandardForm) -> tuple[Vector, Vector]:
        """How much say each of (b, lower, upper), and each cost, has in the units."""


@dataclass(frozen=True, slots=True)
class ByMagnitude:
    """Before any solve: far data has little say, unless the solution cannot avoid it."""

    bound_reach: float
    cost_reach: float

    @classmethod
    def of(cls, model: Minimisation) -> "ByMagnitude":
        bounds = np.concatenate([model.row_lower, model.row_upper, model.lower, model.upper])
        return cls(REACH * _median_size(bounds), REACH * _median_size(model.c))

    def weights(self, form: StandardForm) -> tuple[Vector, Vector]:
        # b, and a bound that excludes zero, force x to be that large; other bounds only allow it.
        allowed = [np.zeros(form.b.size), np.minimum(form.lower, 0), np.maximum(form.upper, 0)]
        # Likewise, a cost can be avoided only by a variable that it presses against a near bound.
        avoidable = np.abs(np.where(form.c > 0, form.lower, form.upper)) < self.bound_reach
        return (
            _fading(np.concatenate(allowed) / self.bound_reach),
            _fading(form.c * avoidable / self.cost_reach),
        )


@dataclass(frozen=True, slots=True, eq=False)
class ByIterate:
    """After a solve: each datum counts by its term in the primal or the dual objective."""

    x: Vector
    y: Vector

    def weights(self, form: StandardForm) -> tuple[Vector, Vector]:
        reduced = form.c - form.A.T @ self.y
        # A bound that x is not near carries only noise, however large their product.
        at_lower = (reduced > 0) & (np.abs(self.x - form.lower) < np.abs(form.lower) / 2)
        at_upper = (reduced < 0) & (np.abs(self.x - form.upper) < np.abs(form.upper) / 2)
        dual_terms = [
            form.b * self.y,
            reduced * np.where(at_lower, form.lower, 0.0),
            reduced * np.where(at_upper, form.upper, 0.0),
        ]
        return np.abs(np.concatenate(dual_terms)), np.abs(form.c * self.x)


def typical_exponent(values: Vector, weights: Vector) -> int:
    """Of the weighted geometric mean of the finite nonzero sizes, to base two."""
    real = (values != 0) & np.isfinite(values)
    weights = weights[real]
    if not 0 < weights.sum() < np.inf:
        weights = np.ones(weights.size)
    return round(float(np.frexp(values[real])[1] @ weights / weights.sum())) if real.any() else 0


def _median_size(values: Vector) -> float:
    """Each size counts once, since a stand-in for infinity is one number written many times."""
    sizes = np.unique(np.abs(values[(values != 0) & np.isfinite(values)]))
    return float(sizes[(sizes.size - 1) // 2]) if sizes.size else 1.0


def _fading(excess: Vector) -> Vector:
    square = np.minimum(excess * excess, 1e100)
    return 1 / (1 + square * square)
