"""Seeded families of linear programs. Every model is feasible and bounded."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from jsmooth_core import Problem


def transport_data(size: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Distances, supplies and demands of `size` plants and as many markets on a unit square."""
    rng = np.random.default_rng(seed)
    plants, markets = rng.random((2, size, 2))
    supply, demand = rng.uniform(50, 150, (2, size))
    distance = np.linalg.norm(plants[:, None] - markets, axis=2)
    return distance, supply * 1.1 * demand.sum() / supply.sum(), demand


def transport(size: int, seed: int = 0) -> Problem:
    distance, supply, demand = transport_data(size, seed)
    each, total, no_side = sp.eye_array(size), np.ones((1, size)), np.full(size, np.inf)
    A = sp.vstack([sp.kron(each, total, "csr"), sp.kron(total, each, "csr")])
    return Problem(distance.ravel(), A, np.r_[-no_side, demand], np.r_[supply, no_side])


def _grid_incidence(side: int) -> sp.csr_array:
    """Nodes by edges of a square grid."""
    path = sp.eye_array(side, side - 1) - sp.eye_array(side, side - 1, k=-1)
    same = sp.eye_array(side)
    return sp.csr_array(sp.hstack([sp.kron(path, same, "csr"), sp.kron(same, path, "csr")]))


def energy(hours: int, side: int = 4, seed: int = 0) -> Problem:
    """Hourly dispatch of a grid of buses, each with a ramp-limited plant, sun and a battery."""
    rng = np.random.default_rng(seed)
    network = _grid_incidence(side)
    buses, lines = network.shape
    day = 2 * np.pi * np.arange(hours)[:, None] / 24
    load = rng.uniform(5, 15, buses) * (1 + 0.3 * np.cos(day - 5))
    load *= rng.uniform(0.9, 1.1, load.shape)
    sun = rng.uniform(0, 20, buses) * np.maximum(0, -np.cos(day)) * rng.uniform(0.3, 1, load.shape)
    power, line_limit = rng.uniform(2, 8, buses), rng.uniform(2, 8, lines)

    def hourly(values: np.ndarray | float, width: int = buses) -> np.ndarray:
        return np.broadcast_to(values, (hours, width)).ravel()

    fuel = rng.uniform(20, 80, buses) * rng.uniform(0.95, 1.05, load.shape)
    columns = [  # cost, lower and upper bound
        map(hourly, (fuel, 0, rng.uniform(6, 18, buses))),  # plant
        map(hourly, (0, 0, sun)),
        map(hourly, (1000, 0, np.inf)),  # load shed
        map(hourly, (0, 0, power)),  # charge
        map(hourly, (1, 0, power)),  # discharge
        map(hourly, (0, 0, 4 * power)),  # stored
        (hourly(values, lines) for values in (0, -line_limit, line_limit)),  # flow
    ]
    cost, lower, upper = map(np.concatenate, zip(*columns, strict=True))
    now = sp.eye_array(hours * buses, format="csr")
    change = now - sp.eye_array(hours * buses, k=-buses)
    flows = sp.kron(sp.eye_array(hours), network, "csr")
    A = sp.block_array(
        [
            [now, now, now, -now, now, None, flows],
            [None, None, None, -0.95 * now, now / 0.95, change, None],
            [change, None, None, None, None, None, None],
        ]
    )
    ramp, zero = hourly(rng.uniform(1, 4, buses)), hourly(0)
    sides = np.r_[load.ravel(), zero, -ramp], np.r_[load.ravel(), zero, ramp]
    return Problem(cost, A, *sides, lower, upper)


def expansion(hours: int, technologies: int = 8, seed: int = 0) -> Problem:
    """Choose capacities and their hourly use under an emissions cap: a few dense columns."""
    rng = np.random.default_rng(seed)
    available = rng.uniform(0.1, 1, (technologies, hours))
    demand = 100 + 30 * np.cos(2 * np.pi * np.arange(hours) / 24) + rng.uniform(-10, 10, hours)
    emissions = np.repeat(np.linspace(0, 1, technologies), hours)
    building = hours * np.linspace(40, 8, technologies) * rng.uniform(0.9, 1.1, technologies)
    running = np.repeat(np.linspace(0, 30, technologies), hours)
    output_per_capacity = sp.block_diag([sp.coo_array(shares[:, None]) for shares in available])
    A = sp.block_array(
        [
            [None, sp.hstack([sp.eye_array(hours)] * technologies)],
            [-output_per_capacity, sp.eye_array(available.size)],
            [None, sp.csr_array(emissions[None])],
        ]
    )
    row_lower = np.r_[demand, np.full(available.size + 1, -np.inf)]
    row_upper = np.r_[demand, np.zeros(available.size), 0.25 * demand.sum()]
    return Problem(np.r_[building, running], A, row_lower, row_upper)


def multicommodity(side: int, seed: int = 0) -> Problem:
    """`side` commodities cross a square grid, and share arcs whose capacity can be exceeded."""
    rng = np.random.default_rng(seed)
    edges = _grid_incidence(side)
    network = sp.hstack([edges, -edges])
    nodes, arcs = network.shape
    supply = np.zeros((side, nodes))
    for commodity in supply:
        source, *sinks = rng.choice(nodes, min(nodes, 6), replace=False)
        commodity[sinks] = -rng.uniform(1, 5, len(sinks))
        commodity[source] = -2 * commodity.sum()  # at most
    A = sp.block_array(
        [
            [sp.block_diag([network] * side), None],
            [sp.hstack([sp.eye_array(arcs)] * side), -sp.eye_array(arcs)],
        ]
    )
    length = rng.uniform(1, 10, arcs) * rng.uniform(0.8, 1.2, (side, arcs))
    row_lower = np.r_[np.minimum(supply, 0).ravel(), np.full(arcs, -np.inf)]
    row_upper = np.r_[supply.ravel(), rng.uniform(2, 8, arcs)]
    return Problem(np.r_[length.ravel(), np.full(arcs, 100)], A, row_lower, row_upper)


def set_cover(elements: int, seed: int = 0) -> Problem:
    """The relaxation of covering each element with ten times as many sets of up to eight."""
    rng = np.random.default_rng(seed)
    sets = 10 * elements
    members = rng.integers(elements, size=(sets, 8))
    members[:elements, 0] = np.arange(elements)
    owners = np.repeat(np.arange(sets), 8)
    counts = sp.csc_array((np.ones(members.size), (members.ravel(), owners)), (elements, sets))
    return Problem(rng.integers(1, 20, sets), counts.sign(), 1, None, upper=1)


def l1_regression(samples: int, seed: int = 0) -> Problem:
    """Least absolute deviations with heavy-tailed noise: free variables and a dense block."""
    rng = np.random.default_rng(seed)
    features = int(np.sqrt(samples))
    design = rng.standard_normal((samples, features))
    observed = design @ rng.standard_normal(features) + rng.standard_t(2, samples)
    A = sp.hstack([sp.csc_array(design), sp.eye_array(samples), -sp.eye_array(samples)])
    is_residual = np.arange(A.shape[1]) >= features
    return Problem(is_residual, A, observed, observed, np.where(is_residual, 0, -np.inf))


def packing(rows: int, columns: int, seed: int = 0) -> Problem:
    """Share out resources among products, each of which needs about half of them."""
    rng = np.random.default_rng(seed)
    needs = rng.uniform(0.1, 1, (rows, columns)) * (rng.random((rows, columns)) < 0.5)
    needs[rng.integers(rows, size=columns), np.arange(columns)] = 1.0
    return Problem(-rng.uniform(0.5, 1.5, columns), needs, None, rng.uniform(1, 5, rows))


# Each family's size for a quick run, then its sizes for a full one.
FAMILIES = {
    transport: (6, (30, 100, 300)),
    energy: (4, (24, 168, 720)),
    expansion: (12, (168, 720, 4380)),
    multicommodity: (3, (6, 12, 20)),
    set_cover: (15, (100, 500, 2000)),
    l1_regression: (25, (200, 1000, 5000)),
}


def generated(quick: bool) -> Iterator[tuple[str, Problem]]:
    for family, (tiny, sizes) in FAMILIES.items():
        for size in (tiny,) if quick else sizes:
            yield f"{family.__name__}-{size}", family(size)
