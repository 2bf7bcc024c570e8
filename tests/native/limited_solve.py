"""Solves under a limit that leaves little memory, and prints how each attempt ended.

Arguments: the limit's name, the entry point, the thread count, and the spare MiB of each attempt.
"""

import resource
import sys
from pathlib import Path

import numpy as np

from jsmooth_core import Problem, solve, solve_many
from tests.linalg.matrices import scattered
from tests.native.children import Fork

USAGE = {"RLIMIT_AS": "VmSize:", "RLIMIT_DATA": "VmData:"}


def leave(name, spare):
    words = Path("/proc/self/status").read_text().split()
    limit = 1024 * int(words[words.index(USAGE[name]) + 1]) + spare * 2**20
    resource.setrlimit(getattr(resource, name), (limit, limit))


def outcome(entry, problem, threads):
    try:
        if entry == "solve_many":
            results = solve_many([problem] * 3, threads=threads)
        else:
            results = [solve(problem, threads=threads)]
    except MemoryError as error:
        return f"MemoryError: {error}"
    return " ".join({f"{result.status} {result.objective!r}" for result in results})


def main(name, entry, threads, *spares):
    A, rng = scattered(700, 1400, 6), np.random.default_rng(0)
    b = A @ rng.random(1400)
    problem = Problem(rng.random(1400), A, b, b)
    if entry == "tiny":
        problem = Problem([1, 1], [[1, 2], [3, 1]], None, [4, 6], maximize=True)
    for spare in spares:
        with Fork() as fork:
            if fork.split():
                solve(Problem([1], [[1]], 1, 2))  # BLAS restarts its own threads after a fork
                leave(name, int(spare))
                print(outcome(entry, problem, int(threads)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
