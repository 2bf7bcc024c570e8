from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core.linalg.kkt import solver as kkt
from jsmooth_core.native.blas import single_threaded_blas
from tests.linalg.matrices import (
    analyse,
    as_matrix,
    grid,
    overlapping,
    refined_residual,
    scattered,
    solve_random,
)


@pytest.fixture
def eager_threads(monkeypatch):
    monkeypatch.setattr(kkt, "FACTOR_WORK_PER_THREAD", 1.0)
    monkeypatch.setattr(kkt, "SOLVE_WORK_PER_THREAD", 1.0)
    with single_threaded_blas():
        yield


MATRICES = [
    grid(2, 1),
    grid(3000, 1),
    grid(50, 2),
    grid(12, 3),
    overlapping(400, 12),
    scattered(700, 400, 2),
    scattered(1500, 2500, 3),
    scattered(700, 1500, 3, dense_columns=5),
]


@pytest.mark.parametrize("A", MATRICES)
def test_the_factor_does_not_depend_on_the_thread_count(A, eager_threads):
    m, n = A.shape
    solver, solutions = analyse(A), []
    for threads in 1, 4, 2:
        x, y = np.empty(n), np.empty(m)
        solver.threads = threads
        solver.factor(np.ones(n), np.ones(m))
        solver.threads = 1
        solver.solve(np.arange(n, dtype=float), np.ones(m), x, y)
        solutions.append(np.r_[x, y].tobytes())
    assert len(set(solutions)) == 1


@pytest.mark.parametrize("threads", [2, 3])
def test_concurrent_solvers_repeat_to_the_last_bit(threads, eager_threads):
    def solution(A):
        error, unknowns = solve_random(analyse(A, threads), A)
        assert error < 1e-9
        return unknowns.tobytes()

    alone = [solution(A) for A in MATRICES]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(solution, 2 * MATRICES)) == 2 * alone


@pytest.mark.parametrize("seed", range(15))
def test_trees_with_wide_supernodes_are_shared_out_correctly(seed, eager_threads):
    rng = np.random.default_rng(seed)
    blocks = [scattered(rng.integers(300, 900), 1000, 3, seed + k) for k in range(3)]
    A = as_matrix(sp.block_diag(blocks))
    assert solve_random(analyse(A, 2 + seed % 4), A)[0] < 1e-9


def test_refinement_on_several_threads(eager_threads):
    A = grid(30, 2)
    m, n = A.shape
    rng = np.random.default_rng(0)
    h, delta, g = 10 ** rng.uniform(-9, 9, n), np.full(m, 1e-3), rng.normal(size=m)
    solver = analyse(A, 3)
    solver.factor(h, delta)
    assert refined_residual(solver, A, h, delta, np.zeros(n), g) < 1e-11


def time_is_up():
    raise TimeoutError


def test_the_analysis_can_be_stopped():
    with pytest.raises(TimeoutError):
        analyse(grid(25, 3), checkpoint=time_is_up)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stopped_factorization_can_be_repeated(threads):
    A = scattered(2000, 6000, 4)
    m, n = A.shape
    with single_threaded_blas():
        solver = analyse(A, threads)
        before = solve_random(solver, A)[1]
        solver.checkpoint = time_is_up
        with pytest.raises(TimeoutError):
            for _ in range(20):  # a helper may have done most of one factorization
                solver.factor(np.ones(n), np.ones(m))
        with pytest.raises(RuntimeError):
            solver.solve(np.ones(n), np.ones(m), np.empty(n), np.empty(m))
        solver.checkpoint = lambda: None
        assert np.array_equal(solve_random(solver, A)[1], before)
