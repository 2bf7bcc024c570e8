import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from jsmooth_core.linalg.kkt import planning
from jsmooth_core.linalg.ordering.dissection import separator_depths
from jsmooth_core.linalg.ordering.elimination_tree import EliminationTree
from jsmooth_core.linalg.ordering.minimum_fill import minimum_fill
from tests.linalg.matrices import (
    IDLE,
    analyse,
    as_matrix,
    graph_of,
    grid,
    scattered,
    solve_random,
)


def greedy_order(graph):
    return minimum_fill(graph, np.zeros(graph.size, np.int32), IDLE)


def column_counts(A, kept, order):
    """By elimination on a dense pattern."""
    gone, left = abs(A[:, ~kept]), abs(A[:, kept])
    pattern = sp.block_array([[gone @ gone.T, left], [left.T, None]]).toarray() > 0
    pattern = pattern[np.ix_(order, order)]
    counts = []
    for k in range(len(order)):
        below = k + 1 + np.flatnonzero(pattern[k + 1 :, k])
        pattern[np.ix_(below, below)] = True
        counts.append(1 + len(below))
    return np.array(counts)


@pytest.mark.parametrize("seed", range(25))
def test_predicted_size_is_exact_for_any_order(seed):
    rng = np.random.default_rng(seed)
    A = scattered(rng.integers(1, 80), rng.integers(1, 90), rng.integers(1, 4), seed)
    kept = rng.random(A.shape[1]) < 0.2
    graph = graph_of(A, kept)
    order = rng.permutation(graph.size).astype(np.int32)
    counts, tree = column_counts(A, kept, order), EliminationTree(graph, order, IDLE)
    assert (tree.nonzeros, tree.flops) == (counts.sum(), (counts**2).sum())


@pytest.mark.parametrize("seed", range(25))
def test_any_stages_give_a_permutation_that_ends_with_the_dense_nodes(seed):
    rng = np.random.default_rng(seed)
    graph = graph_of(scattered(400, rng.integers(100, 1500), rng.integers(2, 5), seed))
    stages = rng.choice([-1, 0, 0, 0, 1, 4], graph.size).astype(np.int32)
    order, dense = minimum_fill(graph, stages, IDLE), np.flatnonzero(stages < 0)
    assert sorted(order) == list(range(graph.size))
    assert list(order[-len(dense) :]) == list(dense)


def test_a_tree_is_ordered_without_fill():
    n = 500
    children = np.arange(1, n)
    parents = np.random.default_rng(0).integers(children)
    ends = np.r_[children, parents], np.r_[children, children] - 1
    graph = graph_of(as_matrix(sp.coo_array((np.ones(2 * n - 2), ends))))
    assert EliminationTree(graph, greedy_order(graph), IDLE).nonzeros == 2 * n - 1


def test_the_top_separator_of_a_grid_is_short_and_separates():
    side = 40
    A = grid(side, 2)
    depths = separator_depths(graph_of(A), np.arange(side**2, dtype=np.int32), 200, side**2, IDLE)
    rest = A[depths != 1]
    _, component = connected_components(abs(rest) @ abs(rest).T)
    assert np.count_nonzero(depths == 1) <= 1.2 * side
    assert np.bincount(component).max() <= 0.7 * side**2


@pytest.mark.parametrize("A", [sp.eye_array(700), np.ones((300, 1)), scattered(900, 500, 2)])
def test_dissection_of_graphs_with_no_edges_all_edges_or_many_components(A):
    graph = graph_of(as_matrix(A))
    depths = separator_depths(graph, np.arange(graph.size, dtype=np.int32), 50, graph.size, IDLE)
    assert np.count_nonzero(depths) <= graph.size / 10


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
