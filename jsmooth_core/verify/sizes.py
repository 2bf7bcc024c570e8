"""What the error of each row and column is relative to. As a rule it is one: errors are absolute.

A size that grew with the terms would let a point miss by 0.1 in coordinates near 1e7, and call it
a rounding error.
"""

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import prominences

# Of a row's bound or a column's cost. At the default tolerance this forgives the twelfth digit,
# which is all that a field of an MPS file holds.
OWN_SHARE = 1e-4
# Errors are weighed up in a row or column whose entries are all this small beside their
# neighbours. Otherwise it could take on, unseen, the error of a large one nearly parallel to it.
FAINT = 1e-4


class Sizes:
    def __init__(self, model: Minimisation) -> None:
        of_rows, of_columns = prominences(model.A)
        self._row_factor = np.minimum(of_rows / FAINT, 1.0)
        bounds = np.concatenate([model.row_lower, model.row_upper, model.lower, model.upper])
        self._row_unit = _unit(bounds[np.isfinite(bounds)])
        column_factor = np.minimum(of_columns / FAINT, 1.0)
        self.columns: Vector = column_factor * (_unit(model.c) + OWN_SHARE * np.abs(model.c))

    def rows(self, bound: Vector) -> Vector:
        """For violations of these row bounds."""
        return self._row_factor * (self._row_unit + OWN_SHARE * np.abs(bound))


def _unit(data: Vector) -> float:
    """One, unless all the data are faint beside that."""
    return min(float(np.abs(data).max(initial=0.0)) / FAINT, 1.0) or 1.0
