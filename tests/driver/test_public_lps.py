"""A quick share of the public collections, chosen for what makes each hard."""

import pytest

from jsmooth_core import read, solve
from tests.claims import assert_infeasible, assert_optimal
from tests.public_lps import needs_public_lps, optimum_of, path_of

pytestmark = needs_public_lps


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    ("collection", "name"),
    [
        ("netlib", "afiro"),
        ("netlib", "degen3"),  # degenerate
        ("netlib", "fit1p"),  # dense columns
        ("netlib", "greenbea"),  # a distant optimum
        ("netlib", "pilot4"),  # free variables and wide coefficients
        ("hard", "de063155"),  # very badly scaled
        ("hard", "kleemin8"),  # sides up to 1e14
        ("hard", "l30"),  # many free variables
    ],
)
def test_optimal(collection, name, presolve):
    problem = read(path_of(collection, name))
    assert_optimal(problem, solve(problem, presolve=presolve), optimum_of(collection, name))


@pytest.mark.parametrize("name", ["bgetam", "cplex1", "gran", "klein1", "qual", "refinery"])
def test_infeasible(name):
    problem = read(path_of("infeasible", name))
    assert_infeasible(problem, solve(problem))


@pytest.mark.parametrize(
    ("name", "most_iterations"),
    [("qiu", 40), ("salmonella", 40), ("dbah00", 60), ("model11", 30), ("benders-farmer", 30)],
)
def test_models_whose_last_digits_need_accurate_steps(name, most_iterations):
    problem = read(path_of("field", name))
    result = solve(problem)
    assert_optimal(problem, result, optimum_of("field", name))
    assert result.iterations <= most_iterations


def test_a_barely_infeasible_model_is_not_called_optimal():
    assert solve(read(path_of("infeasible", "cplex2"))).status != "optimal"
