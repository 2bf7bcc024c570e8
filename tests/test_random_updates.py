"""Whatever was solved before, and however the model has changed, the answer is a fresh solve's."""

import gc
import os
import tracemalloc

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from jsmooth_core import Problem, Solver, solve
from tests.claims import assert_known_answer, assert_optimal, assert_vertex
from tests.known_lps import Known, known_lp

inf = np.inf
small, seeds, places = st.integers(-4, 4), st.integers(0, 2**32 - 1), st.integers(0, 100)
intervals = st.sampled_from([(0, 0), (0, 3), (0, inf), (-inf, 0), (-inf, inf)])


def sparse_entries(seed, *shape):
    rng = np.random.default_rng(seed)
    return rng.integers(-3, 4, shape) * (rng.random(shape) < 0.5)


class RandomUpdates(RuleBasedStateMachine):
    @initialize(seed=seeds, presolve=st.booleans())
    def begin(self, seed, presolve):
        self.first = known_lp(seed, "optimal", 5, 6).problem
        self.solver, self.crossover = Solver(self.first, presolve=presolve), True

    @property
    def problem(self):
        return self.solver.problem

    @rule(column=places, cost=small)
    def change_a_cost(self, column, cost):
        c = self.problem.c.copy()
        c[column % c.size] = cost
        self.solver.update(c=c)

    @rule(row=places, column=places, entry=small)
    def change_an_entry(self, row, column, entry):
        A = self.problem.A.toarray()
        A[row % A.shape[0], column % A.shape[1]] = entry
        self.solver.update(A=A)

    @rule(prefix=st.sampled_from(["", "row_"]), at=places, interval=intervals, shift=small)
    def change_bounds(self, prefix, at, interval, shift):
        changes = {}
        for name, bound in zip((prefix + "lower", prefix + "upper"), interval, strict=True):
            changes[name] = getattr(self.problem, name).copy()
            changes[name][at % changes[name].size] = bound + shift
        self.solver.update(**changes)

    @rule(seed=seeds, count=st.integers(0, 2), interval=intervals, shift=small)
    def add_rows(self, seed, count, interval, shift):
        A = sparse_entries(seed, count, self.problem.c.size)
        self.solver.add_rows(A, interval[0] + shift, interval[1] + shift)

    @rule(seed=seeds, count=st.integers(0, 2), interval=intervals, shift=small, cost=small)
    def add_columns(self, seed, count, interval, shift, cost):
        A = sparse_entries(seed, self.problem.A.shape[0], count)
        self.solver.add_columns(cost, A, interval[0] + shift, interval[1] + shift)

    @rule(seed=seeds, kind=st.sampled_from(["infeasible", "unbounded"]))
    def lose_the_optimum(self, seed, kind):
        self.solver.replace(known_lp(seed, kind, *self.problem.A.shape).problem)

    @rule(seed=seeds)
    def regain_an_optimum(self, seed):
        self.solver.replace(known_lp(seed, "degenerate", *self.problem.A.shape).problem)

    @rule()
    def go_back(self):
        self.solver.replace(self.first)

    @rule(crossover=st.booleans())
    def choose_whether_to_pivot(self, crossover):
        self.crossover = crossover

    @rule(work=st.sampled_from([1, 20_000]))
    def make_pivots_give_way(self, work):
        self.solver._kept.smoothing_work = work

    @rule(limit=st.sampled_from(["time_limit", "max_iterations"]))
    def stop_at_once(self, limit):
        self.solver.solve(**{limit: 0})

    @invariant()
    def agrees_with_a_fresh_solve(self):
        fresh, result = solve(self.problem), self.solver.solve(crossover=self.crossover)
        if fresh.certificate is None and fresh.status == "infeasible":  # crossed bounds
            assert result.status == "infeasible"
            return
        assert_known_answer(Known(self.problem, fresh.status, fresh.objective), result)
        if self.crossover and result.status == "optimal":
            assert_vertex(self.problem, result)


TestRandomUpdates = RandomUpdates.TestCase
TestRandomUpdates.settings = settings(
    max_examples=int(os.environ.get("JSMOOTH_EXAMPLES", 500)) // 10,
    stateful_step_count=25,
    derandomize=True,
    deadline=None,
    database=None,
)


def wandering(count):
    """A transport model with no interior, whose costs and supplies never settle."""
    rng, size = np.random.default_rng(0), 5
    A = np.r_[np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))]
    yield Problem(1, A, 1, 1)
    for _ in range(count):
        sides = (flows := rng.random((size, size))).sum(1), flows.sum(0)
        upper = np.where(rng.random(size**2) < 0.1, flows.ravel(), inf)
        bounds = dict.fromkeys(("row_lower", "row_upper"), np.concatenate(sides))
        yield {"c": rng.integers(1, 9, size**2), "upper": upper, **bounds}


@pytest.mark.parametrize(("crossover", "count"), [(True, 10_000), (False, 1000)])
def test_a_long_run_of_solves_neither_drifts_nor_leaks(crossover, count):
    changes = wandering(count)
    solver = Solver(next(changes), crossover=crossover)
    try:
        for number, change in enumerate(changes):
            solver.update(**change)
            result = solver.solve()
            assert result.status == "optimal" and np.abs(result.duals).max() < 1e3
            if number % 100 == 0:
                assert_optimal(solver.problem, result, solve(solver.problem).objective)
            if number == count - 300:
                tracemalloc.start()
        gc.collect()
        assert tracemalloc.get_traced_memory()[0] < 200_000
    finally:
        tracemalloc.stop()
    assert max(result.primal_residual, result.dual_residual, result.gap) < 1e-12
