import io

import numpy as np
import pytest

from jsmooth_core import Problem, solve
from tests.smoothing.systems import unique_optimum

inf = np.inf
NAMES = {"row_names": ["demand", "capacity", "spare"], "column_names": ["coal", "gas", "wind"]}
A = [[1, 1, 0], [0, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize("presolve", [True, False])
def test_infeasibility_names_the_rows_and_bounds_of_the_proof(presolve):
    problem = Problem(1, A, [10, -inf, -inf], [inf, 3, inf], upper=[4, inf, inf], **NAMES)
    message = solve(problem, presolve=presolve).message
    assert "row demand >= 10" in message and "row capacity <= 3" in message
    assert "variable coal <= 4" in message
    assert "spare" not in message and "wind" not in message


def test_unboundedness_names_the_variable():
    problem = Problem([1, 1, -1], A, 1, inf, **NAMES)
    assert "variable wind rises" in solve(problem).message


@pytest.mark.parametrize(
    ("sides", "named"),
    [
        ((0, 1, [0, 2, 0], 1), "variable gas has lower bound 2.0 and upper bound 1.0"),
        (([0, 0, 5], 1, 0, 1), "row spare has lower bound 5.0"),
        ((inf, inf, 0, 1), "row demand has lower bound inf"),
    ],
)
def test_crossed_bounds_are_infeasible_and_named(sides, named):
    result = solve(Problem(1, A, *sides, **NAMES))
    assert result.status == "infeasible" and named in result.message


def test_silent_unless_verbose(capfd):
    problem = unique_optimum(0)[0]
    solve(problem)
    assert capfd.readouterr() == ("", "")
    solve(problem, verbose=True)
    assert "Status optimal" in capfd.readouterr().out


def test_each_iteration_is_printed_as_it_happens():
    stream, last_lines = io.StringIO(), []
    result = solve(
        unique_optimum(0)[0],
        verbose=stream,
        callback=lambda _: last_lines.append(stream.getvalue().splitlines()[-1]),
    )
    assert [int(line.split()[0]) for line in last_lines] == list(range(1, result.iterations + 1))
    assert [entry.number for entry in result.history] == list(range(1, result.iterations + 1))
