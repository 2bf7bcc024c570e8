import numpy as np
import pytest
import scipy.sparse as sp

from tests.linalg.lu.bases import Basis, contents, nonsingular, random_sparse, vector


def pivot_at_random(basis, rng):
    """In any of the orders of calls that are allowed."""
    column = rng.integers(basis.pool.shape[1])
    solved = basis.entering(column)
    if not solved.any():
        return 0
    position = rng.choice(np.flatnonzero(abs(solved) >= 0.5 * abs(solved).max()))
    order = rng.integers(4)
    if order > 0:
        basis.leaving(rng.integers(basis.rows))
    if order > 1:
        row = basis.leaving(position)
        assert (basis.pool.T @ row)[column] == pytest.approx(solved[position], rel=1e-7)
    if order > 2:
        basis.entering(rng.integers(basis.pool.shape[1]))
        entering, other = basis.pool[:, [column]].toarray().ravel(), rng.normal(size=basis.rows)
        alone, together = basis.solved(other), (vector(entering), vector(other))
        basis.lu._solve_entering_with(*together)
        assert contents(together[0]) == pytest.approx(solved, abs=1e-9)
        assert contents(together[1]) == pytest.approx(alone, abs=1e-9)
    basis.solved(np.ones(basis.rows))
    basis.solved(np.ones(basis.rows), "_solve_transposed")
    basis.columns[position] = column
    return basis.lu._replace(position, solved[position])


@pytest.mark.parametrize(
    ("rows", "per_column", "given"),
    [(1, 1, 1), (6, 2, 0), (40, 20, 40), (150, 3, 90), (700, 2, 700)],
)
def test_hundreds_of_updates_stay_accurate(rows, per_column, given):
    rng = np.random.default_rng(rows)
    others = random_sparse(rng, rows, 3 * rows, per_column)
    basis = Basis(sp.hstack([nonsingular(rng, rows, per_column), others]), np.arange(given))
    for count in range(300):
        assert pivot_at_random(basis, rng) < 1e-8
        if count % 30 == 0:
            basis.check(rng, 1e-8)
    assert basis.lu.updates > 250
    basis.factor(basis.columns)
    assert basis.lu.updates == 0
    basis.check(rng)


def test_updates_wear_the_factors():
    rng = np.random.default_rng(0)
    basis = Basis(
        sp.hstack([nonsingular(rng, 100, 2), random_sparse(rng, 100, 300, 3)]), range(100)
    )
    fresh = basis.lu.nonzeros
    while not basis.lu._is_worn():
        pivot_at_random(basis, rng)
    assert 5 < basis.lu.updates < 200
    assert basis.lu.nonzeros > fresh
    basis.factor(basis.columns)
    assert not basis.lu._is_worn()


def test_a_wrong_pivot_is_reported():
    basis = Basis([[1, 0, 2], [0, 1, 1]], [0, 1])
    basis.entering(2)
    assert basis.lu._replace(0, 2.2) == pytest.approx(0.1)


def test_a_singular_update_leaves_the_basis_as_it_was():
    basis = Basis([[1, 0, 2], [0, 1, 0]], [0, 1])
    basis.entering(2)
    assert basis.lu._replace(1, 1e-9) == np.inf
    assert basis.lu._is_worn()
    assert list(basis.solved([3, 4])) == [3, 4]
