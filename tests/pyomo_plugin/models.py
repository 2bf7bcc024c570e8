"""Models and checks that the plugin's tests share."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pytest import approx

import jsmooth_pyomo  # noqa: F401

BOUND_KINDS = ("lower", "upper", "both", "equal", "none")


def close(expected):
    return approx(expected, rel=1e-6, abs=1e-6)


def classic(**settings):
    return pyo.SolverFactory("jsmooth", **settings)


def new(**settings):
    return NewFactory("jsmooth", **settings)


def ending(results):
    return str(results.solver.termination_condition)


def run_alone(script):
    """In a new process, for what depends on the order of imports or on Pyomo's global state."""
    command, root = [sys.executable, "-c", script], Path(__file__).parents[2]
    finished = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


def add_suffixes(model, *names):
    for name in names:
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return model


def workshop():
    """The optimum is 36 at (2, 6), with duals 0, 1.5 and 1 on the three rows."""
    m = pyo.ConcreteModel("workshop")
    m.doors = pyo.Var(domain=pyo.NonNegativeReals)
    m.windows = pyo.Var(domain=pyo.NonNegativeReals)
    m.hours = pyo.Param(initialize=18, mutable=True)
    m.metal = pyo.Constraint(expr=m.doors <= 4)
    m.wood = pyo.Constraint(expr=2 * m.windows <= 12)
    m.assembly = pyo.Constraint(expr=3 * m.doors + 2 * m.windows <= m.hours)
    m.profit = pyo.Objective(expr=3 * m.doors + 5 * m.windows, sense=pyo.maximize)
    return m


def transport(size=12, seed=0):
    """Large enough that presolve alone does not finish it."""
    random = np.random.default_rng(seed)
    cost = random.uniform(1, 10, (size, size)).tolist()
    m = pyo.ConcreteModel("transport")
    m.sites = pyo.RangeSet(0, size - 1)
    m.need = pyo.Param(m.sites, mutable=True, initialize=lambda m, j: random.uniform(5, 9))
    m.ship = pyo.Var(m.sites, m.sites, domain=pyo.NonNegativeReals)
    m.supply = pyo.Constraint(m.sites, rule=lambda m, i: sum(m.ship[i, :]) <= 10)
    m.demand = pyo.Constraint(m.sites, rule=lambda m, j: sum(m.ship[:, j]) >= m.need[j])
    m.cost = pyo.Objective(expr=sum(cost[i][j] * m.ship[i, j] for i, j in m.ship))
    return m


def random_model(seed, sense):
    """Every kind of row and bound, built round a feasible point and feasible multipliers.

    The data are in general position, so the optimum and its duals are unique.
    """
    random = np.random.default_rng(seed)
    columns, rows = int(random.integers(10, 18)), int(random.integers(5, 10))
    point = random.normal(size=columns)
    matrix = random.normal(size=(rows, columns)) * (random.random((rows, columns)) < 0.8)
    bounds, bound_prices = _sides_around(point, random)
    sides, row_prices = _sides_around(matrix @ point, random)
    costs = int(sense) * (matrix.T @ row_prices + bound_prices)

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(columns), bounds=lambda m, j: bounds[j])
    m.rows = pyo.ConstraintList()
    for entries, (lower, upper) in zip(matrix.tolist(), sides, strict=True):
        body = sum(entry * m.x[j] for j, entry in enumerate(entries) if entry)
        m.rows.add(body == lower if lower == upper else (lower, body, upper))
    m.cost = pyo.Objective(expr=7 + sum(c * m.x[j] for j, c in enumerate(costs)), sense=sense)
    return add_suffixes(m, "dual", "rc")


def _sides_around(values, random):
    sides, prices = [], []
    for index, value in enumerate(values.tolist()):
        below, above = (value + random.uniform(0.1, 2, 2) * (-1, 1)).tolist()
        price = random.uniform(0.1, 2)
        side, sign = {
            "lower": ((below, np.inf), 1),
            "upper": ((-np.inf, above), -1),
            "both": ((below, above), random.choice((-1, 1))),
            "equal": ((value, value), random.choice((-1, 1))),
            "none": ((-np.inf, np.inf), 0),
        }[BOUND_KINDS[index % len(BOUND_KINDS)]]
        sides.append(side)
        prices.append(sign * price)
    return sides, np.array(prices)


def highs_optimum(model):
    """Of a copy, so that the model keeps its values."""
    copy = model.clone()
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(copy))
    return pyo.value(next(copy.component_data_objects(pyo.Objective, active=True)))
