"""Units in which the matrix entries, the sides and the costs are all near one."""

import copy

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.transform.equilibration import equilibrate, scaled_entries
from jsmooth_core.transform.standard_form import StandardForm

GEOMETRIC_PASSES = 8
# Factors stay within 2**±LARGEST_EXPONENT, so that products of scaled data cannot overflow.
LARGEST_EXPONENT = 200
# Bounds this large probably stand for infinity. They hold, but have no say in the choice of units.
STAND_IN = 1e8


class Scaling:
    """Every factor is a power of two, so scaling and its way back are exact."""

    def __init__(self, form: StandardForm, geometric_passes: int = GEOMETRIC_PASSES) -> None:
        A = form.A
        logs = equilibrate(A.indptr, A.indices, A.data, A.shape[0], geometric_passes)
        row, column = map(_power_of_two, logs)
        b, c = form.b * row, form.c * column
        lower, upper = form.lower / column, form.upper / column
        real_bounds = lower[np.abs(form.lower) < STAND_IN], upper[np.abs(form.upper) < STAND_IN]
        primal_unit = _typical_size(np.concatenate([b, *real_bounds]))
        dual_unit = _typical_size(c)
        self.objective_unit = primal_unit * dual_unit
        self.x_unit = column * primal_unit
        self.y_unit = row * dual_unit
        scaled = copy.copy(A)
        scaled.data = scaled_entries(A.indptr, A.indices, A.data, row, column)
        self.form = StandardForm(
            c=c / dual_unit,
            A=scaled,
            b=b / primal_unit,
            lower=lower / primal_unit,
            upper=upper / primal_unit,
            offset=form.offset / self.objective_unit,
        )


def _power_of_two(exponents: Vector) -> Vector:
    return np.exp2(np.rint(exponents).clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))


def _typical_size(values: Vector) -> float:
    """The geometric mean of the nonzero sizes, as a power of two."""
    exponents = np.frexp(values[values != 0])[1]
    mean = round(int(exponents.sum()) / max(exponents.size, 1))
    return 2.0 ** min(max(mean, -LARGEST_EXPONENT), LARGEST_EXPONENT)
