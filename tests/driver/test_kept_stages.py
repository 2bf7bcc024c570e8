"""Random sequences of changes, against fresh solves: what is kept is never stale."""

from collections import Counter

import numpy as np
import pytest

from jsmooth_core import Problem, Solver, solve
from jsmooth_core.transform.presolve import Presolved
from tests.claims import assert_optimal, assert_vertex
from tests.transform.test_presolve_random import program_with_optimum
from tests.transform.test_protection import scrambled, some_lines

VECTORS = ("c", "row_lower", "row_upper", "lower", "upper")


def sequence(rng, base, steps):
    """Mostly the same few lines change, now and then others, or the matrix."""
    lines, A = some_lines(rng, base), base.A
    for _ in range(steps):
        if rng.random() < 0.1:
            lines = some_lines(rng, base)
        if rng.random() < 0.2:
            A = base.A.copy()
            A.data *= rng.choice([1, 0, 2], A.nnz, p=[0.9, 0.07, 0.03])
        other = scrambled(rng, base, lines)
        names = [name for name in ("c", "row_", "") if rng.random() < 0.4]
        changed = {"c": ["c"], "row_": VECTORS[1:3], "": VECTORS[3:]}
        data = {name: getattr(base, name) for name in VECTORS}
        data |= {name: getattr(other, name) for key in names for name in changed[key]}
        yield {**data, "A": A, "offset": other.offset}


@pytest.mark.parametrize("options", [{"crossover": False}, {}], ids=["smoothing", "default"])
def test_every_answer_is_that_of_a_fresh_solve(options, monkeypatch):
    seen, updated = Counter(), Presolved.updated
    monkeypatch.setattr(
        Presolved, "updated", lambda *given: seen.update(["kept"]) or updated(*given)
    )
    for seed in range(25):
        rng = np.random.default_rng(seed)
        base = program_with_optimum(rng)[0]
        solver = Solver(Problem(A=base.A, **{n: getattr(base, n) for n in VECTORS}), **options)
        for step, change in enumerate(sequence(rng, base, 20)):
            solver.update(**change)
            result = solver.solve(warm_start=rng.random() < 0.7, presolve=rng.random() < 0.9)
            fresh = solve(solver.problem)
            assert result.status == fresh.status, (seed, step)
            seen.update([result.status.value, "reused" if result.reused_analysis else "new"])
            if fresh.status == "optimal":
                assert_optimal(solver.problem, result, fresh.objective)
                if not options:
                    assert_vertex(solver.problem, result)
    assert min(seen[kind] for kind in ("optimal", "infeasible", "unbounded", "kept", "reused")) > 9
