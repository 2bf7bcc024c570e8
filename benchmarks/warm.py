"""Iterations of a warm start over those of a cold one, after costs and row bounds change.

This is the smoothing method alone, without crossover and with no analysis to reuse.
Each cost, and each row's bounds, are multiplied by their own random factor within the given
fraction of 1. A model counts if it has an optimum before the change, and either solve finds one
after. It is lost if only the cold solve does, or if the two disagree.
"""

import argparse
from dataclasses import dataclass
from statistics import median

import numpy as np

from benchmarks import sources
from benchmarks.report import figure, geometric_mean, print_table, progress
from benchmarks.solvers import answer_of
from benchmarks.verdicts import reference_from, verdict
from jsmooth_core import Problem, Result, Status, solve


@dataclass(frozen=True)
class Trial:
    cold_iterations: int
    warm_iterations: int
    time_ratio: float
    lost: bool


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources.add_arguments(parser)
    parser.add_argument(
        "--changes", nargs="+", type=float, default=[0.001, 0.01, 0.1], metavar="FRACTION"
    )
    parser.add_argument("--seed", type=int, default=0)


def run(arguments: argparse.Namespace) -> None:
    for title, models in sources.chosen(arguments):
        trials: dict[float, list[Trial]] = {change: [] for change in arguments.changes}
        for model in models:
            name, problem = model.name, model.problem
            first = solve(problem, time_limit=arguments.time_limit, crossover=False)
            for change in trials if first.status == Status.OPTIMAL else ():
                changed = perturbed(problem, change, arguments.seed)
                if trial := _try_both(changed, first, arguments.time_limit):
                    trials[change].append(trial)
                    counts = f"cold {trial.cold_iterations:4}  warm {trial.warm_iterations:4}"
                    progress(f"{name:24}{change:<8g}{counts}{'  lost' * trial.lost}")
        _report(title, {f"{100 * change:g}%": its for change, its in trials.items() if its})


def _report(title: str, trials: dict[str, list[Trial]]) -> None:
    ratios = [figure(_iteration_ratio(its_trials)) for its_trials in trials.values()]
    times = [figure(geometric_mean(t.time_ratio for t in its)) for its in trials.values()]
    summary = [["Warm / cold iterations", *ratios], ["Warm / cold time", *times]]
    print_table(f"Warm starts: {title}", ["Change", *trials], summary)
    header = ["change", "models", "median cold", "median warm"]
    header += ["warm / cold iterations", "warm / cold time", "lost"]
    rows = [[change, *_details(its_trials)] for change, its_trials in trials.items()]
    print_table(f"Warm starts in detail: {title}", header, rows)


def perturbed(problem: Problem, change: float, seed: int) -> Problem:
    rng = np.random.default_rng(seed)
    by_row = rng.uniform(1 - change, 1 + change, problem.A.shape[0])
    by_column = rng.uniform(1 - change, 1 + change, problem.A.shape[1])
    row_bounds = by_row * problem.row_lower, by_row * problem.row_upper
    unchanged = problem.lower, problem.upper, problem.offset, problem.maximize
    return Problem(by_column * problem.c, problem.A, *row_bounds, *unchanged)


def _try_both(problem: Problem, start: Result, time_limit: float) -> Trial | None:
    cold = solve(problem, time_limit=time_limit, crossover=False)
    warm = solve(problem, start, time_limit=time_limit, crossover=False)
    if Status.OPTIMAL not in (cold.status, warm.status):
        return None
    reference = reference_from(problem, answer_of(cold, cold.time))
    lost = bool(reference and verdict(problem, answer_of(warm, warm.time), reference) != "right")
    return Trial(cold.iterations, warm.iterations, warm.time / cold.time, lost)


def _iteration_ratio(trials: list[Trial]) -> float:
    return geometric_mean(max(t.warm_iterations, 1) / max(t.cold_iterations, 1) for t in trials)


def _details(trials: list[Trial]) -> list[object]:
    return [
        len(trials),
        float(median(trial.cold_iterations for trial in trials)),
        float(median(trial.warm_iterations for trial in trials)),
        _iteration_ratio(trials),
        geometric_mean(trial.time_ratio for trial in trials),
        sum(trial.lost for trial in trials),
    ]
