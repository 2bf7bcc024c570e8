"""A vertex of the reduced program comes back as a vertex, with no second crossover."""

import pytest

from jsmooth_core import Problem, solve
from jsmooth_core.pivoting.simplex import Simplex
from tests.claims import assert_vertex
from tests.transform.presolve_checks import INF

CASES = {
    "an empty column of no cost": ([0, 1], [[0, 1]], 1, INF, [-1, 0], [2, INF]),
    "a slack around zero": ([1, -1, 0], [[1, 1, 1], [1, -1, 0]], [-2, -3], [4, 3], -1, 2),
    "a singleton row with no dual": ([0], [[1]], -INF, 3, 0, 5),
    "parallel columns around zero": ([1, 1, 2], [[1, 1, 1]], 1, 1, -1, 3),
}


@pytest.mark.parametrize("case", CASES)
def test_one_crossover_is_enough(case, monkeypatch):
    calls, original = [], Simplex.cross_over
    monkeypatch.setattr(Simplex, "cross_over", lambda *given: calls.append(original(*given)))
    problem = Problem(*CASES[case])
    assert_vertex(problem, solve(problem))
    assert len(calls) == 1
