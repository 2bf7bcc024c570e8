"""Scales a model so that its matrix entries, and the bounds and costs that matter, are near one."""

import numpy as np

from jsmooth_core.model.arrays import Matrix
from jsmooth_core.model.matrices import assembled
from jsmooth_core.transform.equilibration import equilibrating_factors, power_of_two, scaled_entries
from jsmooth_core.transform.magnitudes import typical_exponent
from jsmooth_core.transform.standard_form import StandardForm
from jsmooth_core.transform.units import Weighting

GEOMETRIC_PASSES = 8


class Equilibration:
    """The factors for the rows and columns of a matrix, and the matrix `A` that they give."""

    def __init__(self, A: Matrix, geometric_passes: int) -> None:
        self.row, self.column = equilibrating_factors(A, geometric_passes)
        entries = scaled_entries(A, self.row, self.column)
        self.A = assembled(entries, A.indices, A.indptr, A.shape[0])


class Scaling:
    """Every factor is a power of two, so scaling and its way back are exact."""

    def __init__(self, form: StandardForm, weighting: Weighting, matrix: Equilibration) -> None:
        row, column = matrix.row, matrix.column
        b, c = form.b * row, form.c * column
        lower, upper = form.lower / column, form.upper / column
        bound_weights, cost_weights = weighting.weights(form)
        bounds = np.concatenate([b, lower, upper])
        primal_unit = power_of_two(typical_exponent(bounds, bound_weights))
        dual_unit = power_of_two(typical_exponent(c, cost_weights))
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
