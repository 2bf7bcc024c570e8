"""What the runs of one solve, and the solves of one Solver, share."""

import pytest

from jsmooth_core import Solver, solve
from jsmooth_core.driver import prepared
from tests.smoothing.systems import unique_optimum

PROBLEM = unique_optimum(0, 30, 80)[0]
OUT_OF_REACH = 1e-30  # a tolerance that sends a solve through every recovery


def counted(monkeypatch, name):
    calls, original = [], getattr(prepared, name)

    def counting(*arguments, **keywords):
        calls.append(arguments)
        return original(*arguments, **keywords)

    monkeypatch.setattr(prepared, name, counting)
    return calls


def test_a_cold_fallback_prepares_nothing_again(monkeypatch):
    calls = [counted(monkeypatch, name) for name in ("presolve", "Reformulation", "KktSolver")]
    result = solve(PROBLEM, start=[-1e12] * 80)
    assert result.status == "optimal" and not result.warm_started
    assert [len(each) for each in calls] == [1, 1, 1]


def test_recoveries_leave_the_main_analysis_in_place(monkeypatch):
    solver, analyses = Solver(PROBLEM), counted(monkeypatch, "KktSolver")
    assert solver.solve(tolerance=OUT_OF_REACH).status == "inaccurate"
    assert len(analyses) > 1
    assert solver.solve(warm_start=False).reused_analysis


def test_running_out_of_memory_in_a_recovery_keeps_the_best_point(monkeypatch):
    allowed = [prepared.KktSolver]

    def once(*arguments, **keywords):
        if not allowed:
            raise MemoryError("The factor needs 9 GiB")
        return allowed.pop()(*arguments, **keywords)

    monkeypatch.setattr(prepared, "KktSolver", once)
    result = solve(PROBLEM, tolerance=OUT_OF_REACH)
    assert result.status == "inaccurate" and "9 GiB" in result.message
    assert max(result.primal_residual, result.dual_residual, result.gap) < 1e-9


def test_running_out_of_memory_before_any_point_is_an_error(monkeypatch):
    def never(*arguments, **keywords):
        raise MemoryError("The factor needs 9 GiB")

    monkeypatch.setattr(prepared, "KktSolver", never)
    with pytest.raises(MemoryError, match="9 GiB"):
        solve(PROBLEM)
