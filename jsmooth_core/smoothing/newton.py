"""The Newton system that both algorithms share.

Once the pairs are eliminated it is

    [ -(H + rho)   A'    ] [dx]   [ dual residual - sum of sign * rhs / a_hat ]
    [      A       delta ] [dy] = [ primal residual                           ]

where H sums b_hat / a_hat over a variable's pairs. The small rho and delta cover free variables and
dependent rows. They damp the step, as in a proximal method, and do not move the solution.
"""

from collections.abc import Callable

import numpy as np

from jsmooth_core.linalg.kkt.solver import KktSolver
from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.products import column_sums
from jsmooth_core.smoothing.condensation import Condensation
from jsmooth_core.smoothing.ncp import Smoothing
from jsmooth_core.smoothing.point import Pairs, Point
from jsmooth_core.smoothing.residuals import Residuals
from jsmooth_core.transform.standard_form import StandardForm

RHO = 1e-12
FREE_RHO = 1e-7  # nothing else keeps a free variable's pivot away from zero
DELTA = 1e-12
AUGMENTED_DELTA = 1e-9  # in that form a row may be a pivot before any of its columns
LEAST_SQUARES_DELTA = 1e-8
DAMPING_RANGE = (1e-6, 1e4)
REFINEMENT_STEPS = 3


class NewtonSystem:
    def __init__(
        self,
        form: StandardForm,
        kkt: KktSolver,
        ncp: str,
        objective_floor: float,
        before_factoring: Callable[[], None],
    ) -> None:
        self.form = form
        self.pairs = Pairs(form.lower, form.upper)
        self.smoothing = Smoothing(ncp, self.pairs.count)
        self.damping = 1.0
        """The present multiple of rho and delta."""
        self._kkt = kkt
        self._objective_floor = objective_floor
        self._before_factoring = before_factoring
        rho = np.where(form.free, FREE_RHO, RHO)
        delta = AUGMENTED_DELTA if kkt.keeps_columns else DELTA
        self._condensation = Condensation(self.pairs, self.smoothing, rho, delta, form.b.size)

    @property
    def solves_per_factorization(self) -> float:
        """About how many solves cost as much as one factorization, whose flops are faster ones."""
        entries = self._kkt.factor_nonzeros + self.form.A.nnz + 2 * self.form.c.size
        return self._kkt.factor_flops / (40 * max(entries, 1))

    def new_point(self) -> Point:
        return Point(self.pairs, *self.form.A.shape)

    def new_residuals(self) -> Residuals:
        return Residuals(self.form, self._objective_floor)

    def factor(self, point: Point) -> None:
        """Factors the Jacobian; `smoothing` must have been linearised at the point."""
        self._before_factoring()
        self._condensation.form_diagonal(point, self.damping)
        self._kkt.factor(self._condensation.diagonal, self._condensation.row_diagonal)

    def solve(self, residuals: Residuals, direction: Point, accuracy: float | None) -> float:
        """Solves for the linear residuals and `smoothing.rhs`, and returns the error left.

        With no accuracy the solution is neither refined nor checked.
        """
        self._condensation.form_side(residuals)
        vectors = self._condensation.side, residuals.primal, direction.x, direction.y
        left = 0.0
        if accuracy is None:
            self._kkt.solve(*vectors)
        else:
            left = self._kkt.solve_refined(*vectors, accuracy, REFINEMENT_STEPS)
        self._condensation.complete(direction)
        return left

    def restore_dual_equations(self, residuals: Residuals, direction: Point) -> None:
        """Lets the pairs at their bounds absorb what db has lost to rounding.

        Dividing by a_hat cancels digits when a_hat is far smaller than |a|, as with one tiny tau.
        """
        pairs, columns = self.pairs, direction.x.size
        carried = np.bincount(pairs.column, pairs.sign * direction.b, columns)
        lost = residuals.dual - column_sums(self.form.A, direction.y)[0] - carried
        stiffness = self.smoothing.b_hat / self.smoothing.a_hat
        direction.b[:] += (
            pairs.sign * stiffness * (lost / (1 + self._condensation.diagonal))[pairs.column]
        )

    def drag(self, direction: Point) -> float:
        """What the damping of this direction leaves in the duality gap."""
        return self.damping * self._condensation.drag(direction)

    def change_damping(self, factor: float) -> None:
        self.damping = min(max(self.damping * factor, DAMPING_RANGE[0]), DAMPING_RANGE[1])

    def least_squares(self, weights: Vector, primal_residual: Vector) -> tuple[Vector, Vector]:
        """The least change of x that removes the residual, and the y nearest to A'y = c.

        A variable of large weight changes little, and its reduced cost counts for little.
        """
        self._before_factoring()
        rows, columns = self.form.A.shape
        self._kkt.factor(weights, np.full(rows, LEAST_SQUARES_DELTA))
        change, y = np.empty(columns), np.empty(rows)
        self._kkt.solve(np.zeros(columns), primal_residual, change, np.empty(rows))
        self._kkt.solve(self.form.c, np.zeros(rows), np.empty(columns), y)
        return change, y
