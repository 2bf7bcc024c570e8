"""Dispatch batteries on a small grid over a rolling horizon, with Pyomo.

Each day we plan several days ahead, carry out the first, and move the window on. The model is
built once and only its Params change, so every solve after the first starts from the last one.
"""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

import jsmooth_pyomo  # noqa: F401  (registers the solver)

EFFICIENCY = 0.95  # each way
WEAR_COST = 2.0  # per MWh discharged
LINE_COST = 0.1  # per MWh carried
BACKUP_COST = 400.0  # per MWh from a bus's own generator


@dataclass(frozen=True)
class Grid:
    """Every bus has a load, solar panels and a battery. Some can trade with the market."""

    load: np.ndarray  # MW, by bus and hour
    solar: np.ndarray  # MW available, by bus and hour
    price: np.ndarray  # per MWh, by hour
    capacity: np.ndarray  # MWh, by bus
    power: np.ndarray  # MW, by bus
    lines: dict[tuple[int, int], float]  # MW, by (from bus, to bus)
    markets: dict[int, float]  # MW, by bus


def make_grid(buses=6, hours=24 * 10, seed=0):
    """Synthetic data: buses on a ring with a few chords, and daily cycles with noise."""
    random = np.random.default_rng(seed)
    clock = 2 * np.pi * np.arange(hours) / 24
    evening = np.cos(clock - 2 * np.pi * 19 / 24)
    daylight = np.maximum(0, -np.cos(clock))
    clear_sky = np.repeat(random.uniform(0.6, 1, hours // 24 + 1), 24)[:hours]
    size = random.uniform(5, 15, (buses, 1))
    capacity = random.uniform(20, 60, buses)

    links = [(bus, (bus + 1) % buses) for bus in range(buses)]
    links += [(bus, (bus + 5) % buses) for bus in range(0, buses, 4)]
    limits = {link: random.uniform(8, 20) for link in links if link[0] != link[1]}
    return Grid(
        load=size * (1 + 0.3 * evening) * random.normal(1, 0.03, (buses, hours)),
        solar=random.uniform(5, 25, (buses, 1)) * daylight * clear_sky,
        price=60 + 25 * evening - 20 * daylight * clear_sky + random.normal(0, 2, hours),
        capacity=capacity,
        power=capacity / random.uniform(2, 6, buses),
        lines=limits | {(end, start): limit for (start, end), limit in limits.items()},
        markets={bus: random.uniform(35, 50) for bus in range(0, buses, 3)},
    )


def build_model(grid, horizon=72):
    """The cheapest plan for `horizon` hours, set to the first window with half-full batteries."""
    m = pyo.ConcreteModel("battery dispatch")
    m.buses = pyo.RangeSet(0, len(grid.capacity) - 1)
    m.hours = pyo.RangeSet(0, horizon - 1)
    m.lines = pyo.Set(initialize=list(grid.lines), dimen=2)
    m.markets = pyo.Set(initialize=list(grid.markets))

    m.demand = pyo.Param(m.buses, m.hours, mutable=True, initialize=0.0)
    m.sunshine = pyo.Param(m.buses, m.hours, mutable=True, initialize=0.0)
    m.price = pyo.Param(m.hours, mutable=True, initialize=0.0)
    m.stored_at_start = pyo.Param(m.buses, mutable=True, initialize=0.0)

    m.charge = pyo.Var(m.buses, m.hours, bounds=lambda m, b, t: (0, grid.power[b]))
    m.discharge = pyo.Var(m.buses, m.hours, bounds=lambda m, b, t: (0, grid.power[b]))
    m.stored = pyo.Var(m.buses, m.hours, bounds=lambda m, b, t: (0, grid.capacity[b]))
    m.solar = pyo.Var(m.buses, m.hours, bounds=lambda m, b, t: (0, m.sunshine[b, t]))
    m.backup = pyo.Var(m.buses, m.hours, domain=pyo.NonNegativeReals)
    m.flow = pyo.Var(m.lines, m.hours, bounds=lambda m, a, b, t: (0, grid.lines[a, b]))
    m.bought = pyo.Var(
        m.markets, m.hours, bounds=lambda m, b, t: (-grid.markets[b], grid.markets[b])
    )

    neighbours = {bus: [] for bus in m.buses}
    for start, end in grid.lines:
        neighbours[start].append(end)

    @m.Constraint(m.buses, m.hours)
    def balance(m, b, t):
        supply = m.solar[b, t] + m.backup[b, t] + m.discharge[b, t] - m.charge[b, t]
        inflow = sum(m.flow[a, b, t] - m.flow[b, a, t] for a in neighbours[b])
        bought = m.bought[b, t] if b in grid.markets else 0
        return supply + inflow + bought == m.demand[b, t]

    @m.Constraint(m.buses, m.hours)
    def storage(m, b, t):
        before = m.stored[b, t - 1] if t else m.stored_at_start[b]
        gained = EFFICIENCY * m.charge[b, t] - m.discharge[b, t] / EFFICIENCY
        return m.stored[b, t] == before + gained

    @m.Constraint(m.buses)
    def end_half_full(m, b):
        return m.stored[b, horizon - 1] >= grid.capacity[b] / 2

    @m.Expression(m.hours)
    def hourly_cost(m, t):
        return (
            sum(m.price[t] * m.bought[b, t] for b in m.markets)
            + sum(BACKUP_COST * m.backup[b, t] + WEAR_COST * m.discharge[b, t] for b in m.buses)
            + sum(LINE_COST * m.flow[a, b, t] for a, b in m.lines)
        )

    m.cost = pyo.Objective(expr=sum(m.hourly_cost.values()))
    move_window(m, grid, 0, grid.capacity / 2)
    return m


def move_window(model, grid, first_hour, stored):
    """Point the model at the hours from `first_hour`, with `stored` MWh in each battery."""
    for t in model.hours:
        model.price[t] = float(grid.price[first_hour + t])
    for b in model.buses:
        model.stored_at_start[b] = float(stored[b])
        for t in model.hours:
            model.demand[b, t] = float(grid.load[b, first_hour + t])
            model.sunshine[b, t] = float(grid.solar[b, first_hour + t])


def roll(model, grid, solver, step=24, **solve_options):
    """Solve each window in turn, and yield its first hour and its results."""
    stored = grid.capacity / 2
    for first_hour in range(0, len(grid.price) - len(model.hours) + 1, step):
        move_window(model, grid, first_hour, stored)
        results = solver.solve(model, **solve_options)
        pyo.assert_optimal_termination(results)
        yield first_hour, results
        stored = [model.stored[b, step - 1].value for b in model.buses]


def main():
    grid = make_grid()
    model = build_model(grid)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    print("day  cost of the day  highest local price  iterations  pivots")
    for first_hour, results in roll(model, grid, pyo.SolverFactory("jsmooth")):
        cost = sum(pyo.value(model.hourly_cost[t]) for t in range(24))
        # The dual of a bus's balance is what one more MWh of demand would cost there.
        peak = max(model.dual[model.balance[b, t]] for b in model.buses for t in range(24))
        work = f"{results.solver.iterations:11} {results.solver.pivots:7}"
        print(f"{first_hour // 24 + 1:3} {cost:16.2f} {peak:20.2f} {work}")


if __name__ == "__main__":
    main()
