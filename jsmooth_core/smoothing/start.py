"""Starting points, and the amount of smoothing that suits each. None is made positive."""

import math
from dataclasses import dataclass

import numpy as np

from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.model.products import column_sums, row_sums
from jsmooth_core.smoothing.newton import NewtonSystem
from jsmooth_core.smoothing.point import Point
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
    origin = np.where(excess > 1, pressed + (origin - pressed) / excess, origin)
    change, y = system.least_squares(excess**2, form.b - row_sums(form.A, origin)[0])
    point, near = _point_at(system, origin + change, y, warm=False)
    near &= excess[system.pairs.column] < 10
    if not near.any():
        return Start(point, 1.0, 1.0, warm=False)
    # tau is sized so that the smoothing reaches the most negative pair, with room to spare.
    a, b = (v + max(-1.5 * v.min(), SMALLEST_SIZE) for v in (point.a[near], point.b[near]))
    a, b = a + 0.5 * (a @ b) / b.sum(), b + 0.5 * (a @ b) / a.sum()
    return Start(point, math.sqrt(a @ b / a.size), math.sqrt(a.sum() / b.sum()), warm=False)


def warm_start(system: NewtonSystem, x: Vector, y: Vector | None) -> Start | None:
    """The given point as it is, or None if it is far worse than no knowledge at all."""
    point, near = _point_at(system, x, np.zeros(system.form.b.size) if y is None else y, warm=True)
    origin, _ = _point_at(system, _origin(system), np.zeros(point.y.size), warm=True)
    if not _residual(system, point, 1.0) <= POOR_START * (1 + _residual(system, origin, 1.0)):
        return None
    if y is None:
        point, near = _point_at(system, x, _duals_for(system, x), warm=True)
    a_total, b_total = (SMALLEST_SIZE + np.abs(v[near]).sum() for v in (point.a, point.b))
    # Halfway to the weight that balances the sides, as the residuals need not share their sizes.
    weight = (a_total / b_total) ** 0.25
    tau = max(WARM_TAU * _residual(system, point, weight), SMALLEST_WARM_TAU)
    return Start(point, tau, weight, warm=True)


def _origin(system: NewtonSystem) -> Vector:
    return np.minimum(np.maximum(0.0, system.form.lower), system.form.upper)


def _duals_for(system: NewtonSystem, x: Vector) -> Vector:
    """The multipliers that best price out the variables which are away from their bounds."""
    form = system.form
    distance = np.minimum(x - form.lower, form.upper - x).clip(1e-6, 1.0)
    return system.least_squares(distance**-2, np.zeros(form.b.size))[1]


def _residual(system: NewtonSystem, point: Point, weight: float) -> float:
    """The size of the unsmoothed optimality conditions: between their mean and their worst."""
    linear = system.new_residuals()
    linear.evaluate(point)
    pairs = np.minimum(point.a / weight, point.b * weight)
    sizes = np.abs(np.concatenate([linear.primal / weight, linear.dual * weight, pairs]))
    return math.sqrt(math.sqrt(sizes @ sizes / max(pairs.size, 1)) * sizes.max(initial=0.0))


def _point_at(system: NewtonSystem, x: Vector, y: Vector, warm: bool) -> tuple[Point, Mask]:
    """The point whose pairs carry the reduced costs, and which pairs have their bound in reach."""
    form, pairs = system.form, system.pairs
    point = system.new_point()
    point.x[:], point.y[:] = x, y
    point.update_distances()
    near = point.a < FAR * (1 + np.abs(x[pairs.column]))
    reduced = pairs.sign * (form.c - column_sums(form.A, y)[0])[pairs.column]
    boxed = np.bincount(pairs.column, near, x.size)[pairs.column] > 1
    share = np.maximum(reduced, 0.0) if warm else reduced / 2
    point.b[:] = np.where(near, np.where(boxed, share, reduced), 0.0)
    return point, near
