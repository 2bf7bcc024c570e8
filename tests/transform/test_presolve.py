"""Each rule on the smallest program that shows it, and the guarantees of the interface."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

from jsmooth_core.transform.presolve import Lines, presolve
from tests.transform.presolve_checks import (
    INF,
    assert_farkas,
    assert_optimal,
    assert_ray,
    assert_well_formed,
    presolved,
    program_of,
    settle,
)

# No rule applies to these three rows and columns, so what is added to them can be seen to go.
CORE = np.array([[1.0, 2, 3], [3, 1, 2], [2, 3, 1]])


def core_with_rows(rows, row_lower, row_upper, lower=0.0, upper=INF):
    sides = np.r_[[6, 6, 6], row_lower], np.r_[[INF] * 3, row_upper]
    return program_of([2, 3, 4], np.vstack([CORE, rows]), *sides, lower, upper)


def core_with_columns(columns, c, lower, upper):
    A = np.hstack([CORE, np.transpose(columns)])
    return program_of([2, 3, 4, *c], A, 6, INF, [0, 0, 0, *lower], [5, 5, 5, *upper])


def core_with_equation(column, cost, bounds, equation, side):
    """One more column, and one more row in which the new column comes last."""
    A = np.vstack([np.column_stack([CORE, column]), equation])
    sides = [6, 6, 6, side], [INF, INF, INF, side]
    return program_of([2, 3, 4, cost], A, *sides, [0, 0, 0, bounds[0]], [5, 5, 5, bounds[1]])


REDUCED_TO_THE_CORE = {
    "empty row": core_with_rows([[0, 0, 0]], [-1], [1]),
    "empty row off by roundoff": core_with_rows([[0, 0, 0]], [0.1 + 0.2 - 0.3], [1]),
    "free row": core_with_rows([[1, -1, 1]], [-INF], [INF]),
    "singleton row": core_with_rows([[0, 0, -2]], [-INF], [-3]),
    "redundant row": core_with_rows([[1, 1, -1]], [-INF], [10], upper=5),
    "parallel rows": core_with_rows([-2 * CORE[0], 0.1 * CORE[1]], [-INF, 0.7], [-13, 9]),
    "empty column": core_with_columns([[0, 0, 0]], [-1], [0], [7]),
    "fixed column": core_with_columns([[1, 1, -1]], [1], [0.5], [0.5]),
    "unopposed column": core_with_columns([[-1, -1, 0]], [1], [0.5], [INF]),
    "slack column": core_with_columns([[0, 1, 0]], [0], [-1], [1]),
    "parallel column": core_with_columns([-CORE[:, 0] / 2], [-1], [0], [1]),
    "doubleton equation": core_with_equation([1, 1, -1], 1, (0, 0.5), [2, 0, 0, 1], 2),
    "free singleton column": core_with_equation([0, 0, 0], 1, (-INF, INF), [1, 1, 1, 2], 2),
    "implied free singleton": core_with_equation([0, 0, 0], 1, (0, INF), [1, 1, 1, -2], 0),
    "implied free column": core_with_equation([1, 0, 1], 1, (0, INF), [1, 1, 1, -2], 0),
}


@pytest.mark.parametrize("name", REDUCED_TO_THE_CORE)
@pytest.mark.parametrize("interior", [False, True])
def test_rule(name, interior):
    program = REDUCED_TO_THE_CORE[name]
    assert presolved(program).reduced.A.shape == (3, 3)
    assert settle(program, interior) == "optimal"


def test_bounds_written_as_rows_get_their_duals_back():
    outcome = presolved(program_of([1, 2], [[-1, 0], [0, -4]], -INF, [0, -4], -INF, INF))
    x, y = outcome.restore(np.zeros(0), np.zeros(0))
    assert (x.tolist(), y.tolist(), outcome.reduced.offset) == ([0, 1], [-1, -0.5], 2)


def test_a_dual_goes_by_sign_when_the_point_is_off_its_bound():
    outcome = presolved(core_with_rows([[0, 0, 2]], [1], [INF]))
    _, y = outcome.restore(np.array([1, 1, 0.5 + 1e-6]), np.array([1.0, 0, 0]))
    assert y.tolist() == [1, 0, 0, 0.5]


def test_noise_is_not_made_the_dual_of_a_row_that_stands_in_for_infinity():
    outcome = presolved(core_with_rows([[0, 0, 1]], [-INF], [1e19]))
    _, y = outcome.restore(np.ones(3), np.array([0, 0, 4 + 1e-13]))
    assert y[3] == 0


def test_forcing_row_takes_the_smallest_dual_that_will_do():
    outcome = presolved(program_of([-1, -6, 1], [[1, 2, -1]], -INF, -1, 0, [INF, INF, 1]))
    x, y = outcome.restore(np.zeros(0), np.zeros(0))
    assert (x.tolist(), y.tolist()) == ([0, 0, 1], [-3])


def test_the_halves_of_a_split_variable_become_one_free_variable():
    program = core_with_columns([[1, -1, 2], [-1, 1, -2]], [1, -1], [0, 0], [INF, INF])
    outcome = presolved(program)
    assert (outcome.reduced.lower[3:], outcome.reduced.upper[3:]) == (-INF, INF)
    x, _ = outcome.restore(np.array([0, 0, 0, -2.0]), np.zeros(3))
    assert x[3] - x[4] in (-2, 2)
    assert min(x[3:]) == 0
    assert settle(program) == "optimal"


def test_a_column_dearer_than_singletons_that_do_its_work_is_fixed():
    program = core_with_columns([[1, 0, 0], [0, 1, 0], [1, 1, 0]], [1, 1, 2.5], [0] * 3, [INF] * 3)
    assert 2.5 not in presolved(program).reduced.c
    assert settle(program) == "optimal"


def test_a_free_column_held_back_by_one_inequality_is_substituted():
    A = np.vstack([np.column_stack([CORE, [-1, 0, -1]]), [-1, 1, -1, 4]])
    program = program_of([2, 3, 4, 1], A, [6, 6, 6, 0], INF, [0, 0, 0, -INF], [5, 5, 5, INF])
    assert presolved(program).reduced.A.shape == (3, 3)
    assert settle(program, interior=True) == "optimal"


@pytest.mark.parametrize(
    "program",
    [
        core_with_rows([[0, 0, 0]], [3], [3]),
        core_with_rows([[0, -8, 0], [0, 9, 0]], [2, 10], [2, 10], lower=-INF),
        core_with_rows([[1, 1, 0]], [11], [INF], upper=5),
        core_with_rows([-3 * CORE[1]], [-17], [INF]),
        program_of([1, 1], [[2, -2]], -INF, 3, [2, 0], [2, 0]),
    ],
)
def test_infeasibility_is_proved(program):
    assert_farkas(program, presolved(program).farkas)


@pytest.mark.parametrize(
    "program",
    [
        core_with_columns([[0, 0, 0]], [1e-12], [-INF], [0]),
        core_with_columns([[1, 0, 2]], [-1], [0], [INF]),
        core_with_columns([[1, -1, 2], [-2, 2, -4]], [1, -3], [0, 0], [INF, INF]),
    ],
)
def test_a_ray_is_found(program):
    assert_ray(program, presolved(program).ray)


def test_a_marginal_violation_is_left_to_the_solver():
    outcome = presolved(core_with_rows([[1, 1, 0]], [10 + 1e-9], [INF], upper=5))
    assert outcome.farkas is None
    assert 10 + 1e-9 in outcome.reduced.row_lower


def test_costs_that_cancel_to_roundoff_are_no_ray():
    program = program_of([0.1, -0.3], [[1, -3]], 0, 0, -INF, INF)
    assert settle(program) == "optimal"


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_no_rows_or_no_columns(shape):
    program = program_of(1, np.zeros(shape), -1, 1)
    outcome = presolved(program)
    assert outcome.reduced.A.shape == (0, 0)
    assert_optimal(program, *outcome.restore(np.zeros(0), np.zeros(0)))


def test_vectors_of_the_wrong_length_are_refused():
    outcome = presolved(REDUCED_TO_THE_CORE["free row"])
    with pytest.raises(ValueError, match="length 3"):
        outcome.restore(np.zeros(3), np.zeros(4))
    with pytest.raises(ValueError, match="length 4"):
        outcome.reduce(np.zeros(3), np.zeros(3))


def chain_beside_a_dense_row(length):
    """Each row fixes one column once the one before has gone, and each changes the dense row."""
    chain = sp.eye_array(length) - sp.eye_array(length, k=-1)
    sides = np.r_[np.ones(length), 0], np.r_[np.ones(length), length**2]
    return program_of(1, sp.vstack([chain, np.ones((1, length))]), *sides)


def count_checkpoints(program):
    calls = []
    assert_well_formed(presolve(program, lambda: calls.append(None)).reduced)
    return len(calls)


def test_work_grows_linearly():
    # Checkpoints come at fixed amounts of work.
    small, large = (count_checkpoints(chain_beside_a_dense_row(n)) for n in (30_000, 120_000))
    assert 1 < small < large <= 5 * small


def test_a_checkpoint_can_stop_the_work_at_any_stage():
    program = chain_beside_a_dense_row(30_000)
    for allowed in range(count_checkpoints(program)):
        with pytest.raises(StopIteration):
            presolve(program, iter(range(allowed)).__next__)


def test_threads_get_the_same_answer():
    program = chain_beside_a_dense_row(5000)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: presolved(program).restore([], []), range(8)))
    assert_optimal(program, *answers[0])
    assert all(np.array_equal(np.r_[answer], np.r_[answers[0]]) for answer in answers)


def test_what_is_unchanged_is_shared():
    program = program_of([2, 3, 4], CORE, 6, INF)
    reduced = presolved(program).reduced
    for name in ("c", "A", "row_lower", "row_upper", "lower", "upper"):
        assert getattr(reduced, name) is getattr(program, name)


def test_a_line_that_does_not_exist_cannot_be_protected():
    with pytest.raises(ValueError, match="line 3 of 3"):
        presolve(program_of(1, CORE, 6, INF), lambda: None, Lines(columns=np.int32([3])))
