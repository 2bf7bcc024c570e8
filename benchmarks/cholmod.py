"""One numeric factorization of AA' + I beside CHOLMOD's, each on one thread."""

import argparse
from pathlib import Path

from benchmarks.report import figure, print_table
from benchmarks.sources import MPS_ENDING
from jsmooth_core import read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="MPS files; a generated model by default",
    )


def run(arguments: argparse.Namespace) -> None:
    # It imports cvxopt, which the other parts can do without.
    from benchmarks import factorization

    rows, forms = [], []
    for path in arguments.files or [None]:
        name = f"`{MPS_ENDING.sub('', path.name)}`" if path else "generated"
        A = read(path, relax=True).A if path else factorization.generated_matrix()
        *seconds, form = factorization.compare(A)
        rows.append([name, *(figure(1e3 * each, 0 if each >= 0.01 else 2) for each in seconds)])
        forms.append([name, form])
    print_table("The factorization, in milliseconds", ["Model", "jsmooth", "CHOLMOD"], rows)
    print_table("The form that jsmooth chose", ["Model", "Form"], forms)
