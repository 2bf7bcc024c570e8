"""Solver objects can be copied, and sent to other processes."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

from tests.pyomo_plugin.models import classic, close, new, workshop


def pickled(solver):
    return pickle.loads(pickle.dumps(solver))


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
@pytest.mark.parametrize("used", [False, True])
@pytest.mark.parametrize("make", [classic, new])
def test_a_copy_has_the_settings_and_shares_none(make, used, duplicate, capsys):
    solver, m = make(tee=True, time_limit=60, solver_options={"tolerance": 1e-9}), workshop()
    if used:
        solver.solve(workshop())
    twin = duplicate(solver)
    assert (twin.name, twin.config.value()) == ("jsmooth", solver.config.value())
    capsys.readouterr()
    twin.config.load_solutions = False
    twin.config.solver_options["presolve"] = False
    twin.solve(m)
    assert m.doors.value is None and capsys.readouterr().out
    assert solver.config.load_solutions and "presolve" not in solver.config.solver_options


def profit_by(solver):
    m = workshop()
    solver.solve(m)
    return m.profit()


def test_unused_solvers_can_go_to_a_process_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(profit_by, [classic(), new()])) == close([36, 36])
