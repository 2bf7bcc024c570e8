"""The arguments and results of `pyomo.environ.SolverFactory("jsmooth")`."""

import copy
import gc
import io
import pickle
from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from pyomo.opt import check_available_solvers
from pyomo.repn.plugins.lp_writer import LPWriter
from pyomo.repn.plugins.nl_writer import NLWriter

from tests.pyomo_plugin.models import add_suffixes, classic, close, ending, transport, workshop


def test_a_solve_is_silent_and_fills_in_the_results(capfd, caplog):
    m = add_suffixes(workshop(), "dual")
    results = classic().solve(m)
    assert (m.doors.value, m.windows.value, m.dual[m.wood]) == close((2, 6, 1.5))
    assert pyo.check_optimal_termination(results)
    assert results.solver.name == "jsmooth"
    problem = results.problem
    assert (problem.lower_bound, problem.upper_bound) == close((36, 36))
    assert (problem.number_of_constraints, problem.number_of_variables) == (3, 2)
    assert results.timing_info["wall_time"] == results.solver.wallclock_time
    assert problem.sense == pyo.maximize
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_the_solver_describes_itself():
    with classic() as solver:
        assert solver.available(exception_flag=False)
        assert solver.license_is_valid() and solver.warm_start_capable()
        assert solver.has_capability("linear")
        assert not any(map(solver.has_capability, ("integer", "sos1", "quadratic_constraint")))
        assert solver.has_capability("quadratic_objective")
        assert [type(part) for part in solver.version()] == [int] * 3
    assert check_available_solvers("jsmooth") == ["jsmooth"]


@pytest.mark.parametrize("solver_io", ["lp", "nl", "mps", "python", "direct", None])
def test_solver_io_does_not_hide_the_solver(solver_io):
    assert ending(classic(solver_io=solver_io).solve(workshop(), solver_io=solver_io)) == "optimal"


def test_arguments_about_files_are_accepted_and_leave_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = classic().solve(
        workshop(), keepfiles=True, file_determinism=20, skip_trivial_constraints=True
    )
    assert ending(results) == "optimal"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments",
    [
        {"use_signal_handling": False, "available": True, "select": 0, "solnfile": None},
        {"include_all_variable_bounds": True, "force_objective_constant": True},
        {"skip_objective_sense": False},
        LPWriter.CONFIG().value(),
        NLWriter.CONFIG().value(),
        dict.fromkeys(("tee", "logfile", "options", "suffixes", "timelimit", "warmstart")),
    ],
)
def test_the_arguments_of_pyomos_solvers_and_writers_are_accepted(arguments):
    m = workshop()
    classic().solve(m, **arguments)
    assert m.profit() == close(36)


def test_a_solution_that_is_not_selected_waits_in_the_model():
    m = add_suffixes(workshop(), "dual")
    classic().solve(m, select=None)
    assert (m.doors.value, len(m.dual)) == (None, 0)
    m.solutions.select(0)
    assert (m.profit(), m.dual[m.wood]) == close((36, 1.5))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"select": 1}, "finds one solution"), ({"tolerance": 1e-6}, "no argument 'tolerance'")],
)
def test_a_bad_argument_is_named(arguments, cause):
    m = workshop()
    with pytest.raises(ValueError, match=cause):
        classic().solve(m, **arguments)
    assert m.doors.value is None


def infeasible():
    m = add_suffixes(pyo.ConcreteModel(), "dual")
    m.x = pyo.Var(initialize=7)
    m.at_least = pyo.Constraint(expr=m.x >= 1)
    m.at_most = pyo.Constraint(expr=m.x <= 0)
    m.cost = pyo.Objective(expr=m.x)
    return m


def test_an_infeasible_model_returns_its_condition_with_a_warning_in_its_own_names(caplog):
    m = infeasible()
    results = classic().solve(m)
    assert results.solver.termination_condition == pyo.TerminationCondition.infeasible
    assert results.solver.status == pyo.SolverStatus.warning
    assert (m.x.value, len(m.dual), len(results.solution)) == (7, 0, 0)
    (warning,) = caplog.messages
    for text in (warning, results.solver.termination_message):
        assert "at_least" in text and "at_most" in text


def test_an_unbounded_model_returns_its_condition_with_a_warning(caplog):
    m = infeasible()
    m.at_least.deactivate()
    assert ending(classic().solve(m)) == "unbounded"
    assert m.x.value == 7
    assert "unbounded" in caplog.text


def test_loading_an_infeasible_result_later_changes_nothing():
    m = infeasible()
    m.solutions.load_from(classic().solve(m, load_solutions=False))
    assert m.x.value == 7


def test_an_exception_can_be_asked_for():
    with pytest.raises(NoOptimalSolutionError, match="at_most"):
        classic().solve(infeasible(), raise_exception_on_nonoptimal_result=True)


def test_a_limit_loads_the_best_point_with_a_warning(caplog):
    m = transport()
    results = classic().solve(m, options={"max_iterations": 1})
    assert (ending(results), results.solver.status) == ("maxIterations", pyo.SolverStatus.aborted)
    assert min(x.value for x in m.ship.values()) >= 0
    assert "neither optimal nor feasible" in caplog.text


def test_a_callback_sees_the_iterations_and_can_stop_them():
    seen = []
    results = classic().solve(transport(), options={"callback": lambda it: seen.append(it) or True})
    assert (ending(results), len(seen)) == ("userInterrupt", 1)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"timelimit": 0}, "maxTimeLimit"),
        ({"options": {"time_limit": 0}}, "maxTimeLimit"),
        ({"options": {"max_iterations": "1"}}, "maxIterations"),
        ({"options": "max_iterations=1"}, "maxIterations"),
        ({"solver_options": {"max_iterations": 1}}, "maxIterations"),
        ({"options_string": "max_iterations=1 presolve=off ncp=min"}, "maxIterations"),
    ],
)
def test_the_options_of_one_call_do_not_stick(arguments, expected):
    solver, m = classic(), transport()
    assert ending(solver.solve(m, **arguments)) == expected
    assert ending(solver.solve(m)) == "optimal"
    assert not solver.options


@pytest.mark.parametrize(
    "set_limit",
    [
        lambda solver: solver.options.__setitem__("max_iterations", 1),
        lambda solver: solver.options.update({"max_iterations": 1}),
        lambda solver: setattr(solver.options, "max_iterations", 1),
        lambda solver: setattr(solver, "options", {"max_iterations": 1}),
        lambda solver: solver.set_options("max_iterations=1"),
        lambda solver: solver.set_options({"max_iterations": 1}),
        lambda solver: solver.config.solver_options.set_value({"max_iterations": 1}),
    ],
)
def test_the_solver_s_own_options_last_and_a_call_overrides_them(set_limit):
    solver = classic()
    set_limit(solver)
    assert ending(solver.solve(transport(), options={"max_iterations": 99})) == "optimal"
    assert ending(solver.solve(transport(), options={"tolerance": 1e-7})) == "maxIterations"


@pytest.mark.parametrize("name", ["options", "solver_options"])
def test_options_can_be_given_to_the_factory(name):
    solver = classic(**{name: {"time_limit": 0}})
    assert ending(solver.solve(transport())) == "maxTimeLimit"
    assert ending(solver.solve(transport(), timelimit=600)) == "optimal"


def test_config_is_not_overwritten_by_defaults():
    solver, m = classic(), workshop()
    solver.config.load_solutions = False
    solver.solve(m)
    assert m.doors.value is None
    solver.solve(m, load_solutions=True)
    assert (m.doors.value, solver.config.load_solutions) == (close(2), False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"options": {"tolerence": 1e-6}}, "did you mean 'tolerance'"),
        ({"options": {"max_iterations": "few"}}, "max_iterations"),
        ({"options_string": "presolve"}, "name=value"),
        ({"timelimit": -1}, "time_limit"),
        ({"suffixes": ["iis"]}, "no suffix 'iis'"),
        ({"warm_start": True}, "warm_start"),
    ],
)
def test_a_bad_argument_is_named_and_spares_the_log_file(arguments, message, tmp_path):
    log = tmp_path / "solve.log"
    log.write_text("yesterday")
    with pytest.raises(ValueError, match=message):
        classic().solve(workshop(), logfile=log, **arguments)
    assert log.read_text() == "yesterday"


def test_tee_and_logfile_get_the_same_log_for_one_call(capsys, tmp_path):
    solver, log = classic(), tmp_path / "solve.log"
    results = solver.solve(transport(), tee=True, logfile=str(log), options={"verbose": True})
    shown = capsys.readouterr().out
    assert shown.count("\n") >= results.solver.iterations > 0
    solver.solve(workshop())
    assert (log.read_text(), capsys.readouterr().out) == (shown, "")


def test_report_timing(capsys):
    classic().solve(workshop(), report_timing=True)
    assert {"translate", "optimize", "load"} <= set(capsys.readouterr().out.split())


@pytest.mark.parametrize("by_name", [False, True])
def test_a_solution_can_be_loaded_later(by_name):
    m = add_suffixes(workshop(), "dual", "rc", "slack")
    results = classic().solve(m, load_solutions=False, symbolic_solver_labels=by_name)
    assert (m.doors.value, len(m.dual)) == (None, 0)
    assert ("doors" in results.solution(0).variable) == by_name
    m.solutions.load_from(results)
    assert (m.profit(), m.dual[m.wood], m.rc[m.doors], m.slack[m.metal]) == close((36, 1.5, 0, 2))


def test_a_model_without_objective_has_a_solution_to_load():
    m = workshop()
    m.profit.deactivate()
    m.order = pyo.Constraint(expr=m.doors == 3)
    m.solutions.load_from(classic().solve(m, load_solutions=False))
    assert m.doors.value == close(3)


@pytest.mark.parametrize("suffixes", [["dual", "slack"], [".*"]])
def test_suffixes_can_be_asked_for_without_declaring_them(suffixes):
    results = classic().solve(
        workshop(), suffixes=suffixes, load_solutions=False, symbolic_solver_labels=True
    )
    assert results.solution(0).constraint["wood"] == close({"Dual": 1.5, "Slack": 0})


def test_the_model_keeps_its_solution_as_with_other_classic_solvers():
    m = add_suffixes(workshop(), "dual")
    results = classic().solve(m)
    m.doors.value = 0
    m.solutions.select(0)
    m.solutions.store_to(results)
    assert results.solution(0).variable["doors"] == close({"Value": 2})
    assert results.solution(0).constraint["wood"] == close({"Dual": 1.5})
    written = io.StringIO()
    results.write(ostream=written)
    assert "Termination condition: optimal" in written.getvalue()


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_solver_model_and_results_can_be_copied_after_a_solve(duplicate):
    solver, m = classic(options={"tolerance": 1e-9}), workshop()
    solver, m, results = duplicate((solver, m, solver.solve(m)))
    m.hours = 21
    assert ending(results) == ending(solver.solve(m)) == "optimal"
    assert (m.profit(), solver.options.tolerance) == (close(39), 1e-9)


def test_threads_can_solve_their_own_models_at_once():
    def optimum(seed):
        m = transport(size=30, seed=seed)
        classic().solve(m)
        return m.cost()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(optimum, range(8))) == close([optimum(seed) for seed in range(8)])
    assert gc.isenabled()
