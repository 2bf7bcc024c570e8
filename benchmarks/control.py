"""Quadratic programs that are solved again and again, beside warm OSQP and updated PIQP.

The clock covers each update and its solve, but not the first solve. OSQP runs to 1e-7, and the
others at their defaults. An answer counts if its objective is within 1e-5 of jsmooth's, which is
verified.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.sparse as sp

from benchmarks.quadratic_models import control_loop, drifting_portfolio
from benchmarks.report import figure, print_table
from benchmarks.solvers import piqp_data, require, timed
from benchmarks.verdicts import value_at
from jsmooth_core import Problem, Solver

Resolve = Callable[[Problem], np.ndarray]
"""Moves on to a problem with other costs or right-hand sides, and returns its x."""

AGREEMENT = 1e-5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--repeat", type=int, default=3, help="keep the fastest of so many runs")


def run(arguments: argparse.Namespace) -> None:
    require(["piqp", "osqp"])
    loops = {"Control, 2 masses": control_loop(2, 5, 3)}
    if not arguments.quick:
        loops = {
            "Control, 6 masses, 20 steps ahead": control_loop(6, 20, 100),
            "Control, 30 masses, 30 steps ahead": control_loop(30, 30, 30),
            "Portfolio, 3,000 assets, 50 factors": drifting_portfolio(3000, 50, 20),
        }
    rows = []
    for title, problems in loops.items():
        runs = [_fastest(start, problems, arguments.repeat) for start in SOLVERS.values()]
        times = [milliseconds for milliseconds, _ in runs]
        differ = sum(
            int(np.sum(~np.isclose(its, runs[0][1], AGREEMENT, AGREEMENT))) for _, its in runs
        )
        rows.append([title, *map(figure, times), figure(times[0] / min(times[2:])), differ])
    header = ["Loop", *SOLVERS, "warm / best peer", "Optima differ"]
    print_table("Quadratic programs in a loop, in milliseconds for each solve", header, rows)


def _fastest(
    start: Callable[[Problem], Resolve], problems: list[Problem], repeat: int
) -> tuple[float, list[float]]:
    """And the objective of each answer."""
    least, later = math.inf, problems[1:]
    for _ in range(max(repeat, 1)):
        answers, seconds = timed(partial(list, map(start(problems[0]), later)))
        least = min(least, 1e3 * seconds / len(later))
    return least, list(map(value_at, later, answers))


def _jsmooth(first: Problem, warm: bool) -> Resolve:
    solver = Solver(first)
    solver.solve()

    def resolve(problem: Problem) -> np.ndarray:
        solver.update(c=problem.c, row_lower=problem.row_lower, row_upper=problem.row_upper)
        result = solver.solve(warm_start=warm)
        return result.x if result.status == "optimal" else result.x * np.nan

    return resolve


def _osqp(first: Problem) -> Resolve:
    import osqp

    def vectors(problem: Problem) -> dict[str, np.ndarray]:
        lower = np.concatenate([problem.row_lower, problem.lower])
        return {"q": problem.c, "l": lower, "u": np.concatenate([problem.row_upper, problem.upper])}

    solver, rows = osqp.OSQP(), sp.csc_matrix(sp.vstack([first.A, sp.eye_array(first.c.size)]))
    settings = {"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iter": 10**5, "verbose": False}
    solver.setup(P=sp.csc_matrix(first.Q, copy=True), A=rows, **vectors(first), **settings)
    solver.solve(raise_error=False)

    def resolve(problem: Problem) -> np.ndarray:
        solver.update(**vectors(problem))
        return solver.solve(raise_error=False).x

    return resolve


def _piqp(first: Problem) -> Resolve:
    """Every row is an equation."""
    import piqp

    solver = piqp.SparseSolver()
    solver.setup(*piqp_data(first))
    solver.solve()

    def resolve(problem: Problem) -> np.ndarray:
        solver.update(c=problem.c, b=problem.row_lower)
        solver.solve()
        return np.array(solver.result.x)

    return resolve


SOLVERS: dict[str, Callable[[Problem], Resolve]] = {
    "jsmooth, warm": partial(_jsmooth, warm=True),
    "jsmooth, cold": partial(_jsmooth, warm=False),
    "OSQP, warm": _osqp,
    "PIQP": _piqp,
}
