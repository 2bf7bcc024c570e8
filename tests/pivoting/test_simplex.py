"""The simplex steps alone, from the basis of all the logicals, with no smoothing to help them."""

import numpy as np
import pytest

from jsmooth_core import Problem, read, solve
from jsmooth_core.native.interrupts import Poller
from jsmooth_core.pivoting.outcome import Outcome
from jsmooth_core.pivoting.simplex import Simplex
from jsmooth_core.verify.certificates import denoised
from jsmooth_core.verify.evidence import Evidence
from tests.known_lps import KINDS, known_lp
from tests.models import minimisation_of
from tests.public_lps import needs_public_lps, optimum_of, path_of


def from_logicals(problem):
    evidence = Evidence(minimisation_of(problem), 1e-8)
    simplex = Simplex(evidence.model, evidence.sizes, Poller(None))
    basic = np.arange(sum(problem.A.shape)) >= problem.c.size
    simplex.load_basis(basic, np.zeros(basic.size, bool))
    return simplex, evidence


def assert_solved(problem, optimum):
    simplex, evidence = from_logicals(problem)
    assert simplex.clean_up() is Outcome.OPTIMAL
    assert evidence.offer_vertex(simplex.vertex())
    sign = -1 if problem.maximize else 1
    assert sign * evidence.best.objective == pytest.approx(optimum, rel=1e-9, abs=1e-9)
    return simplex.tableau.pivots


@pytest.mark.parametrize("kind", KINDS)
def test_each_outcome_comes_with_its_proof(kind):
    for seed in range(60):
        known = known_lp(seed, kind, 1 + seed % 14, 1 + seed % 17, orders=seed % 3 * 3)
        if known.status == "optimal":
            assert_solved(known.problem, known.optimum)
            continue
        simplex, evidence = from_logicals(known.problem)
        assert simplex.clean_up().name.lower() == known.status
        if known.status == "infeasible":
            assert any(map(evidence.offer_farkas, denoised(simplex.farkas())))
        else:
            assert any(map(evidence.offer_ray, denoised(simplex.ray())))


def test_beales_example_does_not_cycle():
    A = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    assert_solved(Problem([-0.75, 150, -0.02, 6], A, None, [0, 0, 1]), -0.05)


def test_one_step_flips_many_bounds():
    """A knapsack: the dual step passes each item that is taken whole."""
    costs = np.arange(1.0, 101)
    assert assert_solved(Problem(costs, np.ones((1, 100)), 60.5, None, upper=1), 1860.5) == 1


@pytest.mark.parametrize("sign", [1, -1])
def test_a_wholly_degenerate_assignment_does_not_stall(sign):
    size = 40
    A = np.r_[np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))]
    costs = np.random.default_rng(0).integers(0, 2, size * size) * sign
    problem = Problem(costs, A, 1 if sign > 0 else None, 1)
    assert assert_solved(problem, solve(problem, crossover=False).objective) < 10 * size


def test_steps_stop_at_the_work_limit_and_go_on_later():
    known = known_lp(1, "optimal", 40, 50)
    simplex, evidence = from_logicals(known.problem)
    simplex.count_violations()
    simplex.tableau.work_limit = simplex.tableau.poller.total_work + 50_000
    assert simplex.clean_up() is Outcome.OUT_OF_WORK
    simplex.tableau.work_limit = np.inf
    assert simplex.clean_up() is Outcome.OPTIMAL and evidence.offer_vertex(simplex.vertex())


@needs_public_lps
@pytest.mark.parametrize("name", ["25fv47", "bnl1", "cycle", "degen2", "perold", "scsd8", "tuff"])
def test_public_models_take_few_pivots(name):
    problem = read(path_of("netlib", name))
    assert assert_solved(problem, optimum_of("netlib", name)) < 6 * sum(problem.A.shape)
