import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from jsmooth_core.linalg.ordering.dissection import separator_depths
from tests.linalg.matrices import (
    IDLE,
    as_matrix,
    graph_of,
    grid,
    scattered,
)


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
