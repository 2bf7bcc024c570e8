import inspect
from dataclasses import replace

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from numpy.testing import assert_allclose

from jsmooth_core import linprog, scipy_api, solve

WORKSHOP = {"c": [-70, -30], "A_ub": [[4, 1], [3, 2]], "b_ub": [60, 70]}
SIMPLEX_METHODS = ("highs-ds", "simplex", "Revised Simplex")
TIED_ASSIGNMENT = {
    "c": np.ones(16),
    "A_eq": np.r_[np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))],
    "b_eq": np.ones(8),
}
RECORDS = ("ineqlin", "eqlin", "lower", "upper")


def assert_as_scipy(*arguments, **named):
    ours, theirs = linprog(*arguments, **named), scipy.optimize.linprog(*arguments, **named)
    assert isinstance(ours, scipy.optimize.OptimizeResult)
    assert set(ours) >= {key for key in theirs if not key.startswith("mip_")}
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    pairs = [(ours[key], theirs[key]) for key in ("x", "fun", "slack", "con")]
    pairs += [(ours[key][part], theirs[key][part]) for key in RECORDS for part in theirs[key]]
    for found, expected in pairs:
        if expected is None:
            assert found is None
        else:
            assert np.shape(found) == np.shape(expected)
            assert_allclose(found, expected, rtol=1e-5, atol=1e-5)
    return ours


def random_arguments(seed):
    """Feasible and bounded by construction; generic data make the solution and duals unique."""
    rng = np.random.default_rng(seed)
    A_ub, A_eq, x = rng.normal(size=(9, 8)), rng.normal(size=(2, 8)), rng.normal(size=8)
    bounds = [(v - 1, v + 1) for v in x[:4]] + [(x[4] - 1, None), (None, x[5] + 1)]
    bounds += [(None, None), (x[7], x[7])]
    costs = np.r_[rng.normal(size=4), 1, -1, 0, rng.normal()]
    costs += A_eq.T @ rng.normal(size=2) - A_ub.T @ rng.random(9)
    return costs, A_ub, A_ub @ x + rng.random(9), A_eq, A_eq @ x, bounds


def test_the_arguments_are_scipys_in_scipys_order():
    theirs = inspect.signature(scipy.optimize.linprog).parameters
    assert list(inspect.signature(linprog).parameters) == list(theirs)


@pytest.mark.parametrize("seed", range(20))
def test_values_and_marginals_agree_with_scipy(seed):
    c, A_ub, b_ub, A_eq, b_eq, bounds = random_arguments(seed)
    A_ub = sp.csr_matrix(A_ub) if seed % 2 else A_ub
    assert assert_as_scipy(c, A_ub, b_ub, A_eq, b_eq, bounds).success


@pytest.mark.parametrize(
    "bounds",
    [None, [], (1, None), [(0, 9)], [[1], [9]], [(0, 9), (None, np.inf)], np.array([np.nan, 9])],
)
def test_forms_of_bounds(bounds):
    assert assert_as_scipy(**WORKSHOP, bounds=bounds).success


def test_a_bounds_object_is_accepted():
    assert_allclose(linprog([1, -1], bounds=scipy.optimize.Bounds([1, 2], 5)).x, [1, 5])


@pytest.mark.parametrize(
    "arguments, status",
    [
        ({"c": 2, "bounds": (3, 4)}, 0),
        ({"c": [[1], [2]], "A_eq": [[1, 1]], "b_eq": 4}, 0),
        ({"c": [1, 2], "A_ub": np.empty((0, 2)), "b_ub": []}, 0),
        ({"c": [1, 1], "A_ub": [[1, 1]], "b_ub": [-1]}, 2),
        ({"c": [1, 1], "bounds": (2, 1)}, 2),
        ({"c": [-1, 0], "A_eq": [[1, -1]], "b_eq": [0]}, 3),
    ],
)
def test_odd_shapes_and_statuses(arguments, status):
    assert assert_as_scipy(**arguments).status == status


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["highs", "HIGHS-IPM", "revised simplex"])
def test_scipys_methods_and_tuning_options_are_accepted(method, capsys):
    options = {"tol": 1e-9, "time_limit": None, "autoscale": True, "ncp": "fischer-burmeister"}
    options["simplex_dual_edge_weight_strategy"] = "devex"
    result = linprog(**WORKSHOP, method=method, options=options, integrality=0)
    assert result.fun == pytest.approx(-1300)
    assert capsys.readouterr().out == ""


def test_options_take_effect(capsys):
    arguments = random_arguments(0)
    result = linprog(*arguments, options={"maxiter": 1, "disp": True})
    assert (result.status, result.success, result.nit, result.x.size) == (1, False, 1, 8)
    assert capsys.readouterr().out
    loose = linprog(*arguments, options={"primal_feasibility_tolerance": 0.5})
    assert loose.nit < linprog(*arguments).nit


@pytest.mark.parametrize(
    "name, value, cause",
    [
        ("presolv", False, "did you mean 'presolve'"),
        (7, 1, "unknown option"),
        ("maxiter", -1, "whole number"),
        ("disp", -1, "True, False"),
        ("presolve", "yes", "True or False"),
        ("time_limit", -1, "seconds"),
        ("tol", "small", "must be a number"),
        ("dual_feasibility_tolerance", -1, "between 0 and 1"),
        ("simplex_dual_edge_weight_strategy", "best", "one of dantzig"),
        ("ncp", "max", "'min' or"),
    ],
)
def test_an_unknown_or_bad_option_warns_and_the_others_hold(name, value, cause):
    arguments, good = random_arguments(0), {"primal_feasibility_tolerance": 0.5}
    options = {name: value} | good
    with pytest.warns(scipy.optimize.OptimizeWarning, match=f"{name!r}: .*{cause}") as caught:
        result = linprog(*arguments, options=options)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.success and result.fun == linprog(*arguments, options=good).fun
    assert options == {name: value} | good


def test_x0_changes_the_first_iterate_and_the_callback_sees_it():
    arguments, cold, warm = random_arguments(1), [], []
    first = linprog(*arguments, callback=lambda step: cold.append(step) or True)
    second = linprog(*arguments, x0=first.x, callback=warm.append)
    assert first.success and cold[-1].nit == first.nit
    assert second.fun == pytest.approx(first.fun)
    assert [step.fun for step in warm] != [step.fun for step in cold]


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"integrality": [0, 1]}, "only linear programs"),
        ({"method": "magic"}, "unknown method"),
        ({"options": ["presolve"]}, "options must be a dict"),
        ({"callback": 3}, "must be a function"),
        ({"c": [[1, 2], [3, 4]]}, "c must be a vector"),
        ({"c": [1, np.nan]}, r"c\[1\] is nan"),
        ({"b_ub": None}, r"A_ub has shape \(2, 2\), but b_ub has 0"),
        ({"b_ub": [1, np.nan]}, r"b_ub\[1\] is nan"),
        ({"b_eq": [1]}, "A_eq has shape"),
        ({"A_eq": [[1, np.inf]], "b_eq": [1]}, r"in A_eq: A\[0, 1\] is inf"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be"),
        ({"bounds": [(0, 1), (0,)]}, "bounds"),
        ({"bounds": (0, "many")}, "'many', not a real number"),
        ({"x0": [1]}, "x0 has shape"),
    ],
)
def test_bad_arguments_are_named(change, cause):
    with pytest.raises(ValueError, match=cause):
        linprog(**WORKSHOP | change)


@pytest.mark.parametrize("method", [*SIMPLEX_METHODS, "highs", "highs-ipm", "jsmooth"])
def test_a_tied_assignment_is_a_permutation(method):
    result = linprog(**TIED_ASSIGNMENT, method=method)
    assert result.success and np.isin(result.x, (0, 1)).all()


def test_pivots_are_reported_apart_from_iterations(monkeypatch):
    counts = {"iterations": 3, "pivots": 7}
    monkeypatch.setattr(scipy_api, "solve", lambda *a, **k: replace(solve(*a, **k), **counts))
    result = linprog(**WORKSHOP)
    assert (result.nit, result.crossover_nit) == (3, 7)


@pytest.mark.parametrize("seed", range(3))
def test_an_l1_fit_has_exact_zeros(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(40, 8))
    y = X[:, :2] @ (3, -2) + rng.normal(size=40)
    fit = {"c": np.r_[np.full(16, 9), np.ones(80)], "b_eq": y}
    fit["A_eq"] = np.c_[X, -X, np.eye(40), -np.eye(40)]
    ours, theirs = linprog(**fit, method="highs").x, scipy.optimize.linprog(**fit).x
    assert np.array_equal(ours == 0, theirs == 0) and 2 <= np.count_nonzero(ours[:16]) < 8


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "method, given, expected",
    [
        *((method, None, True) for method in (*SIMPLEX_METHODS, "highs", "highs-ipm")),
        *((method, None, "auto") for method in ("jsmooth", "interior-point")),
        ("simplex", True, True),
        ("highs", "auto", "auto"),
        ("highs-ipm", False, False),
        ("jsmooth", True, True),
    ],
)
def test_the_method_and_the_options_choose_the_crossover(monkeypatch, method, given, expected):
    seen = {"crossover": "auto"}
    monkeypatch.setattr(scipy_api, "solve", lambda *a, **k: seen.update(k) or solve(*a, **k))
    assert linprog(**WORKSHOP, method=method, options={"crossover": given}).success
    assert seen["crossover"] == expected


def test_without_crossover_the_ties_are_shared():
    result = linprog(**TIED_ASSIGNMENT, options={"crossover": False})
    assert result.success and result.crossover_nit == 0 and result.x.min() > 0.1


@pytest.mark.parametrize("crossover", [False, "auto"])
def test_a_simplex_method_overrules_the_option(crossover):
    with pytest.warns(scipy.optimize.OptimizeWarning, match="'crossover'.*always ends at a vertex"):
        result = linprog(**TIED_ASSIGNMENT, method="highs-ds", options={"crossover": crossover})
    assert np.isin(result.x, (0, 1)).all()


@pytest.mark.parametrize(
    "method, seconds, status", [("highs-ds", 1, 4), ("highs-ds", 61, 1), ("highs", 1, 0)]
)
def test_an_optimum_without_a_basis_fails_only_a_simplex_method(
    monkeypatch, method, seconds, status
):
    def without_basis(*arguments, **options):
        return replace(solve(*arguments, **options), basis=None, time=seconds)

    monkeypatch.setattr(scipy_api, "solve", without_basis)
    result = linprog(**WORKSHOP, method=method, options={"time_limit": 60})
    assert (result.status, result.success) == (status, status == 0)
    assert_allclose(result.x, [10, 20])
