"""Many small models, each from its arrays to its solution, beside highspy.

Both solvers are at their default settings, and the clock covers building the solver's model and
reading the answer. HiGHS gets a new `Highs` object for each model. Times are means over the
models, in the fastest round.
"""

import argparse
import math
from collections.abc import Callable

import numpy as np

from benchmarks.models import packing
from benchmarks.report import figure, print_table
from benchmarks.solvers import pass_to_highs, require, timed
from benchmarks.verdicts import TOLERANCE
from jsmooth_core import Problem, solve

SHAPES = ((10, 15), (20, 30), (40, 60), (80, 120))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--models", type=int, help="of each size (200)")
    parser.add_argument("--repeat", type=int, help="keep the fastest of so many rounds (10)")


def run(arguments: argparse.Namespace) -> None:
    require(["highs-simplex"])
    count = arguments.models or (2 if arguments.quick else 200)
    rounds = arguments.repeat or (1 if arguments.quick else 10)
    rows = []
    for shape in SHAPES:
        problems = [packing(*shape, seed) for seed in range(count)]
        best, optima = {_by_jsmooth: math.inf, _by_highs: math.inf}, {}
        for solver in list(best) * rounds:
            optima[solver], seconds = _round(solver, problems)
            best[solver] = min(best[solver], 1e3 * seconds / count)
        ours, theirs = best.values()
        differ = int(np.sum(~np.isclose(*optima.values(), rtol=TOLERANCE)))
        times = [figure(ours, 3), figure(theirs, 3), figure(ours / theirs)]
        rows.append(["{} × {}".format(*shape), *times, differ])
    header = ["Rows × columns", "jsmooth", "highspy", "jsmooth / highspy", "Optima differ"]
    print_table("Small models, in milliseconds", header, rows)


def _round(solver: Callable[[Problem], float], problems: list[Problem]) -> tuple[list, float]:
    return timed(lambda: [solver(problem) for problem in problems])


def _by_jsmooth(data: Problem) -> float:
    result = solve(Problem(data.c, data.A, data.row_lower, data.row_upper, data.lower, data.upper))
    return float(data.c @ result.x)


def _by_highs(data: Problem) -> float:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    pass_to_highs(highs, data)
    highs.run()
    return float(data.c @ np.array(highs.getSolution().col_value))
