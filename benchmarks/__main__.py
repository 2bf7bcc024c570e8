"""Measure jsmooth beside other solvers. With no part named, run all but `table`.

Needs the `benchmark` extra, and a machine that is doing nothing else.
"""

import argparse
import sys

from benchmarks import (
    changes,
    cholmod,
    control,
    first_solves,
    frameworks,
    layers,
    libraries,
    loops,
    quadratic,
    resolve,
    scaling,
    small,
    speed,
    stages,
    warm,
)
from benchmarks.machine import describe_machine

PARTS = {
    "speed": speed,
    "small": small,
    "stages": stages,
    "scaling": scaling,
    "frameworks": frameworks,
    "loops": loops,
    "libraries": libraries,
    "resolve": resolve,
    "changes": changes,
    "warm": warm,
    "quadratic": quadratic,
    "control": control,
    "layers": layers,
    "factorization": cholmod,
}
# These measure nothing, so they run only when named.
REPORTS = {"table": first_solves}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="tiny models, to try the commands")
    parts = parser.add_subparsers(dest="part", metavar="PART")
    for name, module in (PARTS | REPORTS).items():
        summary = (module.__doc__ or "").splitlines()[0]
        part = parts.add_parser(name, help=summary, description=module.__doc__)
        part.add_argument(
            "--quick", action="store_true", default=argparse.SUPPRESS, help="use tiny models"
        )
        module.add_arguments(part)
    return parser


def main(words: list[str]) -> None:
    parser = build_parser()
    chosen = parser.parse_args(words).part
    if chosen in REPORTS:
        REPORTS[chosen].run(parser.parse_args(words))
        return
    print(describe_machine(), flush=True)
    for command in [words] if chosen else [[*words, name] for name in PARTS]:
        arguments = parser.parse_args(command)
        PARTS[arguments.part].run(arguments)


if __name__ == "__main__":
    # The tables are Markdown, and have letters that a Windows pipe's code page lacks.
    sys.stdout.reconfigure(encoding="utf-8")
    main(sys.argv[1:])
