from fractions import Fraction

import numpy as np
import pytest

from jsmooth_core.model import products
from tests.linalg.matrices import as_matrix


def exact_dot(a, b):
    return sum(Fraction(p) * Fraction(q) for p, q in zip(a, b, strict=True))


@pytest.mark.parametrize("seed", range(10))
def test_precise_sums_keep_their_digits_when_nearly_all_cancels(seed):
    rng = np.random.default_rng(seed)
    dense, v = rng.normal(size=(6, 6)) * 1e9, rng.normal(size=6)
    A = as_matrix(dense)

    leading, trailing, terms = products.precise_row_sums(A, v)
    for row, high, low in zip(dense, leading, trailing, strict=True):
        assert abs(Fraction(high) + Fraction(low) - exact_dot(row, v)) < 1e-20
    assert terms == pytest.approx(np.abs(dense) @ np.abs(v))

    c = dense.T @ v
    expected = [float(Fraction(c[j]) - exact_dot(dense[:, j], v)) for j in range(6)]
    assert products.precise_reduced_costs(A, c, v)[0] == pytest.approx(expected, abs=1e-20)
