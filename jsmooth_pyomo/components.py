"""Finds the active parts of a model, and refuses those that an LP cannot express."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pyomo.core import Block, Constraint, Objective, Suffix, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent
from pyomo.core.kernel.base import ICategorizedObject
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.constraint import IConstraint
from pyomo.core.kernel.expression import IExpression
from pyomo.core.kernel.objective import IObjective
from pyomo.core.kernel.parameter import IParameter
from pyomo.core.kernel.suffix import ISuffix
from pyomo.core.kernel.variable import IVariable

from jsmooth_pyomo.errors import NotAnLPError
from jsmooth_pyomo.identities import distinct

_WITHOUT_EFFECT = (Block, IBlock, IExpression, IParameter)
# These cannot be deactivated, yet mean nothing until pyomo.dae has turned them into other types.
_UNDISCRETIZED = ("DerivativeVar", "Integral")


@dataclass(frozen=True)
class Components:
    objectives: list[Any]
    constraints: list[Any]
    variables: list[Any]
    """Those declared in the model, which are neither all used nor all that are used."""

    def only_objective(self) -> Any | None:
        objectives = self.objectives
        if len(objectives) > 1:
            raise NotAnLPError(
                f"the model has {len(objectives)} active objectives, among them "
                f"{objectives[0].name!r} and {objectives[1].name!r}; deactivate all but one"
            )
        return objectives[0] if objectives else None


def active_components(model: Any) -> Components:
    require_model(model)
    objectives: list[Any] = []
    constraints: list[Any] = []
    variables: list[Any] = []
    for component in _walk(model):
        kind = component.ctype
        if kind in (Constraint, IConstraint):
            constraints += _active_members(component)
        elif kind in (Var, IVariable):
            variables += members(component)
        elif kind in (Objective, IObjective):
            objectives += _active_members(component)
        elif _restricts_the_model(component):
            raise NotAnLPError(
                f"jsmooth takes linear constraints only, and cannot honour the {kind.__name__} "
                f"{component.name!r}; transform it into linear constraints or deactivate it"
            )
    return Components(distinct(objectives), distinct(constraints), variables)


def suffixes_of(model: Any) -> list[tuple[str, Any]]:
    """Every active suffix with its local name, the model's own before those of its blocks."""
    if isinstance(model, IBlock):
        return [(suffix.storage_key, suffix) for suffix in model.components(ISuffix, active=True)]
    return [(suffix.local_name, suffix) for suffix in model.component_objects(Suffix, active=True)]


def imported_suffixes(model: Any) -> set[str]:
    return {name for name, suffix in suffixes_of(model) if suffix.import_enabled()}


def require_model(model: Any) -> None:
    if not isinstance(model, BlockData | IBlock):
        raise TypeError(f"jsmooth needs a Pyomo model or one block, not {type(model).__name__}")
    if isinstance(model, BlockData) and not model.parent_component().is_constructed():
        raise ValueError(f"model {model.name!r} is abstract; solve its create_instance() instead")
    if not model.active:
        raise ValueError(f"block {model.name!r} is deactivated, so there is nothing to solve")


def _walk(model: Any) -> Iterator[Any]:
    if isinstance(model, IBlock):
        return model.components(active=True)
    return model.component_objects(active=True)


def members(component: Any) -> Iterable[Any]:
    if isinstance(component, ICategorizedObject):
        return (component,)
    # The public `values` looks up each index, which takes longer than all the rest of a re-solve.
    data = getattr(component, "_data", None)
    return data.values() if data.__class__ is dict else component.values()


def _active_members(component: Any) -> list[Any]:
    return [member for member in members(component) if member.active]


def _restricts_the_model(component: Any) -> bool:
    kind = component.ctype
    if kind in (Suffix, ISuffix):
        # The AMPL way to declare special ordered sets.
        return component.local_name == "sosno" and component.export_enabled() and len(component) > 0
    if kind in _WITHOUT_EFFECT:
        return False
    if isinstance(component, ActiveComponent):
        return bool(_active_members(component))
    return kind.__name__ in _UNDISCRETIZED or isinstance(component, ICategorizedObject)
