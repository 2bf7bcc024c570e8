"""The bounds that a Farkas vector rests on, verified to be infeasible without all the others."""

from dataclasses import dataclass, replace

import numpy as np

from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import column_sums
from jsmooth_core.verify.certificates import verified_farkas
from jsmooth_core.verify.optimality import ROUNDING


@dataclass(frozen=True, slots=True)
class InfeasibleSet:
    """Which of a model's bounds are members, and the Farkas vector that needs no others."""

    row_lower: Mask
    row_upper: Mask
    lower: Mask
    upper: Mask
    farkas: Vector

    @property
    def size(self) -> int:
        sides = self.row_lower, self.row_upper, self.lower, self.upper
        return sum(int(np.count_nonzero(side)) for side in sides)


def verified_set(model: Minimisation, y: Vector) -> InfeasibleSet | None:
    """None if y proves nothing. A column that cancels but for rounding needs no bound."""
    if (proof := verified_farkas(model, y)) is None:
        return None
    combined, size = column_sums(model.A, proof)
    for rounding in (ROUNDING * size, 0.0):
        lower = (combined < -rounding) & (model.lower > -np.inf)
        upper = (combined > rounding) & (model.upper < np.inf)
        members = InfeasibleSet(proof > 0, proof < 0, lower, upper, proof)
        if verified_farkas(with_only(model, members), proof) is not None:
            return members
    return None


def with_only(model: Minimisation, members: InfeasibleSet) -> Minimisation:
    """The model without its other bounds."""
    return replace(
        model,
        row_lower=np.where(members.row_lower, model.row_lower, -np.inf),
        row_upper=np.where(members.row_upper, model.row_upper, np.inf),
        lower=np.where(members.lower, model.lower, -np.inf),
        upper=np.where(members.upper, model.upper, np.inf),
    )
