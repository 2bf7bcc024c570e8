"""Solving again after each of four kinds of change, beside HiGHS's hot-started simplex.

Each model is changed at random several times in a row. The clock covers the update, the solve and
reading the answer. HiGHS's time is the better of its dual simplex and its own choice of simplex.
A sequence counts if the model keeps an optimum throughout.
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from benchmarks import solvers, sources
from benchmarks.report import figure, geometric_mean, print_table, progress
from benchmarks.solvers import timed
from jsmooth_core import Problem, Solver, Status, solve

Change: TypeAlias = dict[str, Any]
"""The arguments of `Solver.update`, or of `Solver.add_rows` if it has `A`."""
Maker: TypeAlias = Callable[[Problem, Problem, np.ndarray, np.random.Generator], Change]

DUAL_SIMPLEX, OWN_CHOICE = 1, 0


def _costs(first: Problem, last: Problem, x: np.ndarray, rng: np.random.Generator) -> Change:
    return {"c": first.c * rng.uniform(0.99, 1.01, x.size)}


def _sides(first: Problem, last: Problem, x: np.ndarray, rng: np.random.Generator) -> Change:
    factors = rng.uniform(0.99, 1.01, first.A.shape[0])
    return {"row_lower": first.row_lower * factors, "row_upper": first.row_upper * factors}


def _bound(first: Problem, last: Problem, x: np.ndarray, rng: np.random.Generator) -> Change:
    upper, room = last.upper.copy(), np.minimum(x - last.lower, np.abs(x))
    column = rng.choice(np.flatnonzero(room > 1e-6) if room.max() > 1e-6 else x.size)
    upper[column] = x[column] - 0.02 * room[column]
    return {"lower": last.lower, "upper": upper}


def _cut(first: Problem, last: Problem, x: np.ndarray, rng: np.random.Generator) -> Change:
    row, columns = np.zeros(x.size), np.flatnonzero(x) if x.any() else np.arange(x.size)
    row[rng.choice(columns, 10)] = rng.normal(size=10)
    upper = row @ x - 1e-3 * np.abs(row) @ np.abs(x)
    return {"A": sp.csr_array(row[None]), "row_lower": -np.inf, "row_upper": upper}


KINDS: dict[str, Maker] = {
    "All costs by 1%": _costs,
    "All right-hand sides by 1%": _sides,
    "One bound": _bound,
    "One new row": _cut,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources.add_arguments(parser)
    parser.add_argument("--solves", type=int, default=5, help="after the first (5)")
    parser.add_argument("--seed", type=int, default=0)


def run(arguments: argparse.Namespace) -> None:
    solvers.require(["highs-simplex"])
    for title, models in sources.chosen(arguments):
        ratios: dict[str, list[float]] = {kind: [] for kind in KINDS}
        disagreements = dict.fromkeys(KINDS, 0)
        for model in models:
            for kind, maker in KINDS.items():
                changes = list(_sequence(model.problem, maker, arguments))
                if len(changes) < arguments.solves:
                    continue
                ours, objective = _with_jsmooth(model.problem, changes)
                theirs, reference = min(
                    _with_highs(model.problem, changes, strategy, arguments.time_limit)
                    for strategy in (DUAL_SIMPLEX, OWN_CHOICE)
                )
                ratios[kind].append(ours / theirs)
                disagreements[kind] += not abs(objective - reference) <= 1e-6 * (1 + abs(reference))
                progress(f"{model.name:24}{kind:28}{ours:9.4f}{theirs:9.4f}")
        rows = [
            [
                kind,
                len(its),
                figure(geometric_mean(its)),
                sum(r > 1 for r in its),
                disagreements[kind],
            ]
            for kind, its in ratios.items()
            if its
        ]
        header = ["Change", "Models", "jsmooth / HiGHS", "Slower on", "Optima differ"]
        print_table(f"Solving again: {title}", header, rows)


def _apply(solver: Solver, change: Change) -> None:
    (solver.add_rows if "A" in change else solver.update)(**change)


def _sequence(problem: Problem, maker: Maker, arguments: argparse.Namespace) -> Iterator[Change]:
    """The changes come from cold solves, so they suit neither solver's vertex in particular."""
    solver, rng = Solver(problem), np.random.default_rng(arguments.seed)
    result = solve(problem, time_limit=arguments.time_limit)
    for _ in range(arguments.solves):
        if result.status != Status.OPTIMAL:
            return
        _apply(solver, change := maker(problem, solver.problem, result.x, rng))
        result = solve(solver.problem, time_limit=arguments.time_limit)
        if result.status == Status.OPTIMAL:
            yield change


def _with_jsmooth(problem: Problem, changes: list[Change]) -> tuple[float, float]:
    """Seconds, and the last optimum without its offset, as a minimum."""
    solver, seconds = Solver(problem), 0.0
    result = solver.solve()
    for change in changes:
        seconds += timed(partial(_apply, solver, change))[1]
        result, solving = timed(solver.solve)
        seconds += solving
    solved = result.status == Status.OPTIMAL
    return seconds, solvers.minimised_costs(solver.problem) @ result.x if solved else np.nan


def _with_highs(
    problem: Problem, changes: list[Change], strategy: int, time_limit: float
) -> tuple[float, float]:
    highs, solver, seconds = solvers.new_highs("ipx"), Solver(problem), 0.0
    highs.setOptionValue("time_limit", time_limit)
    solvers.pass_to_highs(highs, problem)
    highs.run()
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("simplex_strategy", strategy)
    highs.run()  # so that its factors are in place before the clock starts
    for change in changes:
        old = solver.problem
        _apply(solver, change)
        if "A" in change:
            row = change["A"]
            edit = partial(
                highs.addRow, -np.inf, change["row_upper"], row.nnz, row.indices, row.data
            )
        else:
            edit = partial(solvers.change_in_highs, highs, old, solver.problem)
        seconds += timed(edit)[1] + timed(partial(solvers.finish_highs, highs))[1]
    return seconds, highs.getObjectiveValue()
