"""Iterative solves stand in for a factor that does not fit, or that is too costly."""

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core import Problem, solve
from jsmooth_core.linalg.kkt import planning
from jsmooth_core.linalg.kkt.iterative import solver as iterative
from jsmooth_core.native import memory
from tests.claims import assert_known_answer, assert_optimal
from tests.known_lps import known_lp
from tests.linalg.matrices import (
    analyse,
    as_matrix,
    grid,
    refined_residual,
    scattered,
    solve_random,
)


def allow_memory(monkeypatch, size):
    monkeypatch.setattr(memory, "UNCHECKED_BYTES", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: size)


@pytest.fixture
def no_factor(monkeypatch):
    """For matrices so small that their factor needs less room than anything else."""

    def refuse(*arguments):
        raise MemoryError("The factor needs 9 GiB")

    monkeypatch.setattr(planning, "choose_plan", refuse)


def late_system(A, seed=0):
    """Weights as near an optimum, with a right-hand side that has a solution of modest size."""
    rng, (m, n) = np.random.default_rng(seed), A.shape
    h, delta = 10 ** rng.uniform(-8, 8, n), np.full(m, 1e-10)
    x, y = rng.normal(size=n) / np.maximum(h, 1), rng.normal(size=m)
    return h, delta, A.T @ y - h * x, A @ x + delta * y


@pytest.mark.parametrize("seed", range(3))
def test_a_model_whose_factor_does_not_fit_is_solved(seed, monkeypatch, capsys):
    A, rng = scattered(900, 2700, 5, seed), np.random.default_rng(seed)
    problem = Problem(-rng.random(2700), abs(A), None, np.ones(900))
    optimum = solve(problem, crossover=False).objective
    allow_memory(monkeypatch, 1_500_000)
    result = solve(problem, crossover=False, verbose=True)
    assert "conjugate gradients only. The factor needs" in "".join(capsys.readouterr())
    assert_optimal(problem, result, optimum)


def test_a_model_with_no_room_even_for_that_is_refused(monkeypatch):
    allow_memory(monkeypatch, 100_000)
    with pytest.raises(MemoryError, match="An iterative solve needs"):
        analyse(scattered(900, 2700, 5))


@pytest.mark.parametrize("kind", ["optimal", "infeasible", "unbounded"])
@pytest.mark.parametrize("seed", range(5))
def test_known_answers_without_a_factor(seed, kind, no_factor):
    known = known_lp(seed, kind, 80, 120)
    assert_known_answer(known, solve(known.problem, crossover=False))


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3)])
def test_matrices_without_entries(shape, no_factor):
    A = as_matrix(np.zeros(shape))
    assert solve_random(analyse(A), A)[0] < 1e-14


@pytest.mark.parametrize(
    "A", [grid(20, 2), scattered(300, 900, 3), scattered(300, 200, 3, dense_columns=4)]
)
def test_weights_far_apart_and_dependent_rows(A, no_factor):
    solver = analyse(A)
    for seed in range(3):
        h, delta, f, g = late_system(A, seed)
        solver.factor(h, delta)
        assert refined_residual(solver, A, h, delta, f, g) < 1e-8


def test_new_values_are_used(no_factor):
    A = scattered(200, 500, 3)
    solver, changed = analyse(A), as_matrix(2 * abs(A))
    assert solve_random(solver, A)[0] < 1e-2
    solver.set_values(changed)
    assert solve_random(solver, changed)[0] < 1e-2


def time_is_up():
    raise TimeoutError


def test_a_stopped_solve_can_be_repeated(no_factor):
    A = as_matrix(sp.hstack([scattered(1500, 3000, 3), sp.eye_array(1500)]))
    solver, (h, delta, f, g) = analyse(A), late_system(A)
    solver.checkpoint = time_is_up
    with pytest.raises(TimeoutError):
        solver.factor(h, delta)
        refined_residual(solver, A, h, delta, f, g)
    solver.checkpoint = lambda: None
    solver.factor(h, delta)
    assert refined_residual(solver, A, h, delta, f, g) < 1e-10


def test_a_costly_factor_waits_until_the_iteration_fails(monkeypatch):
    monkeypatch.setattr(iterative, "STEPS_FOR_DIAGONAL", 1.0)
    A = scattered(600, 1800, 4)
    solver = analyse(A)
    assert solver.description.endswith("after conjugate gradients while they are cheaper")
    assert solve_random(solver, A)[0] < 1e-2 and solver.iterating
    h, delta, f, g = late_system(A)
    solver.factor(h, delta)
    assert refined_residual(solver, A, h, delta, f, g) < 1e-10 and not solver.iterating
    solver.set_values(A)
    assert not solver.iterating
    solver.set_values(A.copy())
    assert solver.iterating


def test_iterations_that_overspend_give_way_to_the_factor(monkeypatch):
    monkeypatch.setattr(iterative, "STEPS_FOR_DIAGONAL", 1.0)
    monkeypatch.setattr(iterative, "STEPS_FOR_BASIS", 1.0)
    monkeypatch.setattr(iterative, "SAVINGS", 0.01)
    A = scattered(1500, 4500, 4)
    solver = analyse(A)
    assert solve_random(solver, A)[0] < 1e-2 and solver.iterating
    h, delta, f, g = late_system(A)
    solver.factor(h, delta)
    assert refined_residual(solver, A, h, delta, f, g) < 1e-10 and not solver.iterating
