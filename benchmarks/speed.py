"""Time and correctness beside HiGHS, Clarabel and PIQP.

An answer is right if it has the reference's status and, when optimal, is feasible and has the
reference's objective, both to 1e-6. Any other answer is charged the time limit. Means are
geometric, shifted by 10 ms. Writes a CSV file and a performance profile for each set, and ends
with the manual's table, which `table` prints again from the CSV files.
"""

import argparse
import csv
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import first_solves, manifest, sources
from benchmarks.machine import describe_machine
from benchmarks.models import transport
from benchmarks.report import SHIFT_SECONDS, plot_profile, print_table, progress, shown
from benchmarks.runs import Run, by_solver, load, mean_seconds, save
from benchmarks.solvers import HIGHS_MODES, NO_CROSSOVER, PEERS, SOLVERS, Answer, require
from benchmarks.sources import Model
from benchmarks.verdicts import Reference, find_reference, objective_of, reference_from, verdict
from benchmarks.worker import Worker
from jsmooth_core import Problem

GRACE_SECONDS = 10.0  # beyond the limit, for passing the model to the solver
LOSSES_SHOWN = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources.add_arguments(parser)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="all by default")
    parser.add_argument("--repeat", type=int, default=1, help="keep the fastest of so many runs")
    parser.add_argument(
        "--optima",
        type=_read_optima,
        default={},
        metavar="CSV",
        help="known optima, in columns `name` and `objective`; the others come from the "
        "manifest, or else from HiGHS",
    )
    parser.add_argument(
        "--saved-peers",
        type=Path,
        metavar="FOLDER",
        help="run only jsmooth, beside the peers' results in this earlier --output folder",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=first_solves.DEFAULT_FOLDER,
        metavar="FOLDER",
        help="for the CSV files and plots (build/benchmarks)",
    )


def _read_optima(path: str) -> dict[str, Reference]:
    try:
        with open(path, newline="", encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        return {row["name"]: Reference("optimal", float(row["objective"])) for row in rows}
    except (OSError, KeyError, ValueError) as error:
        raise argparse.ArgumentTypeError(f"cannot read optima from {path}: {error!r}") from None


def run(arguments: argparse.Namespace) -> None:
    chosen = sources.chosen(arguments)
    if arguments.saved_peers:
        saved, peers = {title: _saved_runs(title, arguments) for title, _ in chosen}, []
    else:
        saved, peers = {}, list(dict.fromkeys(arguments.peers))
    require(peers)
    solvers, sets = ["jsmooth", *peers], {}
    arguments.output.mkdir(parents=True, exist_ok=True)
    with Worker(prepare=partial(_load_libraries, solvers)) as worker:
        for title, models in chosen:
            runs = []
            for model in models:
                if saved:
                    runs += _beside_saved(worker, model, saved[title], arguments)
                else:
                    runs += _beside_peers(worker, model, solvers, arguments)
            if runs:
                _report(title, runs, arguments.output)
                sets[title] = runs
            else:
                print(f"\n{shown(title)}: no model was measured")
    if sets:
        first_solves.report(sets)


def _saved_runs(title: str, arguments: argparse.Namespace) -> list[Run]:
    if arguments.saved_peers.resolve() == arguments.output.resolve():
        raise SystemExit("--output would overwrite the files of --saved-peers: name another folder")
    runs = load(arguments.saved_peers / f"{title}.csv")
    if runs[0].time_limit != arguments.time_limit:
        raise SystemExit(
            f"the saved runs on {title!r} had --time-limit {runs[0].time_limit:g}: give the same"
        )
    if not (peers := [each for each in runs if each.solver in arguments.peers]):
        raise SystemExit(f"the saved runs on {title!r} have none of the peers")
    return peers


def _beside_peers(
    worker: Worker, model: Model, solvers: list[str], arguments: argparse.Namespace
) -> list[Run]:
    answers = {each: _fastest(worker, each, model.problem, arguments) for each in solvers}
    reference = arguments.optima.get(model.name) or manifest.reference_of(model.sha256)
    if reference is None and "highs-simplex" in answers:
        reference = reference_from(model.problem, answers["highs-simplex"])
    reference = reference or find_reference(model.problem, arguments.time_limit)
    if reference is None:
        _leave_out(model, "HiGHS found no reference answer. Give one with --optima.")
        return []
    return _judged(model, answers, reference, arguments.time_limit)


def _beside_saved(
    worker: Worker, model: Model, saved: list[Run], arguments: argparse.Namespace
) -> list[Run]:
    """jsmooth is held to the reference that the peers were held to."""
    peers = [each for each in saved if (each.model, each.sha256) == (model.name, model.sha256)]
    if not peers:
        _leave_out(model, "the saved results have no run on this very file.")
        return []
    answers = {"jsmooth": _fastest(worker, "jsmooth", model.problem, arguments)}
    reference = Reference(peers[0].reference_status, peers[0].reference)
    ours = _judged(model, answers, reference, arguments.time_limit)
    return ours + [replace(each, reused=True) for each in peers]


def _leave_out(model: Model, reason: str) -> None:
    print(f"\n{shown(model.name)} is left out: {reason}")


def _load_libraries(solvers: list[str]) -> None:
    for solver in solvers:
        SOLVERS[solver](transport(5), 60.0)


def _fastest(
    worker: Worker, solver: str, problem: Problem, arguments: argparse.Namespace
) -> Answer:
    limit, answers = arguments.time_limit, []
    for _ in range(max(1, arguments.repeat)):
        try:
            answer = worker.call(partial(SOLVERS[solver], problem, limit), limit + GRACE_SECONDS)
        except ChildProcessError as error:
            return Answer(str(error), limit)
        if answer.seconds > limit:
            return Answer("time_limit", answer.seconds, answer.iterations)
        answers.append(answer)
    return min(answers, key=lambda answer: answer.seconds)


def _judged(
    model: Model, answers: dict[str, Answer], reference: Reference, time_limit: float
) -> list[Run]:
    name, problem = model.name, model.problem
    runs = []
    for solver, answer in answers.items():
        outcome = verdict(problem, answer, reference)
        runs.append(
            Run(
                name,
                *problem.A.shape,
                nonzeros=problem.A.nnz,
                solver=solver,
                verdict=outcome,
                status=answer.status,
                objective=objective_of(problem, answer),
                reference=reference.objective,
                iterations=answer.iterations,
                seconds=answer.seconds,
                charged_seconds=answer.seconds if outcome == "right" else time_limit,
                reference_status=reference.status,
                sha256=model.sha256,
                time_limit=time_limit,
                machine=describe_machine(),
                date=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
            )
        )
    progress(f"{name:24}" + "  ".join(f"{each.solver} {_outcome(each)}" for each in runs))
    return runs


def _outcome(run: Run) -> str:
    return f"{run.seconds:.3g}" if run.verdict == "right" else f"{run.verdict} ({run.status})"


def _report(title: str, runs: list[Run], folder: Path) -> None:
    groups = by_solver(runs)
    heading = f"{title}, beside saved times of the peers" if runs[-1].reused else title
    _print_summary(heading, groups)
    _print_losses(heading, groups)
    table, plot = folder / f"{title}.csv", folder / f"{title}-profile.png"
    save(runs, table)
    seconds = {
        solver: [each.seconds if each.verdict == "right" else float("inf") for each in its_runs]
        for solver, its_runs in groups.items()
    }
    plot_profile(heading, seconds, plot)
    progress(f"wrote {table} and {plot}")


def _print_summary(title: str, groups: dict[str, list[Run]]) -> None:
    means = {solver: mean_seconds(runs) for solver, runs in groups.items()}
    kinds, rows = ("right", "unsolved", "wrong"), []
    for solver, runs in groups.items():
        counts = [sum(each.verdict == kind for each in runs) for kind in kinds]
        iterations = float(median(each.iterations for each in runs))
        rows.append([solver, *counts, iterations, means[solver], means["jsmooth"] / means[solver]])
    header = ["solver", *kinds, "median iterations", "mean time, s", "jsmooth / this"]
    print_table(f"Speed: {title}, {len(groups['jsmooth'])} models", header, rows)
    if modes := means.keys() & HIGHS_MODES.keys():
        best = min(modes, key=means.__getitem__)
        print(f"\njsmooth / best HiGHS mode ({best}): {means['jsmooth'] / means[best]:.2f}")


def _print_losses(title: str, groups: dict[str, list[Run]]) -> None:
    losses = []
    rivals = (runs for solver, runs in groups.items() if not solver.endswith(NO_CROSSOVER))
    for ours, *peers in zip(*rivals, strict=True):
        best = min([ours, *peers], key=lambda each: each.charged_seconds)
        ratio = (ours.charged_seconds + SHIFT_SECONDS) / (best.charged_seconds + SHIFT_SECONDS)
        if ratio > 1:
            theirs = best.solver, best.seconds
            losses.append((ours.model, ours.iterations, _outcome(ours), *theirs, ratio))
    if losses:
        header = [
            "model",
            "iterations",
            "jsmooth, s",
            "fastest peer",
            "its time, s",
            "shifted ratio",
        ]
        worst = sorted(losses, key=lambda loss: -loss[-1])[:LOSSES_SHOWN]
        print_table(f"Where jsmooth loses most: {title} ({len(losses)} losses)", header, worst)
