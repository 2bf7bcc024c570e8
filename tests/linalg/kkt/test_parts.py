"""One analysis serves every part of its matrix."""

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core.linalg.kkt.parts import Layout
from jsmooth_core.linalg.kkt.solver import KktSolver


def random_part(rng, dense):
    rows, columns = (np.flatnonzero(rng.random(size) < 0.9) for size in dense.shape)
    A = sp.csc_array((dense * (rng.random(dense.shape) < 0.9))[np.ix_(rows, columns)])
    return A, Layout(rows, columns, A.indptr, A.indices, np.zeros(columns.size, bool))


@pytest.mark.parametrize("dense_columns", [0, 3])
def test_a_union_solves_each_of_its_parts(dense_columns):
    rng = np.random.default_rng(0)
    dense = rng.normal(size=(400, 600)) * (rng.random((400, 600)) < 0.004)
    dense[:, :dense_columns] = rng.normal(size=(400, dense_columns))
    parts = [random_part(rng, dense) for _ in range(2)]
    whole = parts[0][1].joined_with(parts[1][1])
    solver = KktSolver(whole.zeros(), whole.weak, 1, lambda: None)
    assert solver.keeps_columns == bool(dense_columns)
    for A, layout in parts:
        m, n = A.shape
        h, delta, f, g = (rng.uniform(0.5, 2, size) for size in (n, m, n, m))
        solver.set_values(A, whole.part_for(layout))
        assert solver.factor(h, delta) == 0
        solver.solve(f, g, x := np.empty(n), y := np.empty(m))
        assert np.abs(np.r_[A.T @ y - h * x - f, A @ x + delta * y - g]).max() < 1e-10


def layout_of(dense, rows=(0, 1), columns=(0, 1), weak=(False, False)):
    A = sp.csc_array(np.array(dense, float))
    return Layout(np.array(rows), np.array(columns), A.indptr, A.indices, np.array(weak))


def test_another_entry_or_line_is_no_part():
    whole = layout_of(np.eye(2))
    assert whole.part_for(layout_of([[0, 0], [0, 1]])).entries.tolist() == [1]
    assert whole.part_for(layout_of([[0, 1], [0, 1]])) is None
    assert whole.part_for(layout_of(np.eye(2), rows=(0, 2))) is None
    assert whole.part_for(layout_of(np.eye(2), columns=(1, 2))) is None


def test_another_pattern_shape_or_mask_is_not_the_same():
    layout = layout_of(np.eye(2))
    assert layout.same_as(layout_of(np.eye(2), rows=(3, 4)))
    assert not layout.same_as(layout_of(np.eye(2)[::-1]))
    assert not layout.same_as(layout_of(np.eye(3, 2), rows=(0, 1, 2)))
    assert not layout.same_as(layout_of(np.eye(2), weak=(True, False)))
