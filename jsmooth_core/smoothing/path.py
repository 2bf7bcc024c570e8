"""The default algorithm: Newton steps on the smoothed conditions, kept near the smoothing path.

docs/method.md explains each step. Pairs may be negative at any iterate, by about tau.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from jsmooth_core.smoothing import line_search
from jsmooth_core.smoothing.newton import NewtonSystem
from jsmooth_core.smoothing.point import Point
from jsmooth_core.smoothing.residuals import Residuals
from jsmooth_core.smoothing.start import Start
from jsmooth_core.verify.optimality import FAR


@dataclass(frozen=True, slots=True)
class Tactics:
    reach: float  # how far below zero a step may take a pair, in units of tau
    negative_share: float  # of |ab| that smooths a negative pair
    correctors: tuple[int, int]  # the most, where solves are dear and where they are cheap
    long_enough: float  # a step of this length needs no corrector
    finish_below: float  # the error at which the full step is worth a try


COLD = Tactics(reach=0.7, negative_share=0.5, correctors=(2, 4), long_enough=0.9, finish_below=1e-4)
# A warm start has few pairs out of place, so it pays to work harder on those.
WARM = Tactics(reach=0.3, negative_share=0.4, correctors=(5, 5), long_enough=0.99, finish_below=0.1)

REDUCTION_RANGE = (1e-3, 0.95)  # the factor on tau^2 that one step may aim for
LAG = 0.2  # tau^2 stays above this share of what the step length has earned
SMALLEST_MU = 1e-60
LEAST_SIDE = 1e-3  # in scaled units, for the weight
NEGATIVE_PAIR_CAP = 100.0  # on a negative pair's smoothing, in units of tau^2
SHARE_CUT, SMALLEST_SHARE = 0.3, 0.05  # for the negative share, while tau rises
FINISH_REPEATS = 6
BLOCKED = 0.1  # a step length
OUTLIER_BAND = (0.1, 10.0)  # products outside these multiples of the target are corrected

# Damping rises when a solve misses its accuracy this many times over, unless the error is harmless.
INACCURATE, HARMLESS_ERROR, MORE_DAMPING = 30.0, 1e-9, 30.0
# It falls when it makes up this share of the gap, unless that too is harmless.
DRAG_SHARE, HARMLESS_DRAG, LESS_DAMPING = 0.1, 1e-7, 0.1


class PathFollowing:
    def __init__(
        self, system: NewtonSystem, start: Start, is_solved: Callable[[Point, Residuals], bool]
    ) -> None:
        self._system, self._smoothing, self._is_solved = system, system.smoothing, is_solved
        self.point, self.residuals = start.point, system.new_residuals()
        self.residuals.evaluate(self.point)
        self.direction, self._spare = system.new_point(), system.new_point()
        self._trial, self._trial_residuals = system.new_point(), system.new_residuals()
        self.tau, self.step_length = start.tau, 0.0
        self._weight = start.weight
        self._least_mu = start.tau**2
        self._tactics = WARM if start.warm else COLD
        self._negative_share = self._tactics.negative_share
        few, many = self._tactics.correctors
        self._correctors = min(few + int(system.solves_per_factorization / 2), many)

    def step(self) -> None:
        """One iteration, which is one factorization."""
        self._smoothing.linearise_by_pair(
            self.point, self.tau, self._weight, self._negative_share, NEGATIVE_PAIR_CAP
        )
        self._system.factor(self.point)
        if self._finishes():
            return
        reduction = self._predict()
        accuracy = self._accuracy()
        error_left = self._system.solve(self.residuals, self.direction, accuracy)
        primal, dual = self._lengthen(reduction * self._smoothing.mean_mu, accuracy)
        self.step_length = min(primal, dual)
        if not error_left < max(INACCURATE * accuracy, HARMLESS_ERROR):
            self._system.change_damping(MORE_DAMPING)
            if not self.step_length > BLOCKED:  # the direction is noise: factor again, smoother
                self.tau, self.step_length = 2 * self.tau, 0.0
                return
        self.point.move(self.point, self.direction, primal, dual)
        self.residuals.evaluate(self.point)
        self._update_smoothing(reduction)
        self._release_drag()

    def _finishes(self) -> bool:
        """Takes the Jacobian smoothing step in full, again and again while the error halves.

        The result is kept only if it passes the stopping test.
        """
        origin, residuals, error = self.point, self.residuals, self.residuals.error
        if max(residuals.gap, residuals.primal_error) > self._tactics.finish_below:
            return False
        accuracy = 1e-2 * self._accuracy()
        for _ in range(FINISH_REPEATS):
            self._smoothing.aim_at_unsmoothed(origin)
            self._system.solve(residuals, self._spare, accuracy)
            self._trial.move(origin, self._spare, 1.0, 1.0)
            origin, residuals = self._trial, self._trial_residuals
            residuals.evaluate(origin)
            if self._is_solved(origin, residuals):
                self.point, self._trial = origin, self.point
                self.residuals, self._trial_residuals = residuals, self.residuals
                self.step_length = 1.0
                return True
            if not residuals.error < error / 2:
                break
            error = residuals.error
        return False

    def _predict(self) -> float:
        """Tries a step to tau = 0, and aims the real step by how far that one gets.

        Returns the factor by which the real step is to reduce the smoothing.
        """
        smoothing, point, probe = self._smoothing, self.point, self._spare
        smoothing.aim_at(0.0)
        self._system.solve(self.residuals, probe, accuracy=None)
        steps = line_search.step_lengths(smoothing, point, probe, 0.0)
        left = line_search.mean_product_after(smoothing, point, probe, *steps) / smoothing.mean_mu
        reduction = min(max(REDUCTION_RANGE[0], min(1.0, left) ** 3), REDUCTION_RANGE[1])
        smoothing.aim_at(reduction * smoothing.mean_mu)
        line_search.subtract_curvature(smoothing, point, probe)
        return reduction

    def _lengthen(self, target: float, accuracy: float) -> tuple[float, float]:
        """Corrects the direction for the pairs that block it. Returns the two step lengths."""
        smoothing, point = self._smoothing, self.point
        reach = self._tactics.reach * math.sqrt(smoothing.mean_mu)
        low, high = OUTLIER_BAND[0] * target, OUTLIER_BAND[1] * target
        primal, dual = line_search.step_lengths(smoothing, point, self.direction, reach)
        for _ in range(self._correctors):
            if min(primal, dual) > self._tactics.long_enough:
                break
            hoped = min(1.0, 1.5 * primal + 0.1), min(1.0, 1.5 * dual + 0.1)
            line_search.pull_in_outliers(smoothing, point, self.direction, *hoped, low, high)
            self._system.solve(self.residuals, self._spare, accuracy)
            longer = line_search.step_lengths(smoothing, point, self._spare, reach)
            if not sum(longer) > 1.01 * (primal + dual):
                break
            primal, dual = longer
            self.direction, self._spare = self._spare, self.direction
        return primal, dual

    def _update_smoothing(self, reduction: float) -> None:
        """tau^2 follows the mean of |ab|, but cannot outrun the steps that were really taken."""
        earned = 1 - self.step_length * (1 - reduction)
        self._least_mu = earned * max(self._least_mu, LAG * self._smoothing.mean_mu)
        tau = math.sqrt(max(line_search.mean_product(self.point), self._least_mu, SMALLEST_MU))
        # A rising tau means violations that persist; less smoothing presses harder on those.
        cut = max(SHARE_CUT * self._negative_share, SMALLEST_SHARE)
        self._negative_share = cut if tau > self.tau else self._tactics.negative_share
        self._weight = line_search.balancing_weight(self._smoothing, self.point, FAR, LEAST_SIDE)
        self.tau = tau

    def _accuracy(self) -> float:
        """A solve need only be accurate beside the errors that are left anyway."""
        residuals = self.residuals
        left = min(1.0, max(residuals.gap, residuals.primal_error))
        return max(1e-2 * residuals.primal_norm, 1e-5 * left, 1e-13)

    def _release_drag(self) -> None:
        """Damping that holds the gap open would make x creep towards a distant optimum."""
        drag = self._system.drag(self.direction) / self.residuals.objective_size
        if drag > max(DRAG_SHARE * self.residuals.gap, HARMLESS_DRAG):
            self._system.change_damping(LESS_DAMPING)
