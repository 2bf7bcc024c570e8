"""Whether a vertex is what its basis says: nonbasic on their bounds, and no basic multiplier."""

import numpy as np

from jsmooth_core.basis import Basis, BasisStatus
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import row_sums
from jsmooth_core.model.vertex import Vertex
from jsmooth_core.verify.optimality import ON_FACE, Assessment


def verified_basis(model: Minimisation, vertex: Vertex, point: Assessment) -> Basis | None:
    """The statuses at the assessed point of a vertex; None if it is not on the bounds.

    A variable whose bounds are equal is on the one that its multiplier presses against.
    """
    activity, terms = row_sums(model.A, point.x)
    value, multiplier = np.concatenate([point.x, activity]), np.concatenate([point.z, point.y])
    lower = np.concatenate([model.lower, model.row_lower])
    upper = np.concatenate([model.upper, model.row_upper])
    on_upper = np.where(multiplier == 0, upper - value < value - lower, multiplier < 0)
    bound = np.where(on_upper, upper, lower)
    free = (lower == -np.inf) & (upper == np.inf)
    off = np.abs(value - np.where(free, 0.0, bound))
    room = np.concatenate([np.zeros(point.x.size), ON_FACE * (1 + terms)])
    fits = np.where(vertex.basic, multiplier == 0, off <= room)
    if not fits.all() or np.count_nonzero(vertex.basic) != activity.size:
        return None
    codes = np.where(free, BasisStatus.ZERO, BasisStatus.UPPER * on_upper)
    codes[vertex.basic] = BasisStatus.BASIC
    return Basis(codes[point.x.size :], codes[: point.x.size])
