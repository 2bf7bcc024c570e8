"""What a persistent solver was told, where that differs from what the model itself says.

Every change to the model is found at the next solve, whether it was announced or not. So only the
instructions that overrule the model are kept, each for as long as it does.
"""

from collections.abc import Iterable
from typing import Any

from pyomo.common.collections import ComponentSet
from pyomo.core import Constraint, Objective, Var
from pyomo.core.kernel.constraint import IConstraint
from pyomo.core.kernel.objective import IObjective
from pyomo.core.kernel.variable import IVariable

from jsmooth_pyomo.components import Components, active_components, members, require_model
from jsmooth_pyomo.identities import distinct

_CTYPES = {
    "constraint": (Constraint, IConstraint),
    "objective": (Objective, IObjective),
    "variable": (Var, IVariable),
}


class Instructions:
    def __init__(self, model: Any) -> None:
        require_model(model)
        self.model = model
        self._removed_constraints, self._removed_variables = ComponentSet(), ComponentSet()
        self._outside_constraints = ComponentSet()
        self._objective: Any | None = None
        self._objective_is_outside = False

    def add_constraints(self, constraints: Iterable[Any]) -> None:
        for constraint in expanded(constraints, "constraint"):
            self._removed_constraints.discard(constraint)
            if not self._is_inside(constraint):
                self._outside_constraints.add(constraint)

    def remove_constraints(self, constraints: Iterable[Any]) -> None:
        for constraint in expanded(constraints, "constraint"):
            self._outside_constraints.discard(constraint)
            self._removed_constraints.add(constraint)

    def add_variables(self, variables: Iterable[Any]) -> None:
        for variable in expanded(variables, "variable"):
            self._removed_variables.discard(variable)

    def remove_variables(self, variables: Iterable[Any]) -> None:
        self._removed_variables.update(expanded(variables, "variable"))

    def add_block(self, block: Any) -> None:
        for part in members(block):
            components = active_components(part)
            if components.objectives:
                self.set_objective(components.only_objective())
            self.add_constraints(components.constraints)
            self.add_variables(components.variables)

    def remove_block(self, block: Any) -> None:
        for part in members(block):
            if part.active:
                self.remove_constraints(active_components(part).constraints)

    def set_objective(self, objective: Any | None) -> None:
        if objective is not None:
            chosen = expanded([objective], "objective")
            if len(chosen) != 1 or not chosen[0].active:
                raise ValueError(f"{objective.name!r} is not a single active objective")
            objective = chosen[0]
        self._objective = objective
        self._objective_is_outside = objective is not None and not self._is_inside(objective)

    def objective(self) -> Any | None:
        return self.components().only_objective()

    def components(self) -> Components:
        found = active_components(self.model)
        objectives, constraints, variables = found.objectives, found.constraints, found.variables
        constraints, self._removed_constraints = _split(constraints, self._removed_constraints)
        variables, self._removed_variables = _split(variables, self._removed_variables)
        if self._outside_constraints:
            outside = [each for each in self._outside_constraints if each.active]
            constraints = distinct(constraints + outside)
        if (chosen := self._objective) is not None:
            if chosen.active and (self._objective_is_outside or chosen in ComponentSet(objectives)):
                objectives = [chosen]
            else:
                self._objective = None
        return Components(objectives, constraints, variables)

    def require_no_removed(self, variables: list[Any]) -> None:
        for variable in variables if self._removed_variables else ():
            if variable in self._removed_variables:
                raise ValueError(
                    f"variable {variable.name!r} was removed from the solver, but a constraint "
                    "or the objective still has it; add it again, or remove them too"
                )

    def _is_inside(self, component: Any) -> bool:
        """Whether it would be found in the model, were it active itself."""
        while (component := _parent(component)) is not None and component.active:
            if component is self.model:
                return True
        return False


def expanded(components: Iterable[Any], word: str) -> list[Any]:
    """An indexed component stands for all of its members."""
    found: list[Any] = []
    for component in components:
        # A member that was deleted with its container has no ctype any more.
        if getattr(component, "ctype", "") not in (*_CTYPES[word], None):
            raise TypeError(f"expected a Pyomo {word}, not {type(component).__name__}")
        found += _leaves(component)
    return found


def _leaves(component: Any) -> Iterable[Any]:
    if getattr(component, "_is_container", False):  # of the kernel
        return component.components(active=None)
    is_indexed = hasattr(component, "is_indexed") and component.is_indexed()
    return members(component) if is_indexed else (component,)


def _parent(component: Any) -> Any | None:
    return component.parent_block() if hasattr(component, "parent_block") else component.parent


def _split(found: list[Any], removed: ComponentSet) -> tuple[list[Any], ComponentSet]:
    """Those that stay, and the removals that still have something to overrule."""
    if not removed:
        return found, removed
    gone = set(map(id, removed))
    return (
        [each for each in found if id(each) not in gone],
        ComponentSet(each for each in found if id(each) in gone),
    )
