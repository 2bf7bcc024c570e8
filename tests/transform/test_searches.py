"""The rules that compare lines: implied and nested rows, outdone columns and cancellation."""

from dataclasses import replace

import numpy as np
import pytest

from jsmooth_core import Problem, solve
from jsmooth_core.driver import crossover
from tests.claims import assert_vertex
from tests.transform.presolve_checks import (
    INF,
    assert_optimal,
    highs_solution,
    presolved,
    program_of,
    settle,
)
from tests.transform.test_presolve import CORE, core_with_rows
from tests.transform.test_presolve_random import (
    check_bad_scaling,
    in_other_units,
    intervals_around,
    restored_despite_stand_ins,
)
from tests.transform.test_protection import presolved_from_another, scrambled

SEEDS = range(60)
LEAST_SEARCHED = "jsmooth_core.transform.presolve.presolved.LEAST_SEARCHED"


@pytest.fixture(autouse=True)
def search_small_programs(monkeypatch):
    monkeypatch.setattr(LEAST_SEARCHED, 0)


def beside_an_equation(extra):
    """Three long rows, of which the second is twice the first but for the last three columns."""
    rng = np.random.default_rng(0)
    A = rng.uniform(1, 2, (3, 20))
    A[1] = 2 * A[0] + np.r_[np.zeros(17), extra]
    return program_of(rng.uniform(1, 2, 20), A, [9, 19, 9], [9, INF, INF], 0, 1)


CASES = {  # the program, and the rows, columns and entries that are left
    "implied row": (
        core_with_rows([[1, 1, 0], [0, 1, 1], [1, -1, 2]], -INF * np.ones(3), [4, 4, 13]),
        (5, 3, 13),
    ),
    "nested row": (core_with_rows([[1, 1, 1], [2, 0, 1]], [-INF, -INF], [4, 8]), (4, 3, 12)),
    "outdone column": (program_of([2, 3, 4, 5], np.c_[CORE, [2, 5, 0]], 6, INF), (3, 3, 9)),
    "outdone column, mirrored": (
        program_of(
            [-2, 3, 4, 5],
            np.c_[CORE * [-1, 1, 1], [2, 5, 0]],
            6,
            INF,
            [-INF, 0, 0, 0],
            [0, INF, INF, INF],
        ),
        (3, 3, 9),
    ),
    "bounded rival": (program_of([2, 3, 4, 5], np.c_[CORE, [2, 5, 0]], 6, INF, 0, 5), (3, 4, 11)),
    "cancellation": (beside_an_equation([1, -2, 3]), (3, 20, 43)),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("interior", [False, True])
def test_rule(name, interior):
    program, left = CASES[name]
    A = presolved(program).reduced.A
    assert (*A.shape, A.nnz) == left
    assert settle(program, interior) == "optimal"


def program_with_likenesses(rng):
    """Mostly one-sided, with lines that are near copies of others; and an optimal pair."""
    rows, columns = rng.integers(6, 16), rng.integers(20, 36)
    A = rng.choice([-1, 1, 1, 1, 1, 2.0], (rows, columns))
    A *= rng.random(A.shape) < rng.choice([0.1, 0.2, 0.8], (rows, 1))
    equations = rng.integers(3)
    A[:equations] = rng.choice([0, 1, 1, 1, 1, 2], (equations, columns))
    for lines in (A.T, A):
        for copy in rng.integers(equations, len(lines), len(lines) // 2):
            change = rng.choice([1, 0, 2], lines.shape[1], p=[0.85, 0.1, 0.05])
            lines[copy] = rng.choice([1, 2, 3]) * lines[rng.integers(len(lines))] * change
    x = rng.choice([0, 0, 0, 1, 2.0], columns)
    lower, upper = np.zeros(columns), x + rng.choice([0, 1, INF, INF, INF, INF], columns)
    z = rng.integers(3, size=columns) * (x == 0)
    below, above, y = intervals_around(rng, A @ x, [0, 0, 2, 30])
    kind = rng.choice(3, rows, p=[0.7, 0.2, 0.1])
    below[kind == 0], above[kind == 1] = -INF, INF
    y *= np.isfinite(np.where(y > 0, below, above))
    below[:equations] = above[:equations] = (A @ x)[:equations]
    r, k = rng.choice([-1, 1], rows), rng.choice([-1, 1], columns)
    shift = rng.integers(-1, 2, columns)
    sides = np.sort(r * (np.array([below, above]) + A @ shift), axis=0)
    bounds = np.sort(k * (np.array([lower, upper]) + shift), axis=0)
    program = program_of(k * (A.T @ y + z), r[:, None] * A * k, *sides, *bounds)
    return program, k * (x + shift), r * y


def test_the_searches_find_much_in_these_programs(monkeypatch):
    programs = [program_with_likenesses(np.random.default_rng(seed))[0] for seed in SEEDS]
    searched = np.array([presolved(program).reduced.A.nnz for program in programs])
    monkeypatch.setattr(LEAST_SEARCHED, 10**9)
    plain = np.array([presolved(program).reduced.A.nnz for program in programs])
    assert np.mean(searched < plain) > 0.5


@pytest.mark.parametrize("interior", [False, True])
def test_every_outcome_is_proved_on_the_original(interior):
    outcomes = set()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        program = program_with_likenesses(rng)[0]
        decades = 0 if interior else 1  # in other units, the oracle's interior points are inexact
        assert settle(in_other_units(rng, program, decades)[0], interior) == "optimal", seed
        shift, surcharge = (rng.integers(-5, 6, n) * (rng.random(n) < 0.2) for n in program.A.shape)
        sides = {"row_lower": program.row_lower + shift, "row_upper": program.row_upper + shift}
        outcomes.add(settle(replace(program, c=program.c + surcharge, **sides), interior))
    assert outcomes == {"optimal", "infeasible", "ray"}


def test_an_optimal_start_stays_optimal():
    for seed in SEEDS:
        program, x, y = program_with_likenesses(np.random.default_rng(seed))
        outcome = presolved(program)
        for start in ((x, y), highs_solution(program)):
            assert_optimal(outcome.reduced, *outcome.reduce(*start))
            assert_optimal(program, *outcome.restore(*outcome.reduce(*start)))


def test_bad_scaling_neither_proves_anything_nor_cuts_off_the_optimum():
    for seed in SEEDS:
        check_bad_scaling(program_with_likenesses, seed)


def test_stand_ins_for_infinity_cost_no_digits():
    for seed in SEEDS:
        restored_despite_stand_ins(program_with_likenesses, seed)


def test_nothing_depends_on_the_numbers_of_protected_lines():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        program = program_with_likenesses(rng)[0]
        outcome = presolved_from_another(rng, program)
        assert settle(program, outcome=outcome) == "optimal", seed
        changed = scrambled(rng, program, outcome.protected)
        settle(changed, outcome=outcome.updated(changed))


def test_a_basis_comes_back(monkeypatch):
    monkeypatch.setattr(crossover, "WORTH_PRESOLVE", 1)
    for seed in SEEDS:
        p = program_with_likenesses(np.random.default_rng(seed))[0]
        problem = Problem(p.c, p.A, p.row_lower, p.row_upper, p.lower, p.upper)
        assert_vertex(problem, solve(problem))
