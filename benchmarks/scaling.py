"""How time per iteration and peak memory grow with a multi-period energy model.

Each size runs in a fresh process, without crossover.
If cost grows no faster than the factor's work and size, the
time per flop and the memory per entry do not rise.
Memory per entry leaves out what Python and the imports take.
"""

import argparse
import sys
from functools import partial
from pathlib import Path

from benchmarks.models import energy
from benchmarks.report import figure, print_table, progress
from benchmarks.worker import Worker
from jsmooth_core import solve

SUMMARY = (
    "Iterations",
    "Seconds per iteration",
    "Peak MiB",
    "ns per flop of the factor",
    "Bytes per entry of the factor",
)
DETAILS = ("Status", "Exact nonzeros", "Total seconds", "Factor flops", "Factor entries")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--nonzeros", nargs="+", type=float, help="1e5 1e6 1e7 by default")


def run(arguments: argparse.Namespace) -> None:
    sizes: list[tuple[str, dict[str, object]]] = []
    for nonzeros in arguments.nonzeros or ([2e3] if arguments.quick else [1e5, 1e6, 1e7]):
        progress(f"solving a model of {nonzeros:.0e} nonzeros")
        with Worker() as worker:
            try:
                figures = worker.call(partial(measure, nonzeros))
            except ChildProcessError as error:
                figures = {"Status": str(error)}
        failure = "" if figures["Status"] == "optimal" else " (not solved)"
        sizes.append((_size_label(nonzeros) + failure, figures))
    for title, columns in (("Growth", SUMMARY), ("Growth in detail", DETAILS)):
        rows = [[size, *(figures.get(name, "") for name in columns)] for size, figures in sizes]
        heading = f"{title}: a multi-period energy model"
        print_table(heading, ["Nonzeros", *columns], rows, labelled=False)


def _size_label(nonzeros: float) -> str:
    digits = f"{nonzeros:.0f}"
    if digits.rstrip("0") == "1":
        return "10" + str(len(digits) - 1).translate(_SUPERSCRIPTS)
    return f"{nonzeros:,.0f}"


def measure(nonzeros: float) -> dict[str, object]:
    nonzeros_per_hour = energy(3).A.nnz - energy(2).A.nnz
    baseline = peak_bytes()
    problem = energy(max(2, round(nonzeros / nonzeros_per_hour)))
    result = solve(problem, crossover=False)
    peak = peak_bytes()
    per_iteration = (result.time - result.setup_time) / max(result.iterations, 1)
    flops, entries = max(result.factor_flops, 1), max(result.factor_nonzeros, 1)
    return {
        "Iterations": result.iterations,
        "Seconds per iteration": figure(per_iteration, 3),
        "Peak MiB": figure(peak / 2**20, 0),
        "ns per flop of the factor": figure(1e9 * per_iteration / flops),
        "Bytes per entry of the factor": figure((peak - baseline) / entries, 0),
        "Status": str(result.status),
        "Exact nonzeros": problem.A.nnz,
        "Total seconds": result.time,
        "Factor flops": float(result.factor_flops),
        "Factor entries": int(result.factor_nonzeros),
    }


def peak_bytes() -> float:
    """The most memory that this process has held; nan on Windows."""
    if sys.platform == "linux":
        # getrusage would count the peak of the parent process too.
        status = Path("/proc/self/status").read_text()
        return 1024.0 * int(status.partition("VmHWM:")[2].split()[0])
    if sys.platform == "darwin":
        import resource

        return float(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    return float("nan")
