import numpy as np
import pytest

from jsmooth_core import Problem
from tests.smoothing.systems import FUNCTIONS, system_of

inf = np.inf


@pytest.mark.parametrize("ncp", FUNCTIONS)
def test_the_step_solves_the_smoothed_jacobian_against_the_unsmoothed_residual(ncp):
    """The Jacobian is applied by finite differences, with free, boxed and one-sided variables."""
    rng = np.random.default_rng(0)
    b, lower, upper = rng.normal(size=3), [0, -inf, -1, -inf, 0, 2], [inf, inf, 1, 3, inf, 5]
    system = system_of(
        Problem(rng.normal(size=6), rng.normal(size=(3, 6)), b, b, lower, upper), ncp
    )
    point, direction, moved = (system.new_point() for _ in range(3))
    point.place(rng.normal(size=6), rng.normal(size=3))
    point.b[:] = rng.normal(size=point.b.size)
    residuals, tau = system.new_residuals(), 0.4

    def conditions(step, tau):
        moved.move(point, direction, step, step)
        residuals.evaluate(moved)
        return np.r_[residuals.dual, residuals.primal, system.smoothing.values(moved, tau)]

    unsmoothed = conditions(0.0, 0.0)
    system.smoothing.linearise(point, tau)
    system.factor(point, residuals)
    system.smoothing.aim_at_unsmoothed(point)
    system.solve(residuals, direction)
    applied = (conditions(1e-6, tau) - conditions(-1e-6, tau)) / 2e-6
    assert applied == pytest.approx(-unsmoothed, abs=1e-5)
