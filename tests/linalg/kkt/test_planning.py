import numpy as np
import scipy.sparse as sp

from jsmooth_core.linalg.kkt import planning
from jsmooth_core.linalg.ordering.elimination_tree import EliminationTree
from tests.linalg.matrices import (
    IDLE,
    analyse,
    as_matrix,
    graph_of,
    greedy_order,
    grid,
    scattered,
    solve_random,
)


def test_dissection_is_chosen_where_it_gains(monkeypatch):
    monkeypatch.setattr(planning, "DISSECTION_MARGIN", 0.0)
    A = grid(200, 2)
    solver, graph = analyse(A), graph_of(A)
    assert solver.description == "normal equations, nested dissection"
    assert solver.factor_flops < 0.9 * EliminationTree(graph, greedy_order(graph), IDLE).flops
    assert solve_random(solver, A)[0] < 1e-10


def test_short_columns_give_the_normal_equations():
    assert analyse(scattered(300, 600, 3)).description == "normal equations, minimum fill"


def test_dense_columns_are_kept():
    dense = np.ones((20_000, 3))
    solver = analyse(as_matrix(sp.hstack([dense, sp.eye_array(20_000)])))
    assert solver.description.startswith("augmented form with 3 of the columns")
    assert solver.factor_nonzeros == 4 * 20_000 + 6


def test_a_tall_matrix_gets_a_factor_of_its_own_size():
    A = as_matrix(sp.hstack([scattered(3000, 100, 200), sp.eye_array(3000)]))
    assert analyse(A).factor_nonzeros < 2 * A.nnz
