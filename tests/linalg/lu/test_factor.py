import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core import read
from jsmooth_core.linalg.lu.factor import BasisFactor
from jsmooth_core.native.interrupts import Poller
from tests.linalg.lu.bases import Basis, nonsingular, random_sparse, vector
from tests.public_lps import needs_public_lps, path_of


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("per_column", [1, 2, 4, 30])
@pytest.mark.parametrize("rows", [1, 2, 5, 33, 64, 130, 500])
def test_a_square_basis_solves_as_numpy_does(rng, rows, per_column):
    basis = Basis(nonsingular(rng, rows, per_column))
    assert basis.missing == 0
    basis.check(rng)
    b = rng.normal(size=rows)
    expected = np.linalg.solve(basis.matrix().toarray(), b)
    assert abs(basis.solved(b) - expected).max() <= 1e-8 * abs(expected).max()


def test_a_permuted_triangle_has_no_fill(rng):
    triangle = sp.csc_array(sp.tril(random_sparse(rng, 200, 200, 6), -1) + sp.eye_array(200))
    basis = Basis(triangle[rng.permutation(200)], rng.permutation(200))
    assert basis.lu.nonzeros == triangle.nnz
    basis.check(rng)


def test_no_rows_and_no_candidates(rng):
    empty = Basis(np.zeros((0, 3)))
    assert empty.missing == 0
    assert empty.solved([]).size == empty.solved([], "_solve_transposed").size == 0
    units = Basis(np.ones((3, 2)), [])
    assert list(units.columns) == [-1, -1, -1]
    assert list(units.solved([1, 0, 2])) == [-1, 0, -2]


@pytest.mark.parametrize("seed", range(150))
def test_any_shape_gets_its_rank(seed):
    rng = np.random.default_rng(seed)
    rows, inner, columns = rng.integers(1, [60, 80, 300 if seed % 2 else 60])
    left = random_sparse(rng, rows, inner, rng.integers(1, 8)).sign()
    pool = left @ random_sparse(rng, inner, columns, rng.integers(1, 4)).sign()
    pool.data[rng.random(pool.nnz) < 0.02] = 0
    basis = Basis(pool, least_pivot=1e-7 if seed % 3 else 1e-11)
    assert rows - basis.missing == np.linalg.matrix_rank(pool.toarray())
    assert np.linalg.cond(basis.matrix().toarray()) < 1e7
    basis.check(rng)


@pytest.mark.parametrize(
    "shape", [(150, 120, 150), (150, 140, 900), (150, 150, 400), (300, 99, 120)]
)
def test_a_dense_pool_gets_its_rank(rng, shape):
    rows, rank, columns = shape
    basis = Basis(rng.normal(size=(rows, rank)) @ rng.normal(size=(rank, columns)), None, 1e-7)
    assert basis.missing == rows - rank
    basis.check(rng)


def test_the_result_can_be_factored_again(rng):
    basis = Basis(random_sparse(rng, 50, 30, 3))
    before = sorted(basis.columns)
    basis.factor(basis.columns)
    assert sorted(basis.columns) == before


def test_the_least_pivot_decides_what_is_dependent():
    pool = [[1, 1], [1, 1 + 1e-8]]
    assert Basis(pool, least_pivot=1e-13).missing == 0
    assert Basis(pool, least_pivot=1e-5).missing == 1


def test_a_badly_scaled_basis_survives(rng):
    rows, columns = (sp.diags_array(10 ** rng.uniform(-k, k, 100)) for k in (4, 20))
    assert Basis(rows @ nonsingular(rng, 100, 3) @ columns).missing == 0


def test_earlier_candidates_win_ties(rng):
    square = nonsingular(rng, 40, 2)
    assert set(Basis(np.hstack([np.eye(3)] * 2), [4, 1, 0, 3, 5, 2]).columns) == {4, 0, 5}
    assert Basis(sp.hstack([square] * 5), least_pivot=1e-5).columns.max() < 80


@pytest.mark.parametrize("flipped", [False, True])
@pytest.mark.parametrize("tall", [False, True])
def test_a_chain_of_modest_pivots_is_not_chosen(tall, flipped):
    """Of the two triangles in this band, one has a condition of 2**200."""
    chain = sp.diags_array(
        [1.0, -0.5] if flipped else [-0.5, 1.0], offsets=[0, 1], shape=(200, 201)
    )
    basis = Basis(chain.T if tall else chain, least_pivot=1e-5)
    assert basis.missing == tall
    assert np.linalg.cond(basis.matrix().toarray()) < 1e5


@needs_public_lps
def test_a_regular_matrix_does_not_hide_its_growth():
    A = sp.csc_array(read(path_of("hard", "gen2")).A)
    A = sp.diags_array(1 / abs(A).max(axis=1).toarray().ravel()) @ A
    basis = Basis(A @ sp.diags_array(1 / abs(A).max(axis=0).toarray().ravel()), least_pivot=1e-5)
    assert basis.missing == 0
    assert np.linalg.cond(basis.matrix().toarray(), 1) < 1e10


@pytest.mark.parametrize("rows", [5000, 40000])
def test_long_rows_and_columns_take_linear_work(rng, rows):
    band = sp.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(rows, rows))
    down, across = rng.uniform(0.5, 1, (rows, 2)), rng.uniform(0.5, 1, (2, rows))
    basis = Basis(sp.block_array([[band, down], [across, np.eye(2)]]))
    assert basis.missing == 0
    assert basis.poller.total_work < 2000 * rows
    assert basis.lu.nonzeros < 10 * rows
    basis.check(rng)


def test_a_sparse_solve_costs_what_it_touches_and_agrees_with_a_full_one(rng):
    basis = Basis(sp.block_diag([nonsingular(rng, 10, 2)] * 1000))
    basis.lu.drop = 0
    for method in "_solve", "_solve_transposed":
        unit = np.eye(1, 10000, 4321).ravel()
        before = basis.poller.total_work
        sparse = basis.solved(unit, method)
        assert basis.poller.total_work - before < 1000
        full = basis.solved(unit + 1e-200, method)
        assert np.array_equal(np.where(abs(full) > 1e-100, full, 0), sparse)


def test_what_is_dropped_depends_on_the_largest_entry():
    basis = Basis(np.eye(2))
    assert list(basis.solved([1e-20, 1e-30])) == [1e-20, 1e-30]
    assert list(basis.solved([1e20, 1])) == [1e20, 0]
    basis.lu.drop = 0
    assert list(basis.solved([1e20, 1])) == [1e20, 1]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_values_that_are_not_finite_leave_no_trace(rng, bad):
    good = nonsingular(rng, 60, 5)
    spoilt = good.copy()
    spoilt.data[::17] = bad
    basis = Basis(sp.hstack([good, spoilt]), np.arange(60, 120))
    basis.factor(np.arange(60))
    assert not np.isfinite(basis.solved(np.full(60, bad))).all()
    basis.check(rng)


def test_an_interrupted_factorization_can_be_repeated(rng):
    basis = Basis(random_sparse(rng, 1500, 4000, 20))
    columns, candidates = basis.columns, np.arange(4000)

    def stop():
        raise KeyboardInterrupt

    for allowed in range(3):
        polls = iter([lambda: None] * allowed + [stop])
        basis.poller.checkpoint = lambda polls=polls: next(polls)()
        with pytest.raises(KeyboardInterrupt):
            basis.factor(candidates)
        with pytest.raises(RuntimeError, match="no finished factorization"):
            basis.solved(np.ones(1500))
    basis.poller.checkpoint = lambda: None
    basis.factor(candidates)
    assert np.array_equal(basis.columns, columns)

    basis.poller.checkpoint = stop
    with pytest.raises(KeyboardInterrupt):
        for _ in range(10_000):
            basis.lu._solve(vector(np.ones(1500)))
    basis.poller.checkpoint = lambda: None
    basis.check(rng)


def test_bad_arguments_are_named():
    basis = Basis(np.eye(2))
    with pytest.raises(ValueError, match="3 entries"):
        basis.solved([1, 2, 3])
    with pytest.raises(IndexError, match="position 2"):
        basis.leaving(2)
    with pytest.raises(RuntimeError, match="no entering column"):
        basis.lu._replace(0, 1.0)
    with pytest.raises(IndexError, match="column 2"):
        basis.factor([0, 2])
    for starts, rows in ([0, 2], [1, 1]), ([0, 2], [0, 2]), ([0, 3], [0, 1]):
        with pytest.raises(ValueError, match="column 0"):
            BasisFactor(2, np.int32(starts), np.int32(rows), np.ones(2), Poller(print))
