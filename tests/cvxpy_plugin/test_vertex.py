import cvxpy as cp
import numpy as np
import pytest

from tests.cvxpy_plugin.models import solve


def tied_assignment():
    x = cp.Variable((4, 4), nonneg=True)
    return cp.Problem(cp.Maximize(cp.sum(x[:2, :2])), [x.sum(0) == 1, x.sum(1) == 1]), x


@pytest.mark.parametrize("options", [{}, {"crossover": True}, {"crossover": "auto"}])
def test_a_tied_assignment_is_a_permutation(options):
    problem, x = tied_assignment()
    result = solve(problem, **options)
    assert problem.value == 2 and np.isin(x.value, (0, 1)).all()
    assert result.basis is not None


def test_without_crossover_the_ties_are_shared():
    problem, x = tied_assignment()
    result = solve(problem, crossover=False)
    assert x.value[:2, :2] == pytest.approx(np.full((2, 2), 0.5), abs=0.1)
    assert (result.basis, result.pivots) == (None, 0)


def test_a_bad_value_is_refused():
    with pytest.raises(ValueError, match="crossover must be True, False or 'auto'"):
        solve(tied_assignment()[0], crossover="on")
