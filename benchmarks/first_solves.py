"""The manual's tables of first solves, from the CSV files that `speed` saved.

There is one row for each set. Times are geometric means in seconds, shifted by 10 ms, with the
number of right answers in brackets. Any other answer is charged the time limit.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks import manifest
from benchmarks.report import figure, print_table, shown
from benchmarks.runs import Run, by_solver, load, mean_seconds
from benchmarks.solvers import HIGHS_MODES, INTERIOR_MODES, LABELS, NO_CROSSOVER

DEFAULT_FOLDER = Path("build", "benchmarks")
# Each table's own solver, and its HiGHS modes.
TABLES = {
    "First solves": ("jsmooth", tuple(HIGHS_MODES)),
    "First solves without crossover": (NO_CROSSOVER, ("highs-simplex", *INTERIOR_MODES)),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results",
        nargs="*",
        type=Path,
        default=[DEFAULT_FOLDER],
        metavar="CSV",
        help="files, or folders of them (build/benchmarks)",
    )


def run(arguments: argparse.Namespace) -> None:
    sets: dict[str, list[Run]] = {}
    for given in arguments.results:
        paths = sorted(given.glob("*.csv")) if given.is_dir() else [given]
        if not paths:
            raise SystemExit(f"{str(given)!r} has no CSV file: run `benchmarks speed` first")
        for path in paths:
            if path.stem in sets:
                raise SystemExit(f"the set {path.stem!r} is given twice")
            sets[path.stem] = load(path)
    for machine in dict.fromkeys(each.machine for runs in sets.values() for each in runs):
        print(shown(machine))
    report(sets)


def report(sets: dict[str, list[Run]]) -> None:
    titles = [title for title in dict.fromkeys([*manifest.SETS, *sets]) if title in sets]
    measured = {each.solver for runs in sets.values() for each in runs}
    groups = {title: by_solver(sets[title]) for title in titles}
    for heading, (ours, peers) in TABLES.items():
        modes = [mode for mode in peers if mode in measured]
        labels = [LABELS[each].removesuffix(" without crossover") for each in (ours, *modes)]
        header = ["Set", "Models", *labels, "jsmooth / best HiGHS", "Median iterations"]
        if rows := [_row(title, its, ours, modes) for title, its in groups.items() if ours in its]:
            print_table(heading, header, rows)
    print()
    for title in titles:
        print(shown(f"- {_label(title)}: {' '.join(_notes(title, sets[title]))}"))


def _label(title: str) -> str:
    return title.capitalize() if title in manifest.SETS else title


def _row(title: str, groups: dict[str, list[Run]], own: str, modes: list[str]) -> list[object]:
    ours = groups[own]
    best = min((mean_seconds(groups[mode]) for mode in modes if mode in groups), default=None)
    return [
        _label(title),
        len(ours),
        *(_cell(groups[solver]) if solver in groups else "" for solver in [own, *modes]),
        f"{mean_seconds(ours) / best:.2f}" if best else "",
        f"{median(each.iterations for each in ours):g}",
    ]


def _cell(runs: list[Run]) -> str:
    return f"{figure(mean_seconds(runs), 3)} ({sum(each.verdict == 'right' for each in runs)})"


def _notes(title: str, runs: list[Run]) -> Iterator[str]:
    """What a reader needs in order to trust the set's row, and the peers without a column."""
    groups = by_solver(runs)
    ours = groups["jsmooth"]
    yield f"The time limit is {ours[0].time_limit:g} s."
    for solver, its_runs in groups.items():
        if not any(solver == own or solver in modes for own, modes in TABLES.values()):
            yield f"{LABELS.get(solver, solver)} takes {_cell(its_runs)}."
    if listed := {entry.sha256 for entry in manifest.members(title)}:
        matched = len(listed & {each.sha256 for each in ours})
        if not matched == len(listed) == len(ours):
            yield (
                f"This is not the manifest's set: it has {matched} of those {len(listed)} models, "
                f"and {len(ours) - matched} not listed there."
            )
    if reused := next((each for each in runs if each.reused), None):
        yield f"Only jsmooth was run on {ours[0].date}; the peers' times are from {reused.date}."
        if reused.machine != ours[0].machine:
            yield f"They were measured on {reused.machine}."
