"""A model made ready to iterate on: presolved, in standard form, scaled and analysed.

Each stage is computed when a run first needs it, and then serves every run to which it applies.
"""

from collections.abc import Callable
from dataclasses import dataclass

from jsmooth_core.linalg.kkt.solver import KktSolver
from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.transform.presolve import Presolved, presolve
from jsmooth_core.transform.reformulation import Reformulation
from jsmooth_core.transform.scaling import GEOMETRIC_PASSES, Scaling
from jsmooth_core.transform.standard_form import Slacks, StandardForm
from jsmooth_core.transform.units import ByIterate, ByMagnitude, Weighting

Checkpoint = Callable[[], None]


@dataclass(frozen=True, slots=True, eq=False)
class Preparation:
    """One way to prepare a model. Recoveries try others than the usual one."""

    presolve: bool = True
    scaling_passes: int = GEOMETRIC_PASSES
    units_from: tuple[Vector, Vector] | None = None  # a point of the model, x and y


USUAL = Preparation()


class Analyses:
    """Orderings and symbolic factorizations, which outlive a change of values.

    The main one gives way only to the next main one. All others share one place, to bound memory.
    """

    def __init__(self) -> None:
        self._main: KktSolver | None = None
        self._other: KktSolver | None = None

    def solver_for(
        self, form: StandardForm, main: bool, threads: int, checkpoint: Checkpoint
    ) -> tuple[KktSolver, bool]:
        """A solver holding the form's values, and whether its analysis was already there."""
        free = form.free
        for kkt in (self._main, self._other):
            if kkt is not None and kkt.matches(form.A, free):
                if main and kkt is self._other:
                    self._main, self._other = kkt, self._main
                kkt.set_values(form.A)
                kkt.threads, kkt.checkpoint = threads, checkpoint
                return kkt, True
        # A model that alternates between two patterns finds the earlier one again.
        self._main, self._other = (None, self._main) if main else (self._main, None)
        kkt = KktSolver(form.A, free, threads, checkpoint)
        self._main, self._other = (kkt, self._other) if main else (self._main, kkt)
        return kkt, False


class PreparedModel:
    """`analyses` may come from an earlier model. An auxiliary model never holds the main one."""

    def __init__(self, model: Minimisation, analyses: Analyses, auxiliary: bool = False) -> None:
        self.model, self.analyses = model, analyses
        self._auxiliary = auxiliary
        self._presolved: Presolved | None = None
        self._slacks: dict[bool, Slacks] = {}
        self._reformulations: dict[tuple[bool, Preparation], Reformulation] = {}

    def auxiliary(self, model: Minimisation) -> "PreparedModel":
        return PreparedModel(model, self.analyses, auxiliary=True)

    def presolved(self, checkpoint: Checkpoint) -> Presolved:
        if self._presolved is None:
            self._presolved = presolve(self.model, checkpoint)
        return self._presolved

    @property
    def presolved_so_far(self) -> Presolved | None:
        """None unless a run has asked for presolve."""
        return self._presolved

    def reformulation(self, presolved: Presolved | None, how: Preparation) -> Reformulation:
        """Of this model's own `presolved`, or of the model as it is."""
        reduced = presolved is not None
        if reduced not in self._slacks:
            self._slacks[reduced] = Slacks(self.model if presolved is None else presolved.reduced)
        if (reduced, how) not in self._reformulations:
            slacks = self._slacks[reduced]
            scaling = Scaling(slacks.form, self._weighting(presolved, how), how.scaling_passes)
            self._reformulations[reduced, how] = Reformulation(presolved, slacks, scaling)
        return self._reformulations[reduced, how]

    def _weighting(self, presolved: Presolved | None, how: Preparation) -> Weighting:
        if how.units_from is None:
            return ByMagnitude.of(self.model)
        x, y = how.units_from if presolved is None else presolved.reduce(*how.units_from)
        return ByIterate(self._slacks[presolved is not None].reduce(x), y)

    def kkt_solver(
        self, form: StandardForm, how: Preparation, threads: int, checkpoint: Checkpoint
    ) -> tuple[KktSolver, bool]:
        """A solver holding the form's values, and whether its analysis was already there."""
        main = how is USUAL and not self._auxiliary
        return self.analyses.solver_for(form, main, threads, checkpoint)
