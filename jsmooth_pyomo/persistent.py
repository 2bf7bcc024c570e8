"""`jsmooth_persistent` in `pyomo.contrib.solver`'s factory. The classic one is built on it."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from pyomo.contrib.solver.common.base import PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentSolverConfig
from pyomo.contrib.solver.common.results import Results

from jsmooth_pyomo.instructions import Instructions, expanded
from jsmooth_pyomo.loader import Loader
from jsmooth_pyomo.outcome import Outcome
from jsmooth_pyomo.solver import Jsmooth, with_own_settings
from jsmooth_pyomo.translation import Translation


class PersistentJsmooth(Jsmooth, PersistentSolverBase):
    """It finds every change for itself, so most of the methods only check their arguments."""

    CONFIG = with_own_settings(PersistentSolverConfig())

    _instructions: Instructions | None = None

    def __init__(self, *, treat_fixed_vars_as_params: bool = True, **settings: Any) -> None:
        """Pyomo 6.9's persistent solvers take that argument. No answer depends on it."""
        super().__init__(**settings)

    def _forget(self) -> None:
        super()._forget()
        self._loader: Loader | None = None

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_loader": None, "_active_config": None}

    def set_instance(self, model: Any) -> None:
        self._instructions, self._loader = Instructions(model), None

    def has_instance(self) -> bool:
        return self._instructions is not None

    @property
    def instructions(self) -> Instructions:
        if self._instructions is None:
            raise RuntimeError("this persistent solver has no model yet; call set_instance first")
        return self._instructions

    @property
    def loader(self) -> Loader:
        if self._loader is None:
            raise RuntimeError("this persistent solver has no solution to load; call solve first")
        return self._loader

    def solve(self, model: Any = None, **settings: Any) -> Results:
        return super().solve(self.instructions.model if model is None else model, **settings)

    def _solve_without_loading(
        self, model: Any, config: Any, settings: dict[str, Any], suffixes: Set[str] = frozenset()
    ) -> Outcome:
        if self._instructions is None or self._instructions.model is not model:
            self.set_instance(model)
        self._loader = None
        outcome = super()._solve_without_loading(model, config, settings, suffixes)
        self._loader = outcome.loader
        return outcome

    def _translate(self, model: Any, tolerance: float) -> Translation:
        translation = self._translator.translate(self.instructions.components(), tolerance)
        self.instructions.require_no_removed(translation.variables)
        return translation

    def set_objective(self, obj: Any) -> None:
        self.instructions.set_objective(obj)

    def add_constraints(self, cons: Iterable[Any]) -> None:
        self.instructions.add_constraints(cons)

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        self.instructions.remove_constraints(cons)

    def add_variables(self, variables: Iterable[Any]) -> None:
        self.instructions.add_variables(variables)

    def remove_variables(self, variables: Iterable[Any]) -> None:
        self.instructions.remove_variables(variables)

    def add_block(self, block: Any) -> None:
        self.instructions.add_block(block)

    def remove_block(self, block: Any) -> None:
        self.instructions.remove_block(block)

    def update_variables(self, variables: Iterable[Any]) -> None:
        self.update()
        expanded(variables, "variable")

    def update(self, *ignored: Any, **also_ignored: Any) -> None:
        """The next solve reads whatever has changed, provided that there is a model."""
        _ = self.instructions

    update_parameters = add_parameters = remove_parameters = update

    def _load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        self.loader.load_vars(vars_to_load)

    def _get_primals(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return self.loader.get_vars(vars_to_load)

    def _get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        return self.loader.get_duals(cons_to_load)

    def _get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return self.loader.get_reduced_costs(vars_to_load)
