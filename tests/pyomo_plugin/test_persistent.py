"""`jsmooth_persistent`, in both factories."""

import pickle

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.contrib.solver.common.base import PersistentSolverBase
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.contrib.solver.common.util import NoSolutionError
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from tests.pyomo_plugin.models import classic, close, ending, new, workshop


@pytest.fixture
def m():
    return workshop()


@pytest.fixture
def solver(m):
    solver = pyo.SolverFactory("jsmooth_persistent")
    solver.set_instance(m, symbolic_solver_labels=True)
    return solver


def optimum(solver):
    results = solver.solve()
    assert ending(results) == "optimal"
    return results.problem.upper_bound


def test_only_the_persistent_name_is_taken_for_persistent(solver):
    assert isinstance(solver, PersistentSolver) and solver.is_persistent() and solver.available()
    assert isinstance(NewFactory("jsmooth_persistent"), PersistentSolverBase)
    assert not isinstance(classic(), PersistentSolver) and not new().is_persistent()
    assert solver.name == solver.solve().solver.name == "jsmooth_persistent"


def test_a_removed_constraint_stays_out_although_the_model_has_it(solver, m):
    solver.remove_constraint(m.assembly)
    assert [optimum(solver), optimum(solver)] == close([42, 42])
    solver.add_constraint(m.assembly)
    assert optimum(solver) == close(36)


def test_a_removal_lapses_once_the_model_agrees(solver, m):
    solver.remove_constraint(m.assembly)
    m.assembly.deactivate()
    assert optimum(solver) == close(42)
    m.assembly.activate()
    assert optimum(solver) == close(36)


def test_changes_count_whether_announced_or_not(solver, m):
    assert optimum(solver) == close(36)
    m.hours = 21
    assert optimum(solver) == close(39)
    m.doors.fix(1)
    solver.update_var(m.doors)
    assert optimum(solver) == close(33)
    m.cut = pyo.Constraint(expr=m.windows <= 5)
    solver.add_constraint(m.cut)
    assert optimum(solver) == close(28)
    del m.cut
    assert optimum(solver) == close(33)


def test_a_constraint_may_be_deleted_before_it_is_removed(solver, m):
    m.cuts = pyo.ConstraintList()
    cut = m.cuts.add(m.windows <= 3)
    assert optimum(solver) == close(27)
    del m.cuts
    solver.remove_constraint(cut)
    assert optimum(solver) == close(36)


def test_blocks_come_and_go_even_from_outside_the_model(solver, m):
    m.inside, outside = pyo.Block(), pyo.ConcreteModel()
    m.inside.cut = pyo.Constraint(expr=m.windows <= 3)
    outside.cut = pyo.Constraint(expr=m.doors <= 1)
    for block in (m.inside, outside):
        solver.add_block(block)
    assert optimum(solver) == close(18)
    solver.remove_block(m.inside)
    assert optimum(solver) == close(33)
    solver.remove_block(outside)
    assert optimum(solver) == close(36)


def test_the_objective_that_was_set_prevails_while_it_is_active(solver, m):
    m.most_doors = pyo.Objective(expr=m.doors, sense=pyo.maximize)
    solver.set_objective(m.most_doors)
    assert optimum(solver) == close(4)
    m.most_doors.deactivate()
    assert optimum(solver) == close(36)
    with pytest.raises(ValueError, match="'most_doors' is not a single active objective"):
        solver.set_objective(m.most_doors)


def test_a_removed_variable_must_be_out_of_use(solver, m):
    solver.remove_var(m.doors)
    with pytest.raises(ValueError, match="'doors' was removed"):
        solver.solve()
    solver.add_var(m.doors)
    m.crossed = pyo.Var(bounds=(1, 0))
    solver.remove_var(m.crossed)
    assert optimum(solver) == close(36)


def test_add_column_changes_the_model_and_restarts_from_the_basis(solver, m):
    m.wood.set_value(2 * m.windows == 12)
    optimum(solver)
    m.overtime = pyo.Var(bounds=(0, 3))
    with pytest.raises(ValueError, match="1 constraints have 2 coefficients"):
        solver.add_column(m, m.overtime, -0.5, [m.assembly], [-1, 0])
    solver.add_column(m, m.overtime, -0.5, [m.assembly, m.wood], [-1, 0.0])
    assert solver.solve().solver.iterations == 0
    assert (m.profit(), m.overtime.value, m.wood.equality) == (close(37.5), close(3), True)


def test_values_and_suffixes_are_loaded_on_request(solver, m):
    m.unused = pyo.Var()
    results = solver.solve(m, load_solutions=False, save_results=False)
    assert len(results.solution) == 1 and m.doors.value is None
    solver.load_vars([m.doors, m.unused])
    assert (m.doors.value, m.windows.value) == (close(2), None)
    solver.load_vars()
    solver.load_duals([m.wood])
    solver.load_slacks()
    solver.load_rc()
    assert dict(m.dual) == {m.wood: close(1.5)}
    assert (m.profit(), m.slack[m.metal], m.rc[m.doors]) == close((36, 2, 0))


def test_nothing_is_loaded_from_an_earlier_solve(solver, m):
    with pytest.raises(RuntimeError, match="call solve first"):
        solver.load_vars()
    optimum(solver)
    m.hours = -1
    assert ending(solver.solve()) == "infeasible"
    with pytest.raises(NoSolutionError, match="infeasible"):
        solver.load_vars()
    m.hours = float("nan")
    with pytest.raises(ValueError, match="assembly"):
        solver.solve()
    with pytest.raises(RuntimeError, match="call solve first"):
        solver.load_duals()


def test_misuse_is_named(solver, m):
    with pytest.raises(RuntimeError, match="call set_instance first"):
        pyo.SolverFactory("jsmooth_persistent").add_constraint(m.wood)
    with pytest.raises(ValueError, match="has another model"):
        solver.solve(workshop())
    with pytest.raises(TypeError, match="expected a Pyomo constraint, not ScalarVar"):
        solver.remove_constraint(m.doors)
    with pytest.raises(ValueError, match="set_instance has no argument 'tea'"):
        solver.set_instance(workshop(), tea=True)
    assert optimum(solver) == close(36)


def test_a_copy_has_its_own_model_and_the_same_instructions(solver, m):
    solver.remove_constraint(m.assembly)
    optimum(solver)
    twin = pickle.loads(pickle.dumps(solver))
    m.doors.fix(0)
    assert (optimum(twin), optimum(solver)) == close((42, 30))


def test_a_kernel_model():
    solver, m = pyo.SolverFactory("jsmooth_persistent"), pmo.block()
    m.x = pmo.variable(lb=0, ub=9)
    m.rows = pmo.constraint_list(pmo.constraint(m.x <= top) for top in (2, 3))
    m.gain = pmo.objective(m.x, sense=pmo.maximize)
    solver.set_instance(m)
    solver.remove_constraint(m.rows)
    solver.add_constraint(m.rows[1])
    assert optimum(solver) == close(3)
    m.y = pmo.variable(lb=0, ub=1)
    solver.add_column(m, m.y, 0, [m.rows[1]], [-1])
    assert optimum(solver) == close(4)
    solver.load_duals()
    assert m.dual[m.rows[1]] == close(1)


def test_the_new_interface(m):
    solver = NewFactory("jsmooth_persistent")
    solver.config.auto_updates.update_parameters = False
    solver.set_instance(m)
    solver.remove_constraints([m.wood, m.metal])
    assert solver.solve(m).incumbent_objective == close(45)
    solver.add_constraints([m.wood])
    m.hours = 21
    solver.update_parameters()
    solver.update_variables([m.doors])
    results = solver.solve(m)
    assert (results.incumbent_objective, results.extra_info.iteration_count) == (close(39), 0)
    assert solver._get_duals([m.assembly]) == {m.assembly: close(1)}
    assert solver.solve(workshop()).incumbent_objective == close(36)
