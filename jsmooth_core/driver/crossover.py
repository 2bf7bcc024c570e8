"""Pivots within a solve: they take the best point to a vertex, or repair a given basis."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from jsmooth_core.basis import Basis, BasisStatus
from jsmooth_core.driver.prepared import PreparedModel
from jsmooth_core.driver.run import Context
from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.native.interrupts import Poller
from jsmooth_core.pivoting.outcome import Outcome
from jsmooth_core.pivoting.simplex import ACCURACY, Simplex
from jsmooth_core.transform.presolve import Presolved
from jsmooth_core.verify.certificates import denoised
from jsmooth_core.verify.sizes import Sizes

# Work is counted in units of about a nanosecond. With crossover="auto", pivots may take this
# multiple of the iterations' work, or the fixed amount if that is more.
WORK_SHARE, ALWAYS_AFFORDABLE = 3.0, 1e10
WORK_PER_LOG_LINE = 5e8
# A vertex that fails the stopping test is cleaned up again to these accuracies.
TIGHTER = (1.0, 1e-2, 1e-5, 1e-9)
WORTH_PRESOLVE = 0.9  # the most that a presolved model keeps of the rows and columns


class _TooDear(Exception):
    pass


class Crossover:
    """Whatever the pivots find goes to the context's evidence."""

    def __init__(self, context: Context, prepared: PreparedModel, sign: float) -> None:
        self._context, self._prepared, self._sign = context, prepared, sign
        self._evidence, self._monitor = context.evidence, context.monitor
        self._poller = Poller(self._checkpoint)
        self._log_line_due = WORK_PER_LOG_LINE
        self._simplex: Simplex | None = None

    def from_point(self, note: str) -> None:
        """Finishes the optimum, or rescues the best point."""
        evidence = self._evidence
        x, y, basic = evidence.best.x, evidence.best.y, None
        with self._within_limits(note):
            if (presolved := self._worthwhile_presolve()) is not None:
                simplex = self._begin(presolved.reduced, Sizes(presolved.reduced))
                simplex.cross_over(*presolved.reduce(x, y))
                if simplex.clean_up(evidence.tolerance) is Outcome.OPTIMAL:
                    vertex = presolved.restore_vertex(simplex.vertex())
                    if evidence.offer_vertex(vertex, only_if_exact=True):
                        return
                    x, y, basic = vertex.x, vertex.y, vertex.basic
            simplex = self._begin(evidence.model, evidence.sizes)
            simplex.cross_over(x, y, basic)
            self._clean_up(simplex)

    def from_basis(self, basis: Basis) -> None:
        with self._within_limits("Repair of the starting basis"):
            self._clean_up(self._loaded(basis))

    def basic_solution(self, basis: Basis) -> tuple[Vector, Vector]:
        """x and y of a basis, with no pivots."""
        vertex = self._loaded(basis).basic_solution()
        return vertex.x, vertex.y

    def _loaded(self, basis: Basis) -> Simplex:
        simplex = self._begin(self._evidence.model, self._evidence.sizes)
        codes = np.concatenate([basis.columns, basis.rows])
        simplex.load_basis(codes == BasisStatus.BASIC, codes == BasisStatus.UPPER)
        return simplex

    def _worthwhile_presolve(self) -> Presolved | None:
        presolved = self._prepared.presolved_so_far
        if presolved is None or presolved.farkas is not None or presolved.ray is not None:
            return None
        kept = sum(presolved.reduced.A.shape)
        return presolved if kept <= WORTH_PRESOLVE * sum(self._evidence.model.A.shape) else None

    def _clean_up(self, simplex: Simplex) -> None:
        """On the user's own model, until the evidence accepts what comes of it."""
        evidence = self._evidence
        for share in TIGHTER:
            simplex.tableau.accuracy = share * ACCURACY
            outcome = simplex.clean_up(evidence.tolerance, careful=share < 1)
            if outcome is Outcome.INFEASIBLE:
                accepted = evidence.optimum is None and any(
                    map(evidence.offer_farkas, denoised(simplex.farkas()))
                )
            elif outcome is Outcome.UNBOUNDED:
                accepted = evidence.optimum is None and self._offer_ray(simplex)
            else:
                optimal = outcome is Outcome.OPTIMAL
                accepted = evidence.offer_vertex(
                    simplex.vertex() if optimal else simplex.basic_solution()
                )
            if accepted:
                return

    def _offer_ray(self, simplex: Simplex) -> bool:
        evidence = self._evidence
        if any(map(evidence.offer_ray, denoised(simplex.ray()))):
            evidence.offer_feasible(simplex.basic_solution().x)
        return evidence.claim is not None

    def _begin(self, model: Minimisation, sizes: Sizes) -> Simplex:
        self._count_pivots()
        self._monitor.checkpoint()
        self._simplex = Simplex(model, sizes, self._poller)
        return self._simplex

    def _count_pivots(self) -> None:
        if self._simplex is not None:
            self._monitor.pivots += self._simplex.tableau.pivots
            self._simplex = None

    @contextmanager
    def _within_limits(self, note: str) -> Iterator[None]:
        self._note, pivots = note, self._monitor.pivots
        try:
            yield
        except _TooDear:
            self._context.crossover_too_dear = True
        finally:
            self._count_pivots()
            self._monitor.log.line(f"{note}: {self._monitor.pivots - pivots} pivots")

    def _checkpoint(self) -> None:
        context, work = self._context, self._poller.total_work
        self._monitor.checkpoint()
        if context.options.crossover == "auto" and work > max(
            ALWAYS_AFFORDABLE, WORK_SHARE * context.work
        ):
            raise _TooDear
        if work > self._log_line_due and self._simplex is not None:
            self._log_line_due, best = work + WORK_PER_LOG_LINE, self._evidence.best
            pivots = self._monitor.pivots + self._simplex.tableau.pivots
            self._monitor.note(f"{pivots} pivots")
            objective = self._sign * best.objective
            self._monitor.record(objective, best.primal, best.dual, best.gap, 0.0, 0.0)
