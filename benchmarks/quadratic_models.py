"""Seeded sequences of quadratic programs. Only their costs and right-hand sides change."""

import numpy as np
import scipy.sparse as sp

from jsmooth_core import Problem, solve


def control_loop(masses: int, horizon: int, steps: int, seed: int = 0) -> list[Problem]:
    """The plans of examples/control_loop.py, each from the state that the last one led to."""
    from examples.control_loop import FORCE_COST, LARGEST_FORCE, dynamics  # needs CVXPY

    rng, (F, G) = np.random.default_rng(seed), dynamics(masses)
    sizes = horizon * F.shape[0], horizon * G.shape[1]
    motion = sp.eye_array(sizes[0]) - sp.kron(sp.eye_array(horizon, k=-1), F)
    A = sp.hstack([motion, -sp.kron(sp.eye_array(horizon), G)])
    Q = sp.diags_array(2 * np.repeat([1, FORCE_COST], sizes))
    limit = np.repeat([np.inf, LARGEST_FORCE], sizes)
    state, plans = rng.normal(0, 1, F.shape[0]), []
    for _ in range(steps):
        sides = np.concatenate([F @ state, np.zeros(sizes[0] - state.size)])
        plans.append(Problem(None, A, sides, sides, -limit, limit, Q=Q))
        state = solve(plans[-1]).x[: state.size] + rng.normal(0, 0.1, state.size)
    return plans


def drifting_portfolio(assets: int, factors: int, steps: int, seed: int = 0) -> list[Problem]:
    """Mean and variance with a factor model and no short sales, as the forecasts wander."""
    rng = np.random.default_rng(seed)
    exposures = rng.normal(0, 0.05, (factors, assets)) * (rng.random((factors, assets)) < 0.3)
    A = sp.block_array([[np.ones((1, assets)), None], [exposures, -sp.eye_array(factors)]])
    Q = sp.diags_array(10 * np.concatenate([rng.uniform(0.1, 0.4, assets) ** 2, np.ones(factors)]))
    sides, lower = np.eye(factors + 1)[0], np.repeat([0, -np.inf], [assets, factors])
    returns = rng.normal(0.05, 0.02, assets) + rng.normal(0, 0.002, (steps, assets)).cumsum(axis=0)
    return [Problem(np.pad(-each, (0, factors)), A, sides, sides, lower, Q=Q) for each in returns]
