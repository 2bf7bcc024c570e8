"""Solves each Netlib model on one thread and on two, and checks the answers."""

from jsmooth_core import read, solve
from tests.claims import assert_optimal
from tests.public_lps import FOLDER, optimum_of

paths = sorted(FOLDER.glob("netlib/*.mps.gz"))
for path in paths:
    name, problem = path.name.removesuffix(".mps.gz"), read(path)
    print(name, end=" ", flush=True)
    for threads in 1, 2:
        assert_optimal(problem, solve(problem, threads=threads), optimum_of("netlib", name))
print(f"\nSolved {len(paths)} models." if paths else "No Netlib models: set JSMOOTH_LP_FOLDER.")
