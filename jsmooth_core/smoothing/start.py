"""Starting points, and the amount of smoothing that suits each. None is made positive."""

import math
from dataclasses import dataclass

import numpy as np

from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.model.products import row_sums
from jsmooth_core.smoothing.newton import NewtonSystem
from jsmooth_core.smoothing.placement import residual_size, share_out_reduced_costs, side_totals
from jsmooth_core.smoothing.point import Point
from jsmooth_core.smoothing.residuals import Residuals
from jsmooth_core.verify.allowances import FAR

# In scaled units, where sides and costs are near one.
SMALLEST_SIZE, SMALLEST_PENALTY = 1e-2, 1e2
SMALLEST_WARM_TAU = 1e-9
# A warm start's tau, as a multiple of its residual.
WARM_TAU = 1.0
# A start is dropped if its residual is this many times that of the origin.
POOR_START = 100.0


@dataclass(frozen=True, slots=True)
class Start:
    point: Point
    tau: float
    weight: float
    warm: bool


def cold_start(system: NewtonSystem) -> Start:
    """The least-squares solutions of Ax = b and A'y = c, whatever their signs."""
    form = system.form
    # A penalty stays out of the estimate: its variable starts on the bound that it is pressed to.
    pressed = np.where(form.c > 0, form.lower, form.upper)
    excess = np.abs(form.c) / max(SMALLEST_PENALTY, form.ordinary_cost)
    excess = np.where(np.abs(pressed) < FAR, np.maximum(excess, 1.0), 1.0)
    origin = _origin(system)
    penalised = np.flatnonzero(excess > 1)
    origin[penalised] = pressed[penalised] + (origin - pressed)[penalised] / excess[penalised]
    change, y = system.least_squares(excess**2, form.b - row_sums(form.A, origin)[0])
    point, _, near = _point_at(system, origin + change, y, warm=False)
    near &= excess[system.pairs.column] < 10
    if not near.any():
        return Start(point, 1.0, 1.0, warm=False)
    # tau is sized so that the smoothing reaches the most negative pair, with room to spare.
    a, b = (v + max(-1.5 * v.min(), SMALLEST_SIZE) for v in (point.a[near], point.b[near]))
    a, b = a + 0.5 * (a @ b) / b.sum(), b + 0.5 * (a @ b) / a.sum()
    return Start(point, math.sqrt(a @ b / a.size), math.sqrt(a.sum() / b.sum()), warm=False)


def warm_start(system: NewtonSystem, x: Vector, y: Vector | None) -> Start | None:
    """The given point as it is, or None if it is far worse than no knowledge at all."""
    no_duals = np.zeros(system.form.b.size)
    point, residuals, near = _point_at(system, x, no_duals if y is None else y, warm=True)
    if not (size := residual_size(point, residuals, 1.0)) <= POOR_START:
        origin, at_origin, _ = _point_at(system, _origin(system), no_duals, warm=True)
        if not size <= POOR_START * (1 + residual_size(origin, at_origin, 1.0)) < math.inf:
            return None
    if y is None:
        point, residuals, near = _point_at(system, x, _duals_for(system, x), warm=True)
    a_total, b_total = (SMALLEST_SIZE + total for total in side_totals(point, near))
    # Halfway to the weight that balances the sides, as the residuals need not share their sizes.
    weight = (a_total / b_total) ** 0.25
    tau = max(WARM_TAU * residual_size(point, residuals, weight), SMALLEST_WARM_TAU)
    return Start(point, tau, weight, warm=True)


def _origin(system: NewtonSystem) -> Vector:
    return np.minimum(np.maximum(0.0, system.form.lower), system.form.upper)


def _duals_for(system: NewtonSystem, x: Vector) -> Vector:
    """The multipliers that best price out the variables which are away from their bounds."""
    form = system.form
    distance = np.minimum(x - form.lower, form.upper - x).clip(1e-6, 1.0)
    return system.least_squares(distance**-2, np.zeros(form.b.size))[1]


def _point_at(
    system: NewtonSystem, x: Vector, y: Vector, warm: bool
) -> tuple[Point, Residuals, Mask]:
    """The point whose pairs carry the reduced costs, and which pairs have their bound in reach."""
    point, residuals = system.new_point(), system.new_residuals()
    point.x[:], point.y[:] = x, y
    point.update_distances()
    residuals.evaluate(point)
    return point, residuals, share_out_reduced_costs(point, residuals, warm)
