"""The stopping test, on the user's own data. docs/statuses.md says what it promises."""

from dataclasses import dataclass

import numpy as np

from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import precise_dot, precise_reduced_costs, precise_row_sums
from jsmooth_core.verify.sizes import Sizes

# What rounding may leave of a sum, as a share of its terms. Nothing more is excused by their size.
ROUNDING = 1e-14
ONE_ROUNDING = 2e-17  # the usual relative error of a single one
# A bound this many times the size of its row or variable away carries no multiplier: noise
# times a stand-in for infinity would otherwise swamp the dual objective.
FAR = 1e4
ON_FACE = 1e-9  # the farthest, relatively, that postsolve is taken to leave a point off its face
# Errors that are within the tolerance may move the objective by this many tolerances. Data that is
# feasible only to rounding could not be solved otherwise.
LEEWAY = 20.0
CANCELLATION = 1e-8  # share of the objective's terms that counts towards its size, for rounding
SMALLEST_OBJECTIVE = 1e-12  # below this an objective need not have all its digits


@dataclass(frozen=True, slots=True)
class Assessment:
    """A point, tidied as it would be returned, and its relative errors."""

    x: Vector
    y: Vector
    z: Vector
    objective: float
    primal: float
    dual: float
    gap: float
    on_face: bool

    @property
    def error(self) -> float:
        return max(self.primal, self.dual, self.gap)


def assess(
    model: Minimisation,
    sizes: Sizes,
    x: Vector,
    y: Vector,
    on_face: bool = False,
    basic: Mask | None = None,
) -> Assessment:
    """`on_face` allows a multiplier only where its bound is met, and `basic` none on those columns
    and rows. NaN is an infinite error."""
    x = x.clip(model.lower, model.upper)
    if not model.c.any():
        y = np.zeros(y.size)  # exactly optimal, whereas the iterates only tend to zero
    if basic is not None:
        y = np.where(basic[x.size :], 0.0, y)
    if on_face:
        x = _onto_bounds(model, x, y)
    rows = _Rows(model, sizes, x, y, on_face)
    columns = _Columns(model, sizes, x, rows.y, on_face, basic)
    objective = precise_dot(model.c, x) + model.offset
    errors = rows.error, columns.error, _gap(model, x, objective, rows, columns)
    primal, dual, gap = (error if error < np.inf else np.inf for error in errors)
    return Assessment(x, rows.y, columns.z, objective, primal, dual, gap, on_face)


class _Rows:
    """Where Ax lies beside the row bounds, and the duals whose bound is within reach."""

    def __init__(
        self, model: Minimisation, sizes: Sizes, x: Vector, y: Vector, on_face: bool
    ) -> None:
        lower, upper = model.row_lower, model.row_upper
        leading, trailing, terms = precise_row_sums(model.A, x)
        above_lower, above_upper = (leading - lower) + trailing, (leading - upper) + trailing
        violation = np.minimum(above_lower, 0.0) + np.maximum(above_upper, 0.0)
        rounding = ROUNDING * terms
        excess = np.abs(violation) - rounding
        self.error = _largest(excess / sizes.rows(leading.clip(lower, upper)))

        distance = np.where(y > 0, above_lower, above_upper)
        reach = (np.minimum(np.abs(y), ON_FACE) if on_face else FAR) * (1 + terms)
        carried = np.abs(distance) <= np.maximum(reach, np.abs(violation))
        self.y, distance = np.where(carried, y, 0.0), np.where(carried, distance, 0.0)
        missed = np.where(np.abs(distance) <= rounding, distance, violation)
        self.slackness = float(self.y @ (distance - missed))
        self.cost_of_errors = abs(precise_dot(self.y, missed))
        bound = np.where(carried, np.where(y > 0, lower, upper), 0.0)
        self.dual_terms = float(np.abs(self.y) @ np.abs(bound))
        self.coupling = float(np.abs(self.y) @ terms)


class _Columns:
    """The reduced costs whose bound is within reach. The others are stray, and should be zero."""

    def __init__(
        self,
        model: Minimisation,
        sizes: Sizes,
        x: Vector,
        y: Vector,
        on_face: bool,
        basic: Mask | None,
    ) -> None:
        reduced, terms = precise_reduced_costs(model.A, model.c, y)
        excess = np.abs(reduced) - ROUNDING * terms
        bound = np.where(reduced > 0, model.lower, model.upper)
        reach = 0.0 if on_face else (excess > 0) * (FAR * (1 + np.abs(x)))
        carried = np.abs(x - bound) <= reach
        if basic is not None:
            carried &= ~basic[: x.size]
        self.error = _largest(np.where(carried, 0.0, excess) / sizes.columns)

        self.z, bound = np.where(carried, reduced, 0.0), np.where(carried, bound, 0.0)
        stray = reduced - self.z
        self.slackness = float(self.z @ (x - bound))
        self.cost_of_errors = abs(precise_dot(stray, x))
        self.dual_terms = float(np.abs(self.z) @ np.abs(bound))
        needs_excuse = np.abs(stray) > ON_FACE * (1 + np.abs(model.c))
        self.excused = min(_largest(np.abs(stray[needs_excuse]) / terms[needs_excuse]), ROUNDING)
        """The largest share of its terms that a stray of any size was put down to rounding."""


def _gap(model: Minimisation, x: Vector, objective: float, rows: _Rows, columns: _Columns) -> float:
    """The duality gap is y'(Ax - row bounds) + z'(x - bounds) + stray'x.

    Slackness and the effects of errors are taken apart, so that one cannot hide the other.
    """
    gap = abs(rows.slackness + columns.slackness)
    gap += (rows.cost_of_errors + columns.cost_of_errors) / LEEWAY
    primal_terms = float(np.abs(model.c) @ np.abs(x))
    terms = primal_terms + rows.dual_terms + columns.dual_terms
    if gap + terms <= ROUNDING * rows.coupling:
        gap = 0.0  # both objectives are zero but for rounding
    size = 1 + abs(objective) + CANCELLATION * primal_terms
    # Huge duals that cancel prove nothing: their sum is known only to its last digits.
    doubt = max(ONE_ROUNDING, columns.excused) * rows.coupling / LEEWAY
    return gap / min(size, terms + SMALLEST_OBJECTIVE) + doubt / size


def _onto_bounds(model: Minimisation, x: Vector, y: Vector) -> Vector:
    """Postsolve may leave a variable a rounding error off the bound that it is pressed against."""
    reduced, terms = precise_reduced_costs(model.A, model.c, y)
    bound = np.where(reduced > 0, model.lower, model.upper)
    pressure = np.minimum((np.abs(reduced) - ROUNDING * terms) / (1 + terms), ON_FACE)
    return np.where(np.abs(x - bound) < pressure * (1 + np.abs(x)), bound, x)


def _largest(values: Vector) -> float:
    return float(values.max(initial=0.0))
