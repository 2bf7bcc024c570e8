import numpy as np
import pytest

from jsmooth_core.linalg.krylov import MinimalResidual

SIZE = 40


def regularised_inverse(tiny):
    """A matrix with a few tiny eigenvalues, and the inverse of that matrix plus 1e-3."""
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(SIZE, SIZE)))[0]
    eigenvalues = np.r_[tiny, np.full(SIZE - len(tiny), 1e3)]
    return (Q * eigenvalues) @ Q.T, (Q / (eigenvalues + 1e-3)) @ Q.T


def test_each_direction_that_regularisation_hides_costs_a_step_or_two():
    K, inverse = regularised_inverse([1e-5, 1e-6, 1e-7])
    krylov, rng = MinimalResidual(K.dot, inverse.dot, np.full(SIZE, 1e4)), np.random.default_rng(1)
    u, side = np.zeros(SIZE), rng.normal(size=SIZE)
    assert krylov.correct(u, side, 20, 20) <= 1
    assert np.abs(side - K @ u).max() < 2e-4
    first = krylov.count
    assert first <= 9

    u, side = np.zeros(SIZE), rng.normal(size=SIZE)
    assert krylov.correct(u, side, 20, 20) <= 1
    assert krylov.count - first < first


def test_equations_with_no_solution_are_given_up_at_their_least_residual():
    K = np.array([[1.0, 1], [1, 1], [0, 1]])
    krylov, u = MinimalResidual(K.dot, K.T.dot, np.full(3, 1e9)), np.zeros(2)
    assert krylov.correct(u, np.array([1.0, 3, 1]), 20, 2) == pytest.approx(1e9)
    assert u == pytest.approx([1, 1]) and krylov.count <= 4


def test_a_weight_of_zero_drops_its_equation():
    K, u = np.array([[1.0], [1]]), np.zeros(1)
    krylov = MinimalResidual(K.dot, K.T.dot, np.array([1e9, 0]))
    assert krylov.correct(u, np.array([2.0, 7]), 5, 5) <= 1
    assert u == pytest.approx([2])


def test_a_nan_is_an_infinite_residual():
    krylov = MinimalResidual(np.copy, np.copy, np.ones(2))
    assert krylov.correct(np.zeros(2), np.array([np.nan, 5]), 5, 5) == np.inf
