"""Whole calls in PyPSA, cobra and PuLP, beside each library's default solver.

PyPSA's is HiGHS, here with its direct interface, cobra's is GLPK, and PuLP's is CBC. Loading or
building a model is not timed, except for what PyPSA's `optimize` builds itself.
"""

import argparse
import logging
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.models import transport_data
from benchmarks.report import figure, print_table, progress
from benchmarks.solvers import timed
from benchmarks.verdicts import TOLERANCE

# Takes whether to use jsmooth, and returns the answers and the seconds.
Task = Callable[[bool], tuple[Any, float]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("networks", nargs="*", type=Path, help="PyPSA networks, as .nc files")
    parser.add_argument("--repeat", type=int, default=1, help="keep the fastest of so many runs")


def run(arguments: argparse.Namespace) -> None:
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):
            rows = [_row(name, task, arguments.repeat) for name, task in _tasks(arguments)]
    finally:
        logging.disable(logging.NOTSET)
    header = ["Call", "jsmooth", "Default solver", "jsmooth / default", "Answers differ"]
    print_table("The whole call, in seconds", header, rows)


def _tasks(arguments: argparse.Namespace) -> Iterator[tuple[str, Task]]:
    for path in arguments.networks:
        yield f"PyPSA: `{path.stem}`", partial(optimise_network, path)
    for model in ["textbook"] if arguments.quick else ["textbook", "salmonella"]:
        for name, analysis in ANALYSES.items():
            yield f"cobra: `{model}`, {name}", partial(analyse, model, analysis)
    size = 8 if arguments.quick else 300
    yield f"PuLP: {size} × {size} transport", partial(solve_in_pulp, size)


def _row(name: str, task: Task, repeat: int) -> list[object]:
    runs = [[task(ours) for ours in (True, False)] for _ in range(max(1, repeat))]
    ours, theirs = (min(pair[side][1] for pair in runs) for side in range(2))
    answers = (answer for answer, _ in runs[0])
    agree = np.isclose(*answers, rtol=TOLERANCE, atol=TOLERANCE, equal_nan=True)
    progress(f"{name}: {ours:.3f} against {theirs:.3f}")
    differing = f"{np.size(agree) - np.count_nonzero(agree):,} of {np.size(agree):,}"
    return [name, figure(ours, 3), figure(theirs, 3), figure(ours / theirs), differing]


def optimise_network(path: Path, ours: bool) -> tuple[float, float]:
    import pypsa

    import jsmooth_contrib.linopy  # noqa: F401

    network = pypsa.Network(path)
    settings = {"io_api": "direct", "log_to_console": False}
    (_, condition), seconds = timed(
        lambda: network.optimize(solver_name="jsmooth" if ours else "highs", **settings)
    )
    return network.objective if condition == "optimal" else np.inf, seconds


def flux_balance(model: Any) -> float:
    return model.optimize().objective_value


def flux_variability(model: Any) -> Any:
    from cobra.flux_analysis import flux_variability_analysis

    return flux_variability_analysis(model, fraction_of_optimum=0.9, processes=1).to_numpy()


def gene_deletions(model: Any) -> Any:
    from cobra.flux_analysis import single_gene_deletion

    table = single_gene_deletion(model, processes=1)
    return table.growth.to_numpy()[np.argsort([min(ids) for ids in table.ids])]


ANALYSES = {"FBA": flux_balance, "variability": flux_variability, "gene deletions": gene_deletions}


def analyse(name: str, analysis: Callable[[Any], Any], ours: bool) -> tuple[Any, float]:
    import cobra

    import jsmooth_contrib.optlang  # noqa: F401

    model = cobra.io.load_model(name)
    model.solver = "jsmooth" if ours else "glpk"
    return timed(lambda: analysis(model))


def solve_in_pulp(size: int, ours: bool) -> tuple[float, float]:
    import pulp

    from jsmooth_contrib.pulp import JSMOOTH

    distance, supply, demand = (array.tolist() for array in transport_data(size))
    sites, lp = range(size), pulp.LpProblem()
    flow = [[lp.add_variable(f"flow_{i}_{j}", 0) for j in sites] for i in sites]
    lp += pulp.LpAffineExpression((flow[i][j], distance[i][j]) for i in sites for j in sites)
    for k in sites:
        lp += pulp.lpSum(flow[k]) <= supply[k]
        lp += pulp.lpSum(row[k] for row in flow) >= demand[k]
    solver = (JSMOOTH if ours else pulp.PULP_CBC_CMD)(msg=False)
    status, seconds = timed(lambda: lp.solve(solver))
    return pulp.value(lp.objective) if status == pulp.LpStatusOptimal else np.inf, seconds
