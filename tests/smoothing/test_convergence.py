import numpy as np
import pytest

from jsmooth_core import solve
from jsmooth_core.smoothing.classic import ClassicSmoothing
from jsmooth_core.smoothing.path import PathFollowing
from jsmooth_core.smoothing.start import Start, cold_start
from tests.claims import assert_optimal
from tests.smoothing.systems import FUNCTIONS, system_of, unique_optimum

pytestmark = pytest.mark.parametrize("ncp", FUNCTIONS)


def method_of(algorithm, system, start):
    if algorithm == "classic":
        return ClassicSmoothing(system, start)
    return PathFollowing(system, start)


def iterate(method, error):
    """Yields after each step, until the error is below the given one."""
    for _ in range(100):
        method.step()
        yield method.point
        if method.residuals.error < error:
            return
    pytest.fail("no convergence")


@pytest.mark.parametrize("algorithm", ["path", "classic"])
@pytest.mark.parametrize("seed", range(3))
def test_converges_from_negative_x_and_s(ncp, algorithm, seed):
    problem, x, y = unique_optimum(seed)
    system = system_of(problem, ncp)
    point, residuals = system.new_point(), system.new_residuals()
    point.place(np.full(x.size, -5.0), np.zeros(y.size))
    point.b[:] = -3.0
    residuals.evaluate(point)
    start = Start(point, residuals, 4.0, 1.0, warm=False)
    *_, last = iterate(method_of(algorithm, system, start), 1e-10)
    assert last.x == pytest.approx(x, abs=1e-7)
    assert last.y == pytest.approx(y, abs=1e-7)


def test_path_iterates_do_not_stay_positive(ncp):
    system = system_of(unique_optimum(0, 30, 80)[0], ncp)
    method = method_of("path", system, cold_start(system))
    outside = [min(point.a.min(), point.b.min()) < 0 for point in iterate(method, 1e-8)]
    assert sum(outside) > len(outside) / 2


@pytest.mark.parametrize("seed", range(3))
def test_classic_finishes_quadratically_where_the_solution_is_unique(ncp, seed):
    problem, x, y = unique_optimum(seed)
    system = system_of(problem, ncp)
    method = method_of("classic", system, cold_start(system))
    errors = [np.abs(np.r_[p.x - x, p.y - y]).max() for p in iterate(method, 1e-10)]
    last_steps = [pair for pair in zip(errors, errors[1:], strict=False) if pair[0] < 1e-2]
    assert last_steps
    for before, after in last_steps:
        assert after <= max(10 * before**2, 1e-10)


@pytest.mark.parametrize("algorithm", ["path", "classic"])
def test_every_combination_solves_through_the_public_interface(ncp, algorithm):
    problem, x, _ = unique_optimum(5, 10, 25)
    assert_optimal(problem, solve(problem, algorithm=algorithm, ncp=ncp), problem.c @ x)


def test_every_set_of_vector_instructions_reaches_the_optimum(ncp, lanes):
    problem, x, y = unique_optimum(0, rows=60, columns=150)
    result = solve(problem, ncp=ncp, crossover=False)
    assert result.x == pytest.approx(x, abs=1e-10) and result.duals == pytest.approx(y, abs=1e-10)
