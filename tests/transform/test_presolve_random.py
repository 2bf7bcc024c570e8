"""Small random programs, rich in the structures that presolve looks for."""

from dataclasses import replace

import numpy as np
import pytest

from tests.transform.presolve_checks import (
    INF,
    assert_optimal,
    highs_solution,
    presolved,
    program_of,
    settle,
)

SEEDS = range(150)


def random_matrix(rng):
    is_large = rng.random() < 0.3
    rows, columns = rng.integers(30, 60, 2) if is_large else rng.integers(1, 13, 2)
    density = rng.uniform(1.5, 3.5) / max(rows, columns)
    A = rng.choice([-3, -2, -1, -1, 1, 1, 2, 3.0], (rows, columns))
    pattern = rng.random(A.shape) < density
    if is_large:
        pattern[0] = pattern[:, 0] = True  # long lines are visited less often
    A *= pattern
    for lines in (A, A.T):
        for _ in range(rng.integers(3)):
            copy, source = rng.integers(len(lines), size=2)
            lines[copy] = rng.choice([-2, -1, 1, 3]) * lines[source]
    return A


def intervals_around(rng, values, widths):
    """Bounds that hold the values, and multipliers that are complementary to them."""
    below, above = rng.choice(widths, (2, len(values)))
    multipliers = rng.integers(-2, 3, len(values))
    multipliers *= np.where(multipliers > 0, below, above) == 0
    return values - below, values + above, multipliers


def program_with_optimum(rng):
    """A degenerate program, and an optimal pair."""
    A = random_matrix(rng)
    x = rng.integers(-2, 4, A.shape[1]).astype(float)
    lower, upper, z = intervals_around(rng, x, [0, 0, 1, 2, 9, INF, INF, INF])
    row_lower, row_upper, y = intervals_around(rng, A @ x, [0, 0, 0, 0, 1, 3, INF, INF])
    return program_of(A.T @ y + z, A, row_lower, row_upper, lower, upper), x, y


def in_other_units(rng, program, decades):
    r, k = (10 ** rng.uniform(-decades, decades, size) for size in program.A.shape)
    A = r[:, None] * program.A.toarray() * k
    sides = program.row_lower * r, program.row_upper * r, program.lower / k, program.upper / k
    return program_of(program.c * k, A, *sides), r, k


@pytest.mark.parametrize("interior", [False, True])
@pytest.mark.parametrize("decades", [0, 1])
def test_an_optimum_comes_back_optimal(interior, decades):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        program, _, _ = in_other_units(rng, program_with_optimum(rng)[0], decades)
        assert settle(program, interior) == "optimal", seed


@pytest.mark.parametrize("decades", [0, 1])
def test_every_outcome_is_proved_on_the_original(decades):
    outcomes = set()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        program, _, _ = program_with_optimum(rng)
        shift, surcharge = (rng.integers(-3, 4, n) * (rng.random(n) < 0.2) for n in program.A.shape)
        sides = {"row_lower": program.row_lower + shift, "row_upper": program.row_upper + shift}
        program = replace(program, c=program.c + surcharge, **sides)
        outcomes.add(settle(in_other_units(rng, program, decades)[0]))
    assert outcomes == {"optimal", "infeasible", "ray"}


def test_an_optimal_start_stays_optimal():
    for seed in SEEDS:
        program, x, y = program_with_optimum(np.random.default_rng(seed))
        outcome = presolved(program)
        for start in ((x, y), highs_solution(program)):
            reduced_start = outcome.reduce(*start)
            assert_optimal(outcome.reduced, *reduced_start)
            assert_optimal(program, *outcome.restore(*reduced_start))


def check_bad_scaling(make_program, seed):
    rng = np.random.default_rng(seed)
    plain, x, y = make_program(rng)
    program, r, k = in_other_units(rng, plain, decades=5)
    outcome = presolved(program)
    assert outcome.farkas is None and outcome.ray is None, seed
    restored_x, restored_y = outcome.restore(*outcome.reduce(x / k, y / r))
    assert_optimal(plain, restored_x * k, restored_y * r)


def test_bad_scaling_neither_proves_anything_nor_cuts_off_the_optimum():
    for seed in SEEDS:
        check_bad_scaling(program_with_optimum, seed)


def restored_despite_stand_ins(make_program, seed):
    """The optimum after a trip through presolve, checked to be one."""
    rng = np.random.default_rng(seed)
    plain, x, y = make_program(rng)
    limit = rng.choice([1e9, 1e12, 1e19])
    sides = plain.row_lower, plain.row_upper, plain.lower, plain.upper
    program = program_of(plain.c, plain.A, *(np.clip(s, -limit, limit) for s in sides))
    outcome = presolved(program)
    restored_x, restored_y = outcome.restore(*outcome.reduce(x, y))
    assert_optimal(program, restored_x, restored_y)
    return restored_x


def test_stand_ins_for_infinity_cost_no_digits():
    for seed in SEEDS:
        assert np.abs(restored_despite_stand_ins(program_with_optimum, seed)).max() < 1e4, seed
