"""Loops that change a model and solve it again, in Pyomo and in CVXPY.

Each is a generator: it yields the model when it wants it solved, and goes on when that is done.
No change depends on an answer, so every solver gets the same sequence of models.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from jsmooth_core import Problem, Solver


def battery(buses: int, horizon: int, solves: int) -> Iterator[Any]:
    from examples import battery_dispatch as example

    grid = example.make_grid(buses, hours=horizon + 24 * (solves - 1))
    model, random = example.build_model(grid, horizon), np.random.default_rng(0)
    for day in range(solves):
        stored = grid.capacity * random.uniform(0.3, 0.7, buses)
        example.move_window(model, grid, 24 * day, stored)
        yield model


def cvar(scenarios: int, assets: int, solves: int) -> Iterator[Any]:
    from examples import cvar_portfolio as example

    problem, _, risk_limit = example.build_model(example.simulate_returns(scenarios, assets))
    for risk_limit.value in example.risk_limits(solves):
        yield problem


def cuts_in_pyomo(size: int, solves: int) -> Iterator[Any]:
    import pyomo.environ as pyo

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(size), bounds=(-1, 1))
    m.height = pyo.Var()
    m.cuts = pyo.ConstraintList()
    m.cost = pyo.Objective(expr=m.height)
    for slope, side in zip(*kelley_cuts(size, solves), strict=True):
        m.cuts.add(sum(a * m.x[j] for j, a in enumerate(slope.tolist())) - m.height <= float(side))
        yield m


def cuts_in_cvxpy(size: int, solves: int) -> Iterator[Any]:
    """A CVXPY problem cannot grow, so each cut fills a row of a Parameter that was idle."""
    import cvxpy as cp

    x, height = cp.Variable(size, bounds=[-1, 1]), cp.Variable()
    slopes, sides = cp.Parameter((solves, size)), cp.Parameter(solves)
    problem = cp.Problem(cp.Minimize(height), [slopes @ x - height <= sides])
    all_slopes, all_sides = kelley_cuts(size, solves)
    for last in range(solves):
        known = np.arange(solves) <= last
        slopes.value, sides.value = all_slopes * known[:, None], np.where(known, all_sides, 1e6)
        yield problem


@cache
def kelley_cuts(size: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The cuts slope'x - height <= side of Kelley's method, on a convex quadratic in a box.

    The height has no bound. So each LP has one optimum, which the next cut removes for any solver.
    """
    random = np.random.default_rng(0)
    root, centre = random.normal(size=(size, size)), random.uniform(-1.5, 1.5, size)
    lower, upper = np.r_[-np.ones(size), -np.inf], np.r_[np.ones(size), np.inf]
    solver = Solver(Problem(np.eye(size + 1)[-1], None, None, None, lower, upper))
    x, slopes, sides = np.zeros(size), [], []
    for _ in range(count):
        slope = root.T @ root @ (x - centre)
        slopes.append(slope)
        sides.append(slope @ (x + centre) / 2)
        solver.add_rows(np.r_[slope, -1], None, sides[-1])
        x = solver.solve().x[:-1]
    return np.array(slopes), np.array(sides)
