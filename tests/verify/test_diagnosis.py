import numpy as np

from jsmooth_core import Problem, solve
from jsmooth_core.verify.diagnosis import likely_trouble
from tests.smoothing.systems import unique_optimum

NAMES = {"row_names": ["heat", "power"], "column_names": ["coal", "gas"]}


def test_each_wide_range_is_named_by_its_ends_the_widest_first():
    problem = Problem([1e-3, 1e12], [[1, 2], [3, -1e8]], [1, 5], np.inf, upper=[1e10, 7], **NAMES)
    assert likely_trouble(problem) == (
        "The likely trouble is the range of the costs, "
        "from 0.001 (variable coal) to 1e+12 (variable gas); "
        "and of the bounds, from 1 (row heat) to 1e+10 (variable coal); "
        "and of the matrix entries, "
        "from 1 (row heat, variable coal) to -1e+08 (row power, variable gas)."
    )


def test_ordinary_ranges_are_not_blamed():
    assert "are ordinary" in likely_trouble(Problem(0, [[1, 2]], 1, 1))


def test_a_hopeless_solve_ends_soon_and_names_the_data():
    """No line in double precision passes near enough to points this far from the origin."""
    A = np.c_[np.ones(5), 4e12 + np.arange(5), np.eye(5), -np.eye(5)]
    cost, values = np.arange(12) >= 2, [0, 3, 1, 7, 4]
    names = ["intercept", "slope", *(f"miss{k}" for k in range(10))]
    problem = Problem(cost, A, values, values, np.where(cost, 0, -np.inf), column_names=names)
    result = solve(problem)
    assert result.status == "inaccurate" and result.iterations < 150
    assert "matrix entries" in result.message and "variable slope" in result.message


def test_a_tolerance_out_of_reach_is_given_up_soon():
    result = solve(unique_optimum(0, 30, 80)[0], tolerance=1e-30)
    assert result.status == "inaccurate" and result.iterations < 100
