"""The whole `solve` call in a loop, in Pyomo and CVXPY, beside HiGHS.

Each solver keeps one object for the loop, and finds for itself what has changed. In Pyomo, HiGHS
is the faster of its persistent interfaces `highs` and `appsi_highs`; in CVXPY it has
`warm_start=True`. Building and changing the model are not timed.
"""

import argparse
import gc
import math
from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

from benchmarks import loop_models
from benchmarks.report import figure, print_table, progress
from benchmarks.solvers import require, timed
from benchmarks.verdicts import TOLERANCE


class Loop(NamedTuple):
    example: str
    framework: str
    models: Callable[..., Iterator[Any]]
    label: str
    sizes: list[tuple[int, ...]]
    """The last number of each is that of the solves."""
    tiny: tuple[int, ...]


class Seconds(NamedTuple):
    first: float
    later: float
    """The mean of the other solves."""


_BATTERY, _CVAR = "Battery, {} buses, {} hours", "CVaR, {:,} scenarios, {} assets"
_CUTS = "Cutting planes, {} variables"
LOOPS = (
    Loop("battery", "Pyomo", loop_models.battery, _BATTERY, [(6, 72, 8), (30, 168, 4)], (3, 24, 3)),
    Loop("cuts", "Pyomo", loop_models.cuts_in_pyomo, _CUTS, [(60, 200)], (4, 5)),
    Loop("cvar", "CVXPY", loop_models.cvar, _CVAR, [(500, 20, 12), (5000, 100, 6)], (60, 6, 3)),
    Loop("cuts", "CVXPY", loop_models.cuts_in_cvxpy, _CUTS, [(60, 200)], (4, 5)),
)
PEERS = {"Pyomo": ("highs", "appsi_highs"), "CVXPY": ("highs",)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", choices=("battery", "cvar", "cuts"), help="just this example")
    parser.add_argument("--repeat", type=int, default=1, help="keep the fastest of so many runs")


def run(arguments: argparse.Namespace) -> None:
    require(["highs-simplex"])
    rows = []
    for loop in (loop for loop in LOOPS if arguments.only in (None, loop.example)):
        _compare(loop, loop.tiny, 1)  # so that no timed run pays for imports
        for size in [loop.tiny] if arguments.quick else loop.sizes:
            label = f"{loop.framework}: {loop.label.format(*size)}"
            progress(label)
            ours, theirs = _compare(loop, size, max(1, arguments.repeat))
            times = [figure(1000 * seconds, 1) for seconds in (*ours, *theirs)]
            rows.append([label, size[-1], *times, figure(ours.later / theirs.later)])
    header = ["Loop", "solves", "jsmooth: first", "jsmooth: later", "HiGHS: first", "HiGHS: later"]
    print_table("The whole solve call in a loop, in milliseconds", [*header, "ratio, later"], rows)


def _compare(loop: Loop, size: tuple[int, ...], repeat: int) -> tuple[Seconds, Seconds]:
    """Of jsmooth, and of the peer whose later solves are fastest."""
    runs: dict[str, list[Seconds]] = {name: [] for name in ("jsmooth", *PEERS[loop.framework])}
    optima = []
    for name in list(runs) * repeat:
        solve = _in_pyomo(name) if loop.framework == "Pyomo" else partial(_in_cvxpy, name)
        gc.collect()  # or the last solver's model would be collected in this one's time
        objectives, seconds = zip(*map(solve, loop.models(*size)), strict=True)
        runs[name].append(Seconds(seconds[0], mean(seconds[1:])))
        optima.append(objectives)
    if not np.allclose(optima, optima[1], rtol=TOLERANCE, atol=TOLERANCE):
        raise SystemExit(f"the solvers disagree on {loop.example} in {loop.framework}: {optima}")
    ours, *peers = (Seconds(*np.min(times, axis=0)) for times in runs.values())
    return ours, min(peers, key=lambda seconds: seconds.later)


def _in_pyomo(name: str) -> Callable[[Any], tuple[float, float]]:
    import pyomo.environ as pyo

    import jsmooth_pyomo  # noqa: F401

    solver = pyo.SolverFactory(name)

    def solve(model: Any) -> tuple[float, float]:
        results, seconds = timed(lambda: solver.solve(model))
        pyo.assert_optimal_termination(results)
        return pyo.value(model.cost), seconds

    return solve


def _in_cvxpy(name: str, problem: Any) -> tuple[float, float]:
    import jsmooth_cvxpy  # noqa: F401

    objective, seconds = timed(lambda: problem.solve(solver=name.upper(), warm_start=True))
    return objective if problem.status == "optimal" else math.nan, seconds
