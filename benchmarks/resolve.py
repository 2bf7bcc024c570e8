"""Solving again: the battery dispatch and CVaR examples at realistic size, in solver time.

Each example runs once through its framework, to record the linear programs that the plugin
makes. Every solver then gets that same sequence. jsmooth and HiGHS's simplex keep one solver
object, whose updates are timed too; the others start cold each time.
"""

import argparse
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from statistics import mean
from typing import Any
from unittest.mock import patch

from benchmarks import solvers
from benchmarks.models import transport
from benchmarks.report import figure, print_table, progress
from benchmarks.solvers import LABELS, Answer, timed
from benchmarks.verdicts import find_reference, verdict
from jsmooth_core import Problem, Result, Solver

PEERS = ("highs-simplex", "highs-ipx", "clarabel")
_NUMBERS = dict(enumerate(("two", "three", "four", "five", "six", "seven", "eight", "nine"), 2))

Seconds = tuple[float, float, float]
"""For the first solve, for each later one on average, and for all."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="all by default")
    parser.add_argument("--only", choices=("battery", "cvar"), help="just this example")
    parser.add_argument("--solves", type=int, help="in each sequence (6)")
    parser.add_argument("--step", type=int, default=24, help="hours between windows (24)")


def run(arguments: argparse.Namespace) -> None:
    solvers.require([*arguments.peers, "highs-ipx"])
    solves = max(2, arguments.solves or (3 if arguments.quick else 6))
    examples = {}
    if arguments.only != "cvar":
        buses, horizon = (3, 24) if arguments.quick else (30, 168)
        title = f"Battery dispatch: {buses} buses, {horizon} hours moved on by {arguments.step}"
        problems = battery_windows(buses, horizon, arguments.step, solves)
        examples["Battery"] = _compare(title, problems, arguments.peers)
    if arguments.only != "battery":
        scenarios, assets = (60, 6) if arguments.quick else (5000, 100)
        title = f"CVaR sweep: {scenarios} scenarios, {assets} assets"
        examples["CVaR"] = _compare(title, cvar_sweep(scenarios, assets, solves), arguments.peers)
    _print_side_by_side(examples, solves)


def _print_side_by_side(examples: dict[str, dict[str, Seconds]], solves: int) -> None:
    header: list[str] = ["Solver"]
    rows: dict[str, list[str]] = {}
    for example, by_method in examples.items():
        header += [f"{example}: first", "each later", f"all {_NUMBERS.get(solves, solves)}"]
        for method, seconds in by_method.items():
            rows.setdefault(method, [method]).extend(map(figure, seconds))
    print_table("Solving again, in seconds of solver time", header, rows.values())


@contextmanager
def _recording() -> Iterator[list[Problem]]:
    problems, real_solve = [], Solver.solve

    def solve_and_record(solver: Solver, *arguments: Any, **options: Any) -> Result:
        problems.append(solver.problem)
        return real_solve(solver, *arguments, **options)

    with patch.object(Solver, "solve", solve_and_record):
        yield problems


def battery_windows(buses: int, horizon: int, step: int, solves: int) -> list[Problem]:
    import pyomo.environ as pyo

    from examples import battery_dispatch as example

    grid = example.make_grid(buses, hours=horizon + step * (solves - 1))
    model = example.build_model(grid, horizon)
    with _recording() as problems:
        list(example.roll(model, grid, pyo.SolverFactory("jsmooth"), step))
    return problems


def cvar_sweep(scenarios: int, assets: int, solves: int) -> list[Problem]:
    from examples import cvar_portfolio as example

    problem, _, risk_limit = example.build_model(example.simulate_returns(scenarios, assets))
    with _recording() as problems:
        for limit in example.risk_limits(solves):
            risk_limit.value = limit
            problem.solve(solver="JSMOOTH")
    return problems


def warm_jsmooth(problems: list[Problem]) -> Iterator[Answer]:
    solver, loading = timed(partial(Solver, problems[0]))
    for problem in problems:
        loading += timed(partial(solver.replace, problem))[1]
        result, seconds = timed(solver.solve)
        yield solvers.answer_of(result, loading + seconds)
        loading = 0.0


def hot_simplex(problems: list[Problem]) -> Iterator[Answer]:
    highs = solvers.new_highs("simplex")
    solvers.pass_to_highs(highs, problems[0])
    yield solvers.finish_highs(highs)
    for old, new in zip(problems, problems[1:], strict=False):
        if old.A.shape != new.A.shape or (old.A != new.A).nnz:
            raise SystemExit("the matrix changed, so HiGHS's model cannot be updated in place")
        _, updating = timed(partial(solvers.change_in_highs, highs, old, new))
        answer = solvers.finish_highs(highs)
        yield replace(answer, seconds=updating + answer.seconds)


def _cold(solver: str, problems: list[Problem]) -> Iterator[Answer]:
    return (solvers.SOLVERS[solver](problem, math.inf) for problem in problems)


def _compare(title: str, problems: list[Problem], peers: list[str]) -> dict[str, Seconds]:
    """Prints the details of one example, and returns each method's times."""
    methods: dict[str, Callable[[list[Problem]], Iterator[Answer]]] = {
        "jsmooth, warm": warm_jsmooth,
        "jsmooth, cold": partial(_cold, "jsmooth"),
    }
    for peer in peers:
        hot = peer == "highs-simplex"
        methods[f"{LABELS[peer]}, {'hot' if hot else 'cold'}"] = (
            hot_simplex if hot else partial(_cold, peer)
        )
    references = [find_reference(problem, math.inf) for problem in problems]
    rows: list[list[Any]] = []
    times = {}
    for name, method in methods.items():
        progress(f"{title}: {name}")
        list(method([transport(5)]))  # so that no timed run pays for imports
        first, *later = answers = list(method(problems))
        right = sum(
            reference is not None and verdict(problem, answer, reference) == "right"
            for problem, answer, reference in zip(problems, answers, references, strict=True)
        )
        iterations = float(mean(answer.iterations for answer in later))
        seconds = first.seconds, mean(a.seconds for a in later), sum(a.seconds for a in answers)
        rows.append([name, f"{right}/{len(problems)}", iterations, *seconds])
        times[name] = seconds
    header = ["solver", "right", "later iterations", "first, s", "each later, s", "total, s"]
    with_ratios = [[*row, row[-1] / rows[0][-1]] for row in rows]
    size = f"{problems[0].A.nnz:,} nonzeros"
    print_table(f"{title}; {size}", [*header, "total / jsmooth's"], with_ratios)
    return times
