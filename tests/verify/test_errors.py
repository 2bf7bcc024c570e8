from fractions import Fraction

import numpy as np
import pytest

from jsmooth_core.verify.errors import Errors
from jsmooth_core.verify.sizes import Sizes
from tests.models import minimisation


def exact_dot(a, b):
    return sum(Fraction(p) * Fraction(q) for p, q in zip(a, b, strict=True))


@pytest.mark.parametrize("seed", range(5))
def test_sums_keep_their_digits_when_nearly_all_cancels(seed):
    rng = np.random.default_rng(seed)
    A, x, y = rng.normal(size=(6, 6)) * 1e9, rng.normal(size=6), rng.normal(size=6)
    b, c = A @ x, A.T @ y
    model = minimisation(c, A, b, b, None, None)
    errors = Errors(model, Sizes(model), x, y, False, None)

    violations = [float(exact_dot(A[i], x) - Fraction(b[i])) for i in range(6)]
    strays = [float(Fraction(c[j]) - exact_dot(A[:, j], y)) for j in range(6)]
    assert errors.cost_of_violations == pytest.approx(y @ violations, abs=1e-20)
    assert errors.cost_of_strays == pytest.approx(x @ strays, abs=1e-20)
    assert errors.objective == pytest.approx(float(exact_dot(c, x)), rel=3e-16)
    assert errors.row_terms == pytest.approx(np.abs(A) @ np.abs(x))
    assert errors.primal == errors.dual == 0 < errors.unexcused


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e308])
def test_overflow_is_an_infinite_error(bad):
    model = minimisation([1, 1], [[10, 10]], 1, np.inf, None, None)
    assert (
        Errors(model, Sizes(model), np.full(2, bad), np.array([0.1]), False, None).primal == np.inf
    )
