"""Forks at moments when compiled code is running."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core.native.blas import single_threaded_blas
from tests.linalg.matrices import analyse, as_matrix, scattered, solve_random
from tests.native.children import Fork, forks

pytestmark = forks


def test_a_child_can_use_blas_whatever_other_threads_were_doing():
    """Many short calls of BLAS keep its lock busy."""
    block = as_matrix(np.random.default_rng(0).normal(size=(300, 310)))
    many, stop = as_matrix(sp.block_diag([block[:130, :20]] * 40)), threading.Event()

    def keep_busy():
        solver = analyse(many, 2)
        expected = solve_random(solver, many)[1]
        while not stop.is_set():
            assert np.array_equal(solve_random(solver, many)[1], expected)

    solver = analyse(block)
    with single_threaded_blas(), ThreadPoolExecutor(2) as others:
        busy = [others.submit(keep_busy) for _ in range(2)]
        try:
            for _ in range(100):
                with Fork() as fork:
                    if fork.split():
                        assert solve_random(solver, block)[0] < 1e-9
        finally:
            stop.set()
        for thread in busy:
            thread.result()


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
