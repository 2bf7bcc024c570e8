"""Chooses the units of x and of the costs, in which the solution should be of size one.

Bounds and costs suggest that size, but some are only there to be out of the way: 1e9 for no bound,
or a penalty that is never paid. Those must have no say.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.transform.magnitudes import fading_weights, median_size
from jsmooth_core.transform.standard_form import StandardForm

# A datum this many times the median has half a say, and one ten times larger next to none.
REACH = 1e3


class Weighting(Protocol):
    def weights(self, form: StandardForm) -> tuple[Vector, Vector]:
        """How much say each of (b, lower, upper), and each cost, has in the units."""


@dataclass(slots=True)
class ByMagnitude:
    """Before any solve: far data has little say, unless the solution cannot avoid it."""

    bound_reach: float
    cost_reach: float

    @classmethod
    def of(cls, model: Minimisation) -> "ByMagnitude":
        bound = median_size(model.row_lower, model.row_upper, model.lower, model.upper)
        return cls(REACH * bound, REACH * median_size(model.c))

    def weights(self, form: StandardForm) -> tuple[Vector, Vector]:
        return fading_weights(form, self.bound_reach, self.cost_reach)


@dataclass(frozen=True, slots=True, eq=False)
class ByIterate:
    """After a solve: each datum counts by its term in the primal or the dual objective."""

    x: Vector
    y: Vector

    def weights(self, form: StandardForm) -> tuple[Vector, Vector]:
        reduced = form.c - form.transposed_product(self.y)
        # A bound that x is not near carries only noise, however large their product.
        at_lower = (reduced > 0) & (np.abs(self.x - form.lower) < np.abs(form.lower) / 2)
        at_upper = (reduced < 0) & (np.abs(self.x - form.upper) < np.abs(form.upper) / 2)
        dual_terms = [
            form.b * self.y,
            reduced * np.where(at_lower, form.lower, 0.0),
            reduced * np.where(at_upper, form.upper, 0.0),
        ]
        return np.abs(np.concatenate(dual_terms)), np.abs(form.c * self.x)
