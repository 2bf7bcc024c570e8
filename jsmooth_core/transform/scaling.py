"""Scales a model so that its matrix entries, and the bounds and costs that matter, are near one."""

import copy

import numpy as np

from jsmooth_core.model.arrays import Matrix, Vector
from jsmooth_core.transform.equilibration import equilibrate, scaled_entries
from jsmooth_core.transform.standard_form import StandardForm
from jsmooth_core.transform.units import Weighting, typical_exponent

GEOMETRIC_PASSES = 8
# Factors stay within 2**±LARGEST_EXPONENT, so that products of scaled data cannot overflow.
LARGEST_EXPONENT = 200


class Equilibration:
    """The factors for the rows and columns of a matrix, and the matrix `A` that they give."""

    def __init__(self, A: Matrix, geometric_passes: int) -> None:
        self.row, self.column = equilibrating_factors(A, geometric_passes)
        self.A = copy.copy(A)
        self.A.data = scaled_entries(A.indptr, A.indices, A.data, self.row, self.column)


class Scaling:
    """Every factor is a power of two, so scaling and its way back are exact."""

    def __init__(self, form: StandardForm, weighting: Weighting, matrix: Equilibration) -> None:
        row, column = matrix.row, matrix.column
        b, c = form.b * row, form.c * column
        lower, upper = form.lower / column, form.upper / column
        bound_weights, cost_weights = weighting.weights(form)
        exponents = [
            typical_exponent(np.concatenate([b, lower, upper]), bound_weights),
            typical_exponent(c, cost_weights),
        ]
        primal_unit, dual_unit = _power_of_two(np.array(exponents, float)).tolist()
        objective_unit = primal_unit * dual_unit
        self.x_unit = column * primal_unit
        self.y_unit = row * dual_unit
        ordinary = cost_weights >= cost_weights.max(initial=0.0) / 2
        self.form = StandardForm(
            c=c / dual_unit,
            A=matrix.A,
            b=b / primal_unit,
            lower=lower / primal_unit,
            upper=upper / primal_unit,
            offset=form.offset / objective_unit,
            objective_unit=objective_unit,
            ordinary_cost=float(np.abs(c[ordinary]).max(initial=0.0)) / dual_unit,
        )


def equilibrating_factors(A: Matrix, geometric_passes: int) -> tuple[Vector, Vector]:
    """Powers of two, for the rows and for the columns."""
    rows, columns = equilibrate(A.indptr, A.indices, A.data, A.shape[0], geometric_passes)
    return _power_of_two(rows), _power_of_two(columns)


def _power_of_two(exponents: Vector) -> Vector:
    return np.exp2(np.rint(exponents).clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))
