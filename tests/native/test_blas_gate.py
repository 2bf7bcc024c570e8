"""Forks at moments when compiled code is running."""

import numpy as np
import pytest

from jsmooth_core.native.blas import single_threaded_blas
from tests.linalg.matrices import analyse, scattered, solve_random
from tests.native.children import Fork, forks, output_of

pytestmark = forks


def test_a_child_can_use_blas_whatever_other_threads_were_doing(monkeypatch):
    # The newest kernels multiply small matrices without the lock, which would hide the fault.
    monkeypatch.setenv("OPENBLAS_CORETYPE", "Nehalem")
    assert output_of("busy_forks") == ["no child hung"]


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_a_factorization_that_forks_ends_in_both_processes(threads):
    """As it does when a signal handler forks."""
    A = scattered(2000, 6000, 4)
    with single_threaded_blas(), Fork() as fork:
        solver = analyse(A, threads)
        expected = solve_random(solver, A)[1]
        solver.checkpoint = fork.split
        while fork.pid is None:
            assert np.array_equal(solve_random(solver, A)[1], expected)
