"""Solves each Netlib model on one thread and on two, and checks the answers."""

import sys

from jsmooth_core import read, solve
from tests.claims import assert_optimal
from tests.public_lps import FOLDER, optimum_of

# A noexcept function cannot raise when a bounds check fails.
unraised = []
sys.unraisablehook = lambda report: unraised.append(f"{report.object}: {report.exc_value}")

paths = sorted(FOLDER.glob("netlib/*.mps.gz"))
for path in paths:
    name, problem = path.name.removesuffix(".mps.gz"), read(path)
    print(name, end=" ", flush=True)
    for threads in 1, 2:
        assert_optimal(problem, solve(problem, threads=threads), optimum_of("netlib", name))
    assert not unraised, unraised
print(f"\nSolved {len(paths)} models." if paths else "No Netlib models: set JSMOOTH_LP_FOLDER.")
