"""Updates and additions: what they accept, what they refuse, and what they keep."""

import pickle

import numpy as np
import pytest
import scipy
import scipy.sparse as sp
from numpy.lib import NumpyVersion

from jsmooth_core import Problem, Solver, solve
from tests.claims import assert_optimal, assert_vertex

inf = np.inf


@pytest.fixture
def solver():
    solver = Solver(Problem([-1, -2], [[1, 1]], None, 4, upper=3, column_names=["x", "y"]))
    solver.solve()
    return solver


def csr_vector(row):
    if NumpyVersion(scipy.__version__) < "1.14.0":
        pytest.skip("SciPy has one-dimensional CSR arrays from 1.14")
    return sp.csr_array(row)


@pytest.mark.parametrize("form", [list, np.array, csr_vector, sp.coo_array, lambda row: [row]])
def test_a_row_or_a_column_may_be_a_vector(solver, form):
    solver.add_rows(form([0, 1]), None, 2)
    assert solver.solve().objective == -6
    solver.add_columns(-3, np.transpose(form([1, 1])) if form is not list else [1, 1], upper=1)
    assert solver.problem.A.toarray().tolist() == [[1, 1, 1], [0, 1, 1]]
    assert_optimal(solver.problem, solver.solve(), -7)


@pytest.mark.parametrize("crossover", [True, False])
def test_cutting_planes_keep_what_is_known(crossover):
    solver = Solver(Problem([-1, -2], None, None, None, -2, 2), crossover=crossover)
    while np.hypot(*(result := solver.solve()).x) > 1 + 1e-7:
        solver.add_rows(result.x / np.hypot(*result.x), None, 1)
    assert result.objective == pytest.approx(-(5**0.5)) and result.warm_started
    assert result.pivots <= 1 and (result.iterations == 0 or not crossover)


def test_column_generation_solves_a_cutting_stock_problem():
    widths, demand = np.array([3, 4, 5]), np.array([25, 20, 15])
    patterns = np.array([p for p in np.ndindex(6, 5, 4) if 0 < widths @ p <= 17]).T
    solver = Solver(Problem(1, np.diag(17 // widths), demand, None))
    while (gains := (result := solver.solve()).duals @ patterns).max() > 1 + 1e-9:
        solver.add_columns(1, patterns[:, gains.argmax()])
    assert_vertex(solver.problem, result)
    assert result.objective == pytest.approx(solve(Problem(1, patterns, demand, None)).objective)
    assert result.iterations == 0


def test_names_grow_too(solver):
    solver.add_columns([0, 0], None)
    solver.add_columns(0, [1], names=(names := ["z"]))
    names.clear()
    solver.add_rows([0, 0, 0, 0, 1], None, -1, names=["negative"])
    problem = pickle.loads(pickle.dumps(solver)).problem
    assert list(problem.column_names) == list(solver.problem.column_names) == [*"xy23z"]
    assert list(problem.row_names) == ["0", "negative"] and solver.problem.column_names[-1] == "z"
    assert "row negative <= -1" in solver.solve().message


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.add_rows([[1, 2, 3]], 0, 1), "new rows have 3 columns, but A has 2"),
        (lambda s: s.add_rows([1, np.nan], 0, 1), r"new row 0, variable y"),
        (lambda s: s.add_rows([1, 2], [0, 0], 1), "row_lower has shape"),
        (lambda s: s.add_rows([1, 2], 0, np.nan, names=["cut"]), "new row 'cut'"),
        (lambda s: s.add_rows([1, 2], 0, 1, names="c"), "names must be a sequence of 1"),
        (lambda s: s.add_columns(1, [1, 2]), "new columns have 2 rows, but A has 1"),
        (lambda s: s.add_columns(inf, [1]), r"c\[0\] is inf"),
        (lambda s: s.update(A=[[1, 2, 3]]), "3 columns"),
        (lambda s: s.update(c=[1, 2], lower=[0, np.nan]), "variable y"),
    ],
)
def test_bad_data_is_named_and_changes_nothing(solver, change, message):
    before = solver.problem
    with pytest.raises(ValueError, match=message):
        change(solver)
    assert solver.problem is before and solver.solve().pivots == 0


def test_new_data_are_copied_and_frozen_and_the_old_problem_stays(solver):
    before, costs, row = solver.problem, np.array([5.0, 6.0]), sp.csc_array([[1.0, 0.0]])
    solver.update(c=costs, upper=1e30)
    assert solver.problem.A is before.A
    solver.add_rows(row, 1, None)
    costs[:], row.data[:] = 0, 0
    problem = solver.problem
    assert solver.solve().objective == 5 and (problem.upper == inf).all()
    assert not any(a.flags.writeable for a in (problem.c, problem.row_lower, problem.A.data))
    assert before.c.tolist() == [-1, -2] and before.A.shape == (1, 2)
