"""Forward and backward through a smoothed model, beside cvxpylayers on the same log barrier.

Every call has fresh random costs, as in training on shuffled batches, and the loss is linear in x.
cvxpylayers runs at its defaults, with Clarabel, or on small models SCS if that is faster.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from benchmarks.report import figure, print_table, progress
from benchmarks.solvers import timed
from jsmooth_core import Problem

TAU = 0.1
MOST_FOR_SCS = 1000  # variables; on the large models it takes far longer than Clarabel
STEP = 1e-6
Call = Callable[[Any], Any]


class Run(NamedTuple):
    milliseconds: float
    x: Any
    gradient: Any


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--calls", type=int, default=3, help="timed calls, after one that is not")


def run(arguments: argparse.Namespace) -> None:
    rows = [_row(*case, max(1, arguments.calls)) for case in _cases(arguments.quick)]
    header = ["Model", "Variables", "jsmooth", "jsmooth, cold", "cvxpylayers"]
    header += ["Times as fast", "x differs by", "Gradient error", "That of cvxpylayers"]
    print_table(f"Milliseconds for each item, forward and backward, at tau {TAU}", header, rows)


def _cases(quick: bool) -> Iterator[tuple[str, Problem, int]]:
    from examples.learn_routes import route_problem  # needs PyTorch

    # For a dispatch of twice that size, cvxpylayers takes 23 GB.
    for side, hours, batch in [(3, 2, 2)] if quick else [(8, 10, 32), (71, 500, 2)]:
        yield "Shortest path", route_problem(side), batch
        yield "Dispatch with ramps", dispatch(hours), batch


def dispatch(hours: int, plants: int = 10) -> Problem:
    """Plants with quadratic costs meet each hour's demand, and change their output only slowly."""
    rng, each = np.random.default_rng(0), sp.eye_array(plants)
    demand = plants * (0.5 + 0.2 * np.sin(np.arange(hours) * np.pi / 12))
    change = sp.eye_array(hours - 1, hours, k=1) - sp.eye_array(hours - 1, hours)
    A = sp.vstack([sp.kron(sp.eye_array(hours), np.ones((1, plants))), sp.kron(change, each)])
    ramp = np.full((hours - 1) * plants, 0.2)
    Q = sp.diags_array(np.tile(rng.uniform(0.1, 1, plants), hours))
    return Problem(np.ones(hours * plants), A, np.r_[demand, -ramp], np.r_[demand, ramp], 0, 1, Q=Q)


def barrier_layer(problem: Problem, solver: str) -> Call:
    import cvxpy as cp
    from cvxpylayers.torch import CvxpyLayer

    x, c, A = cp.Variable(problem.c.size), cp.Parameter(problem.c.size), sp.csr_array(problem.A)
    equal = problem.row_lower == problem.row_upper
    objective = c @ x
    if problem.Q is not None:
        objective += cp.sum_squares(cp.multiply(np.sqrt(problem.Q.diagonal() / 2), x))
    limited = [(x, problem.lower, problem.upper)]
    if not equal.all():
        limited.append((A[~equal] @ x, problem.row_lower[~equal], problem.row_upper[~equal]))
    for value, lower, upper in limited:
        for distance, bound in ((value - lower, lower), (upper - value, upper)):
            if np.isfinite(bound).all():
                objective -= TAU**2 * cp.sum(cp.log(distance))
    model = cp.Problem(cp.Minimize(objective), [A[equal] @ x == problem.row_upper[equal]])
    layer = CvxpyLayer(model, [c], [x])
    return lambda costs: layer(costs, solver_args={"solve_method": solver})[0]


def _row(name: str, problem: Problem, batch: int, calls: int) -> list[object]:
    import torch

    from jsmooth_contrib.torch import Layer

    rng = np.random.default_rng(1)
    costs = torch.from_numpy(rng.uniform(0.5, 2, (1 + calls, batch, problem.c.size)))
    weights = torch.from_numpy(rng.normal(size=costs.shape[1:]))
    warm = _measure(Layer(problem, TAU), costs, weights)
    cold_layer = Layer(problem, TAU, warm_start=False)
    cold, peers = _measure(cold_layer, costs, weights), []
    for solver in ["Clarabel", "SCS"] if problem.c.size <= MOST_FOR_SCS else ["Clarabel"]:
        with warnings.catch_warnings(action="ignore"):
            peers.append(_measure(barrier_layer(problem, solver), costs, weights))
        progress(f"{name}, {problem.c.size}: {peers[-1].milliseconds:.1f} ms with {solver}")
    peer = min(peers, key=lambda run: run.milliseconds)
    # The derivative of x in c is symmetric, so moving c by the weights moves x by the gradient.
    ahead, behind = (cold_layer(costs[-1] + step * weights) for step in (STEP, -STEP))
    differences = (ahead - behind) / (2 * STEP)
    times = warm.milliseconds, cold.milliseconds, peer.milliseconds
    errors = [
        _distance(peer.x, warm.x),
        *(_distance(r.gradient, differences) for r in (warm, peer)),
    ]
    return [name, problem.c.size, *map(figure, (*times, times[2] / times[0])), *errors]


def _measure(layer: Call, costs: Any, weights: Any) -> Run:
    def both_ways(c: Any) -> tuple[Any, Any]:
        x = layer(c := c.clone().requires_grad_())
        (weights * x).sum().backward()
        return x.detach(), c.grad

    answers, seconds = zip(*(timed(partial(both_ways, c)) for c in costs), strict=True)
    return Run(1e3 * float(np.median(seconds[1:])) / len(weights), *answers[-1])


def _distance(found: Any, reference: Any) -> str:
    return f"{(found - reference).norm() / reference.norm():.0e}"
