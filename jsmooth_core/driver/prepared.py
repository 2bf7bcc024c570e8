"""A model made ready to iterate on: presolved, in standard form, scaled and analysed.

Each stage is computed when a run first needs it, and then serves every run to which it applies.
"""

from collections.abc import Callable
from dataclasses import dataclass

from jsmooth_core.linalg.kkt.solver import KktSolver
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.transform.presolve import Presolved, presolve
from jsmooth_core.transform.reformulation import Reformulation
from jsmooth_core.transform.scaling import GEOMETRIC_PASSES
from jsmooth_core.transform.standard_form import Slacks, StandardForm

Checkpoint = Callable[[], None]


@dataclass(frozen=True, slots=True)
class Preparation:
    """One way to prepare a model. The default is the main one; recoveries try others."""

    presolve: bool = True
    scaling_passes: int = GEOMETRIC_PASSES
    keep_free: bool = False  # keep free columns out of the normal equations


class Analyses:
    """Orderings and symbolic factorizations, which outlive a change of values.

    The main one gives way only to the next main one. All others share one place, to bound memory.
    """

    def __init__(self) -> None:
        self._main: KktSolver | None = None
        self._other: KktSolver | None = None

    def solver_for(
        self, form: StandardForm, keep_free: bool, main: bool, threads: int, checkpoint: Checkpoint
    ) -> tuple[KktSolver, bool]:
        """A solver holding the form's values, and whether its analysis was already there."""
        free = form.free
        for kkt in (self._main, self._other):
            if kkt is not None and kkt.keep_weak == keep_free and kkt.matches(form.A, free):
                if main and kkt is self._other:
                    self._main, self._other = kkt, self._main
                kkt.set_values(form.A)
                kkt.threads, kkt.checkpoint = threads, checkpoint
                return kkt, True
        # A model that alternates between two patterns finds the earlier one again.
        self._main, self._other = (None, self._main) if main else (self._main, None)
        kkt = KktSolver(form.A, free, threads, checkpoint, keep_weak=keep_free)
        self._main, self._other = (kkt, self._other) if main else (self._main, kkt)
        return kkt, False


class PreparedModel:
    """`analyses` may come from an earlier model. An auxiliary model never holds the main one."""

    def __init__(self, model: Minimisation, analyses: Analyses, auxiliary: bool = False) -> None:
        self.model, self.analyses = model, analyses
        self._auxiliary = auxiliary
        self._presolved: Presolved | None = None
        self._slacks: dict[bool, Slacks] = {}
        self._reformulations: dict[tuple[bool, int], Reformulation] = {}

    def auxiliary(self, model: Minimisation) -> "PreparedModel":
        return PreparedModel(model, self.analyses, auxiliary=True)

    def presolved(self, checkpoint: Checkpoint) -> Presolved:
        if self._presolved is None:
            self._presolved = presolve(self.model, checkpoint)
        return self._presolved

    def reformulation(self, presolved: Presolved | None, scaling_passes: int) -> Reformulation:
        """Of this model's own `presolved`, or of the model as it is."""
        reduced = presolved is not None
        if reduced not in self._slacks:
            self._slacks[reduced] = Slacks(self.model if presolved is None else presolved.reduced)
        key = reduced, scaling_passes
        if key not in self._reformulations:
            self._reformulations[key] = Reformulation(
                presolved, self._slacks[reduced], scaling_passes
            )
        return self._reformulations[key]

    def kkt_solver(
        self, form: StandardForm, how: Preparation, threads: int, checkpoint: Checkpoint
    ) -> tuple[KktSolver, bool]:
        """A solver holding the form's values, and whether its analysis was already there."""
        main = how == Preparation() and not self._auxiliary
        return self.analyses.solver_for(form, how.keep_free, main, threads, checkpoint)
