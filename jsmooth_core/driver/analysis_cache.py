"""Keeps an ordering and symbolic analysis for as long as the pattern stays the same."""

from collections.abc import Callable

from jsmooth_core.linalg.kkt.solver import KktSolver
from jsmooth_core.transform.standard_form import StandardForm

# The model itself, and the variants that a recovery or a search for a certificate solves.
CAPACITY = 2


class AnalysisCache:
    def __init__(self) -> None:
        self._recent: list[KktSolver] = []

    def solver_for(
        self, form: StandardForm, keep_free: bool, threads: int, checkpoint: Callable[[], None]
    ) -> tuple[KktSolver, bool]:
        """A solver holding the form's values, and whether its analysis was already there."""
        free = form.free
        for kkt in self._recent:
            if kkt.keep_weak == keep_free and kkt.matches(form.A, free):
                self._recent.sort(key=lambda other: other is not kkt)
                kkt.set_values(form.A)
                kkt.threads, kkt.checkpoint = threads, checkpoint
                return kkt, True
        del self._recent[CAPACITY - 1 :]
        self._recent.insert(0, KktSolver(form.A, free, threads, checkpoint, keep_weak=keep_free))
        return self._recent[0], False
