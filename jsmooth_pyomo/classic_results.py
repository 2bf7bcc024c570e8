"""An answer in the form of Pyomo's classic results objects."""

from math import isinf
from typing import Any

from pyomo.core import maximize, minimize
from pyomo.core.base import SymbolMap
from pyomo.core.base.PyomoModel import ModelSolution, ModelSolutions
from pyomo.core.kernel.block import IBlock
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from jsmooth_core import Status
from jsmooth_pyomo.errors import shown
from jsmooth_pyomo.loader import SUFFIXES, Loader
from jsmooth_pyomo.outcome import Outcome

Entries = dict[int, tuple[Any, dict[str, float]]]
"""By id, a component and what is known of it, such as its "Value" or its "Dual"."""

_STATUSES = {
    Status.OPTIMAL: ("ok", "optimal", "optimal"),
    Status.INFEASIBLE: ("warning", "infeasible", "infeasible"),
    Status.UNBOUNDED: ("warning", "unbounded", "unbounded"),
    Status.INACCURATE: ("warning", "other", "other"),
    Status.ITERATION_LIMIT: ("aborted", "maxIterations", "stoppedByLimit"),
    Status.TIME_LIMIT: ("aborted", "maxTimeLimit", "stoppedByLimit"),
    Status.INTERRUPTED: ("aborted", "userInterrupt", "bestSoFar"),
    Status.NUMERICAL_ERROR: ("error", "solverFailure", "failure"),
}
"""Names in SolverStatus, TerminationCondition and SolutionStatus."""

_PREFIXES = {"variable": "x", "constraint": "c", "objective": "o"}


class _Infinite(float):
    """Pyomo takes the floor of each float when it prints a solution, which overflows on inf."""

    def __floor__(self) -> int:
        return 0


def summary(model: Any, outcome: Outcome, solver_name: str) -> SolverResults:
    """Everything but the solution."""
    results = SolverResults()
    _describe_problem(results.problem, model, outcome)
    result, solver = outcome.loader.result, results.solver
    status, termination, _ = _STATUSES[result.status]
    solver.name = solver_name
    solver.status = SolverStatus[status]
    solver.termination_condition = TerminationCondition[termination]
    solver.message = solver.termination_message = result.message
    solver.time, solver.wallclock_time = result.time, outcome.timing["wall_time"]
    solver.iterations, solver.warm_started = result.iterations, result.warm_started
    solver.pivots = result.pivots
    results._smap = results._smap_id = None
    # Where Pyomo's wrapper for new solvers, such as highs, puts it.
    results.timing_info = outcome.timing
    return results


def _describe_problem(info: Any, model: Any, outcome: Outcome) -> None:
    translation = outcome.loader.translation
    problem = translation.problem
    info.name = shown(model.name or "unknown")
    info.number_of_objectives = int(translation.objective is not None)
    info.number_of_constraints, info.number_of_variables = problem.A.shape
    info.number_of_continuous_variables = problem.A.shape[1]
    info.number_of_binary_variables = info.number_of_integer_variables = 0
    info.number_of_nonzeros = int(problem.A.nnz)
    info.sense = maximize if problem.maximize else minimize
    bounds = outcome.objective_and_bound()
    lower, upper = bounds if problem.maximize else reversed(bounds)
    if lower is not None:
        info.lower_bound = lower
    if upper is not None:
        info.upper_bound = upper


def record(model: Any, loader: Loader, suffixes: set[str], selected: bool) -> None:
    """Keep the solution in `model.solutions`, from where `pyomo solve` writes it out."""
    if isinstance(model, IBlock):
        return
    store = _solutions_of(model)
    store.clear(clear_symbol_maps=False)
    if loader.get_number_of_solutions():
        # The public way in, `load_from`, needs a label for everything and is several times slower.
        solution = ModelSolution()
        _describe_solution(solution, loader)
        solution._entry.update(_entries(loader, suffixes))
        store.solutions.append(solution)
        store.index = 0 if selected else None


def attach(
    results: SolverResults, model: Any, loader: Loader, suffixes: set[str], by_name: bool
) -> None:
    """Put the solution in the results, for `load_from` or a kernel block's `load_solution`."""
    if not isinstance(model, IBlock):
        _solutions_of(model)
    if not loader.get_number_of_solutions():
        return
    solution, symbols = Solution(), SymbolMap()
    _describe_solution(solution, loader)
    for section, entries in _entries(loader, suffixes).items():
        labelled = getattr(solution, section)
        for position, (component, entry) in enumerate(entries.values(), start=1):
            label = shown(str(component.name)) if by_name else f"{_PREFIXES[section]}{position}"
            # Components from outside the model can share a name.
            while label in symbols.bySymbol:
                label = f"{label}_{position}"
            symbols.addSymbol(component, label)
            labelled[label] = entry
    results.solution.insert(solution)
    solution.symbol_map = results._smap = symbols


def attach_status(results: SolverResults, loader: Loader) -> None:
    """A solution without values, by which mpi-sppy tells that there is one to load."""
    if loader.get_number_of_solutions():
        solution = Solution()
        _describe_solution(solution, loader)
        results.solution.insert(solution)


def _solutions_of(block: Any) -> ModelSolutions:
    """Pyomo's own writers, too, give a sub-block its store when they first meet it."""
    if not hasattr(block, "solutions"):
        block.solutions = ModelSolutions(block)
    return block.solutions


def _describe_solution(solution: Any, loader: Loader) -> None:
    result = loader.result
    solution.status = SolutionStatus[_STATUSES[result.status][2]]
    solution.message = result.message
    solution.gap = 0.0 if result.status is Status.OPTIMAL else None


def _entries(loader: Loader, suffixes: set[str]) -> dict[str, Entries]:
    translation = loader.translation
    variables: Entries = {
        id(variable): (variable, {"Value": value})
        for variable, value in loader.values()
        if not variable.fixed
    }
    constraints: Entries = {}
    is_variable = set(map(id, translation.variables)) if suffixes else set()
    for name in (name for name in SUFFIXES if name in suffixes):
        key = name.capitalize()
        for component, value in loader.suffix_values(name):
            value = _Infinite(value) if isinf(value) else value
            if id(component) not in is_variable:
                constraints.setdefault(id(component), (component, {}))[1][key] = value
            elif id(component) in variables:
                variables[id(component)][1][key] = value
    objectives: Entries = {}
    if (objective := translation.objective) is not None:
        objectives[id(objective)] = objective, {"Value": loader.result.objective}
    return {"objective": objectives, "variable": variables, "constraint": constraints}
