"""One solver's timed answer to one model, and the CSV files that keep such runs."""

import csv
import re
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

from benchmarks.report import SHIFT_SECONDS, geometric_mean

# A spreadsheet would run such text as a formula. An apostrophe in front keeps it text.
_NEEDS_APOSTROPHE = re.compile(r"[=+\-@\t\r']")


@dataclass(frozen=True)
class Run:
    model: str
    rows: int
    columns: int
    nonzeros: int
    solver: str
    verdict: str
    status: str
    objective: float
    reference: float
    iterations: int
    seconds: float
    charged_seconds: float
    reference_status: str
    sha256: str
    time_limit: float
    machine: str
    date: str
    reused: bool = False
    """Whether this is a peer's run from an earlier benchmark than jsmooth's beside it."""


def by_solver(runs: Iterable[Run]) -> dict[str, list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.solver, []).append(run)
    return groups


def mean_seconds(runs: Iterable[Run]) -> float:
    return geometric_mean((run.charged_seconds for run in runs), SHIFT_SECONDS)


def save(runs: Iterable[Run], path: Path) -> None:
    with open(path, "w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(field.name for field in fields(Run))
        writer.writerows(map(_to_cell, astuple(run)) for run in runs)


def load(path: Path) -> list[Run]:
    """Every solver in the file has run the same models, and jsmooth is among them."""
    try:
        with open(path, newline="", encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file, restval=""))
        runs = [Run(*(_from_cell(row[f.name], f.type) for f in fields(Run))) for row in rows]
    except KeyError as column:
        fault = f"it has no column {column}"
    except (OSError, ValueError, csv.Error) as error:
        fault = str(error)
    else:
        models = {name: sorted(run.model for run in its) for name, its in by_solver(runs).items()}
        if "jsmooth" in models and all(its == models["jsmooth"] for its in models.values()):
            return runs
        fault = "it does not have every solver, jsmooth among them, on every model"
    raise SystemExit(f"cannot use {str(path)!r} as results of `benchmarks speed`: {fault}")


def _to_cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _NEEDS_APOSTROPHE.match(value) else value


def _from_cell(text: str, kind: Any) -> Any:
    return text == "True" if kind is bool else kind(text.removeprefix("'"))
