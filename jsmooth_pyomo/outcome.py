"""What a solve found. Each of Pyomo's two interfaces makes its own results of this."""

from math import inf
from typing import Any, NamedTuple

from jsmooth_core import Status
from jsmooth_frontend.results import is_feasible
from jsmooth_pyomo.loader import Loader


class Outcome(NamedTuple):
    loader: Loader
    tolerance: float
    log: str
    timing: dict[str, Any]
    """Under the names of Pyomo's `timing_info`."""

    @property
    def feasible(self) -> bool:
        return is_feasible(self.loader.result, self.tolerance)

    def objective_and_bound(self) -> tuple[float | None, float | None]:
        """The objective of a feasible point, and the bound that is proved, if any."""
        result, translation = self.loader.result, self.loader.translation
        if translation.objective is None:
            return None, None
        if result.status is Status.OPTIMAL:
            return result.objective, result.objective
        return (
            result.objective if self.feasible else None,
            inf if translation.data.maximize else -inf,
        )
