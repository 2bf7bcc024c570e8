"""Which matrices Q are taken, and what is said of the others."""

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core import Problem, Solver


def with_q(Q, maximize=False, size=None):
    size = size or np.shape(Q)[0]
    names = [f"x{j}" for j in range(size)]
    return Problem(np.ones(size), None, None, None, maximize=maximize, Q=Q, column_names=names)


@pytest.mark.parametrize(
    ("Q", "cause"),
    [
        ([[2, 1], [0, 2]], r"not symmetric: Q\[0, 1\] is 1.0, but Q\[1, 0\] is 0.0 .*x0.*x1"),
        ([[1, 0], [0, -1e-9]], r"minimised but not convex.*Q\[1, 1\] is -1e-09 \(variable x1"),
        ([[1, 2], [2, 1]], r"not convex.*Q\[0, 1\]\^2 exceeds"),
        ([[0, 1], [1, 0]], r"not convex.*Q\[0, 1\]\^2 exceeds"),
        ([[1, 1e-3], [1e-3, 0]], r"not convex.*Q\[0, 1\]\^2 exceeds"),
        (1.6 * np.eye(3) - 0.6, "not convex.*eigenvalue"),
        ([[1, np.nan], [np.nan, 1]], r"Q\[1, 0\] is nan"),
        ([[1, 0], [0, "a"]], r"Q\[1, 1\] is 'a'"),
        ([[1, 0, 0], [0, 1, 0]], r"Q has shape \(2, 3\), but there are 2 variables"),
        ([1, 1], "Q must have two dimensions"),
    ],
)
def test_a_bad_q_is_refused_with_the_cause(Q, cause):
    with pytest.raises(ValueError, match=cause):
        with_q(Q)


def test_convexity_goes_by_the_sense():
    assert with_q([[-2, 1], [1, -1]], maximize=True).Q[0, 0] == -2
    with pytest.raises(ValueError, match="maximised but not concave"):
        with_q(np.eye(2), maximize=True)


@pytest.mark.parametrize("seed", range(10))
def test_rounding_in_a_singular_covariance_is_accepted_in_any_units(seed):
    rng = np.random.default_rng(seed)
    samples = rng.normal(size=(200, 12)) * 10.0 ** rng.integers(-4, 5, (200, 1))
    samples[0] = 0.1  # a variance of zero, but for rounding
    noisy = np.cov(samples) * (1 + 1e-13 * rng.normal(size=(200, 200)))
    Q = with_q(noisy).Q
    assert (Q != Q.T).nnz == 0 and Q.toarray() == pytest.approx(noisy, rel=1e-11, abs=0)


@pytest.mark.parametrize("size", [5, 300])
def test_a_small_eigenvalue_of_the_wrong_sign_is_not_put_down_to_rounding(size):
    directions = np.linalg.qr(np.random.default_rng(0).normal(size=(size, size)))[0]
    with pytest.raises(ValueError, match="not convex"):
        with_q(directions * np.r_[-1e-6, np.ones(size - 1)] @ directions.T)


def test_q_is_copied_and_a_zero_one_makes_a_linear_program():
    given = sp.csc_array(np.eye(2))
    problem = with_q(given)
    given.data[:] = 5
    assert problem.Q[0, 0] == 1 and not problem.Q.data.flags.writeable
    assert with_q(np.zeros((2, 2))).Q is None


def test_a_refused_update_changes_nothing():
    solver = Solver(before := with_q(np.eye(2)))
    with pytest.raises(ValueError, match="not convex"):
        solver.update(c=[0, 0], Q=-np.eye(2))
    assert solver.problem is before
