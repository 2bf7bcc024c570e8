"""The solver of `pyomo.contrib.solver`'s factory. The classic one is built on it."""

import re
import sys
import time
from collections.abc import Set
from datetime import UTC, datetime
from typing import Any

from pyomo.common.config import Bool, ConfigValue, Path
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import SolverConfig
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError, NoOptimalSolutionError
from pyomo.core.staleflag import StaleFlagManager

from jsmooth_core import Status, __version__
from jsmooth_frontend.log import open_log
from jsmooth_frontend.settings import Settings, settings_of
from jsmooth_pyomo.basis_suffixes import BASIS_SUFFIXES
from jsmooth_pyomo.components import active_components, imported_suffixes
from jsmooth_pyomo.core import Core
from jsmooth_pyomo.errors import logger, with_reason
from jsmooth_pyomo.loader import Loader, describe
from jsmooth_pyomo.outcome import Outcome
from jsmooth_pyomo.timing import timed, without_collection
from jsmooth_pyomo.translation import Translation, Translator

_TERMINATION = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.INACCURATE: TerminationCondition.unknown,
    Status.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.INTERRUPTED: TerminationCondition.interrupted,
    Status.NUMERICAL_ERROR: TerminationCondition.error,
}


def with_own_settings(config: SolverConfig) -> SolverConfig:
    config.declare(
        "warmstart",
        ConfigValue(
            domain=Bool,
            description="True starts from the variables' values and the dual suffix, False "
            "starts cold, and None starts from this solver object's last solution.",
        ),
    )
    config.declare("logfile", ConfigValue(domain=Path(), description="A file for the log."))
    return config


class Jsmooth(SolverBase):
    """Finds for itself what has changed since its last solve, and restarts from that one."""

    CONFIG = with_own_settings(SolverConfig())

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._forget()

    def _forget(self) -> None:
        self._translator, self._core = Translator(), Core()

    def __getstate__(self) -> dict[str, Any]:
        # Pyomo cannot pickle a setting that was never read, nor the stream that tee=True became.
        settings = self.config.value()
        settings["tee"] = [
            True if stream in (sys.stdout, sys.__stdout__) else stream
            for stream in settings["tee"] or ()
        ]
        # A copy would meet copies of the components, which match nothing.
        return vars(self) | {"config": settings, "_translator": None, "_core": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__dict__.pop("_last", None)  # Older pickles have one.
        self._forget()
        if isinstance(state["config"], dict):  # Pickles of version 0.1.0 hold the config itself.
            self.config = self.CONFIG(value=state["config"])

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def solve(self, model: Any, **settings: Any) -> Results:
        config = self.config(value=settings, preserve_implicit=True)
        results = _results(self._solve_without_loading(model, config, settings))
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config = config
        reason = describe(results.solution_loader.result)
        if results.solution_status is not SolutionStatus.optimal:
            if config.raise_exception_on_nonoptimal_result:
                raise with_reason(NoOptimalSolutionError, reason)
            if config.load_solutions and results.solution_status is not SolutionStatus.feasible:
                raise with_reason(NoFeasibleSolutionError, reason)
        if config.load_solutions:
            results.solution_loader.load_solution()
        return results

    def _solve_without_loading(
        self, model: Any, config: Any, settings: dict[str, Any], suffixes: Set[str] = frozenset()
    ) -> Outcome:
        """`config` includes the call's settings. `suffixes` are wanted besides the model's."""
        timestamp, began = datetime.now(UTC), time.perf_counter()
        chosen = _settings_of(config, settings)
        options = chosen.options
        timer = config.timer or HierarchicalTimer()
        with timed(timer, "translate"), without_collection():
            translation = self._translate(model, options.tolerance)
            self._core.move_to(translation)
        chosen.write_model(translation.problem)
        need_basis = sorted((imported_suffixes(model) | suffixes) & set(BASIS_SUFFIXES))
        is_linear = translation.problem.Q is None
        if need_basis and options.crossover and is_linear:
            options = options.updated(crossover=True)
        with timed(timer, "optimize"), open_log(options, config.logfile, config.tee or ()) as log:
            result = self._core.solve(model, translation, config.warmstart, options, log)
        StaleFlagManager.mark_all_as_stale()
        if need_basis and result.status is Status.OPTIMAL and result.basis is None:
            why = result.message if options.crossover else "The option crossover is False."
            why = why if is_linear else "The objective is quadratic."
            logger.warning("jsmooth has no basis to fill %s. %s", ", ".join(need_basis), why)

        timing = {"start_timestamp": timestamp, "wall_time": time.perf_counter() - began}
        timing |= {"timer": timer, "jsmooth_time": result.time}
        return Outcome(
            Loader(model, translation, result), options.tolerance, log.getvalue(), timing
        )

    def _translate(self, model: Any, tolerance: float) -> Translation:
        return self._translator.translate(active_components(model), tolerance)


def _settings_of(config: SolverConfig, call: dict[str, Any]) -> Settings:
    """Pyomo's own limits prevail over solver options, unless only the option came with the call."""
    options = dict(config.solver_options.items())
    for name, limit in (("time_limit", config.time_limit), ("threads", config.threads or None)):
        if limit is not None and (name in call or name not in (call.get("solver_options") or ())):
            options[name] = limit
    return settings_of(options)


def _results(outcome: Outcome) -> Results:
    result, results = outcome.loader.result, Results()
    results.solution_loader, results.solver_log = outcome.loader, outcome.log
    results.termination_condition = _TERMINATION[result.status]
    if result.status is Status.OPTIMAL:
        results.solution_status = SolutionStatus.optimal
    elif outcome.loader.get_number_of_solutions():
        results.solution_status = SolutionStatus["feasible" if outcome.feasible else "infeasible"]
    results.incumbent_objective, results.objective_bound = outcome.objective_and_bound()
    for name, value in outcome.timing.items():
        results.timing_info[name] = value
    results.extra_info.message = result.message
    results.extra_info.iteration_count = result.iterations
    if "iteration_count" in results:  # Its place in Pyomo 6.9.
        results.iteration_count = result.iterations
    results.extra_info.pivots = result.pivots
    results.extra_info.warm_started = result.warm_started
    return results
