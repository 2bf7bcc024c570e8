"""The solver of the classic `SolverFactory`, which behaves as Pyomo's glpk and cbc do.

Pyomo's stock wrapper for new solvers rejects half of the classic arguments, lets the options of
one call leak into the next and raises on an infeasible model, so it is not used.
"""

import re
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any

from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from pyomo.core.kernel.block import IBlock
from pyomo.opt import OptSolver, SolverResults

from jsmooth_core import Status
from jsmooth_pyomo import classic_results
from jsmooth_pyomo.benders import declare_dual_sign
from jsmooth_pyomo.components import imported_suffixes
from jsmooth_pyomo.errors import logger, with_reason
from jsmooth_pyomo.loader import POINT_SUFFIXES, SUFFIXES, Loader, describe
from jsmooth_pyomo.solver import Jsmooth
from jsmooth_pyomo.timing import timed, without_collection

# These tune the files or the process of other solvers. No answer depends on them.
_WITHOUT_EFFECT = {
    # OptSolver, SystemCallSolver, the direct interfaces and the wrapper for new ones
    *("available", "io_options", "keepfiles", "save_results", "solnfile", "solver_io"),
    *("use_signal_handling", "warmstart_file", "writer_config"),
    # The LP, MPS and NL writers, which get whatever those do not know
    *("allow_quadratic_constraint", "allow_quadratic_objective", "column_order"),
    *("export_defined_variables", "export_nonlinear_variables", "file_determinism"),
    *("force_objective_constant", "include_all_variable_bounds", "labeler", "linear_presolve"),
    *("output_fixed_variable_bounds", "row_order", "scale_model", "show_section_timing"),
    *("skip_objective_sense", "skip_trivial_constraints"),
}


class ClassicJsmooth(OptSolver):
    """`options` and `config` last as long as the object; the arguments of `solve` for one call."""

    _NAME = "jsmooth"
    _NEW_INTERFACE = Jsmooth

    def __init__(self, **settings: Any) -> None:
        super().__init__(type=self._NAME)
        self._capabilities.linear = self._capabilities.quadratic_objective = True
        self._solver = self._NEW_INTERFACE()
        self.config.raise_exception_on_nonoptimal_result = False
        self.config.set_value({name: settings[name] for name in settings if name in self.config})
        self.set_options(settings.get("options") or {})

    @property
    def config(self) -> Any:
        return self._solver.config

    @config.setter
    def config(self, config: Any) -> None:
        self._solver.config = config

    @property
    def name(self) -> str:
        # A cut generator reads the name just before it looks up the sign, so this is in time
        # whether it was imported before this object was made or after.
        declare_dual_sign(self.__dict__["name"])
        return self.__dict__["name"]

    @name.setter
    def name(self, name: str) -> None:
        self.__dict__["name"] = name

    def version(self) -> tuple[int, ...]:
        return self._solver.version()

    def warm_start_capable(self) -> bool:
        return True

    def is_persistent(self) -> bool:
        return False

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        super().set_options(_as_mapping(options))

    def solve(
        self,
        model: Any,
        *,
        options: Mapping[str, Any] | str | None = None,
        options_string: str | None = None,
        timelimit: float | None = None,
        suffixes: Iterable[str] | None = None,
        report_timing: bool = False,
        select: int | None = 0,
        **settings: Any,
    ) -> SolverResults:
        save_results = settings.get("save_results", True)
        settings = require_known_arguments("solve", settings, self.config)
        if select not in (0, -1, None):
            raise ValueError(f"jsmooth finds one solution, so select must be 0, not {select!r}")
        settings["solver_options"] = self._merged_options(
            options, settings.get("solver_options"), options_string
        )
        if timelimit is not None:
            settings["time_limit"] = timelimit
        requested = _requested_suffixes(suffixes)
        config = self._config_of_call(settings)
        outcome = self._solver._solve_without_loading(model, config, settings, requested)
        loader, timer = outcome.loader, outcome.timing["timer"]
        if config.raise_exception_on_nonoptimal_result and loader.result.status != Status.OPTIMAL:
            raise with_reason(NoOptimalSolutionError, describe(loader.result))

        results = classic_results.summary(model, outcome, self._solver.name)
        wanted = requested | imported_suffixes(model)
        with timed(timer, "load"), without_collection():
            if config.load_solutions:
                _load(model, loader, wanted, selected=select is not None)
            elif self.is_persistent() and not save_results:
                classic_results.attach_status(results, loader)
            else:
                by_name = config.symbolic_solver_labels
                classic_results.attach(results, model, loader, wanted, by_name)
        if report_timing:
            print(timer)
        return results

    def _config_of_call(self, settings: dict[str, Any]) -> SimpleNamespace:
        """A copy of the whole config would take as long as a small re-solve."""
        values = self.config.value()
        for name, value in settings.items():
            if name == "solver_options":
                values[name] = values[name] | value
                continue
            try:
                values[name] = self.config.get(name)(value).value()
            except ValueError:
                self.config(value={name: value})  # raises the same, but with the setting's name
                raise
        return SimpleNamespace(**values)

    def _merged_options(self, *for_this_call: Mapping[str, Any] | str | None) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for options in (self.options, *for_this_call):
            for name, value in _as_mapping(options).items():
                # `pyomo solve` keeps its time limit among the options, under the classic name.
                merged["time_limit" if name == "timelimit" else name] = value
        return merged


def require_known_arguments(method: str, given: dict[str, Any], config: Any) -> dict[str, Any]:
    """Returns those that have an effect."""
    settings = {name: value for name, value in given.items() if name not in _WITHOUT_EFFECT}
    if unknown := [name for name in settings if name not in config]:
        raise ValueError(
            f"{method} has no argument {unknown[0]!r}; jsmooth's own options go in options={{...}}"
        )
    return settings


def _as_mapping(options: Mapping[str, Any] | str | None) -> Mapping[str, Any]:
    """Values stay text for `Options.parse`. Older Pyomo would evaluate ncp=min as Python."""
    if not isinstance(options, str):
        return options or {}
    pairs = [word.partition("=") for word in re.sub("['\"]", "", options).split()]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError(f"solver options must have the form name=value, not {options!r}")
    return {name: text for name, _, text in pairs}


def _requested_suffixes(patterns: Iterable[str] | None) -> set[str]:
    """Classic solvers read each name as a regular expression."""
    requested: set[str] = set()
    for pattern in [patterns] if isinstance(patterns, str) else patterns or ():
        matches = [name for name in SUFFIXES if re.match(pattern, name)]
        if not matches:
            raise ValueError(f"jsmooth has no suffix {pattern!r}; it has {', '.join(SUFFIXES)}")
        # A basis and its ranges take work, so a catch-all such as ".*" does not ask for them.
        requested.update(set(matches) & set(POINT_SUFFIXES) or matches)
    return requested


def _load(model: Any, loader: Loader, suffixes: set[str], selected: bool) -> None:
    """A solution that is not selected only goes to `model.solutions`, which kernel models lack."""
    selected = selected or isinstance(model, IBlock)
    has_point = selected and loader.get_number_of_solutions()
    if has_point:
        loader.load_solution()
    classic_results.record(model, loader, suffixes, selected)
    if loader.result.status != Status.OPTIMAL:
        logger.warning(
            "%s\n%s",
            describe(loader.result),
            "Its best point was loaded, which may be neither optimal nor feasible."
            if has_point
            else "The variables keep their values.",
        )
