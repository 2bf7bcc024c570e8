"""Learns travel times from features, by training through the shortest-path LP that uses them.

A linear model predicts the time of each road in a grid. The true times are not linear in the
features, so no such model is right, and it matters which errors it makes. Training minimises the
true time of the smoothed route. Regret is measured on other days, with the exact shortest path.

    python examples/learn_routes.py
"""

import numpy as np
import scipy.sparse as sp
import torch

from jsmooth_contrib.torch import Layer
from jsmooth_core import Problem, Solver

FEATURES, TAU = 5, 0.3


def route_problem(side: int) -> Problem:
    """One unit of flow, east and south across a square grid."""
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.r_[nodes[:, :-1].ravel(), nodes[:-1].ravel()]
    heads = np.r_[nodes[:, 1:].ravel(), nodes[1:].ravel()]
    roads = np.arange(tails.size)
    signs = np.repeat([1.0, -1.0], roads.size)
    balance = sp.csc_array((signs, (np.r_[tails, heads], np.r_[roads, roads])))
    supply = np.zeros(side * side)
    supply[0], supply[-1] = 1, -1
    return Problem(np.ones(roads.size), balance, supply, supply)


def observed_days(count: int, roads: int, seed: int) -> tuple[torch.Tensor, torch.Tensor]:
    """The features of each day, and the true time of each road."""
    rng = np.random.default_rng(seed)
    features, effects = rng.normal(size=(count, FEATURES)), rng.normal(size=(FEATURES, roads))
    times = np.exp(0.5 * features @ effects) * rng.uniform(0.9, 1.1, (count, roads))
    return torch.from_numpy(features), torch.from_numpy(times)


def regret(problem: Problem, predicted: torch.Tensor, true: torch.Tensor) -> float:
    """How much longer the routes chosen by the predictions take than the best ones."""
    solver, taken, best = Solver(problem), 0.0, 0.0
    for guess, times in zip(predicted.detach().numpy(), true.numpy(), strict=True):
        solver.update(c=guess)
        taken += times @ solver.solve().x
        solver.update(c=times)
        best += solver.solve().objective
    return taken / best - 1


def main(days: int = 300, epochs: int = 8, seed: int = 0, tau: float = TAU) -> list[float]:
    """Returns the held-out regret before training and after each epoch."""
    torch.manual_seed(seed)
    problem = route_problem(5)
    features, times = observed_days(2 * days, problem.c.size, seed)
    model = torch.nn.Linear(FEATURES, problem.c.size, dtype=torch.float64)
    routes, optimiser = Layer(problem, tau), torch.optim.Adam(model.parameters(), lr=0.03)
    regrets = []
    for epoch in range(epochs + 1):
        for batch in torch.randperm(days).split(20) if epoch else ():
            flows = routes(model(features[batch]))
            optimiser.zero_grad()
            (flows * times[batch]).sum(dim=1).mean().backward()
            optimiser.step()
        regrets.append(regret(problem, model(features[days:]), times[days:]))
        print(f"epoch {epoch}: held-out regret {regrets[-1]:.1%}")
    return regrets


if __name__ == "__main__":
    main()
