"""Reduces a proof of infeasibility to an irreducible set, by pivots on the rows that it uses."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from jsmooth_core.driver.monitor import Monitor
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import column_sums
from jsmooth_core.native.interrupts import Poller
from jsmooth_core.pivoting.circuits import CircuitSearch, Finding
from jsmooth_core.verify.conflicts import InfeasibleSet, verified_set, with_only

QUICK_WORK = 2e8  # for a search from the logicals, before crossover has been tried


class _TooDear(Exception):
    pass


class ConflictSearch:
    """`best` is always verified on the whole model, so `run` may be stopped at any time."""

    def __init__(self, model: Minimisation, given: InfeasibleSet, monitor: Monitor) -> None:
        self._model, self._given, self._monitor = model, given, monitor
        self._rows = np.flatnonzero(given.farkas)
        self._columns = np.flatnonzero(column_sums(model.A, np.sign(given.farkas))[1])
        self._finding: Finding | None = None
        self.best, self.irreducible = given, False

    def run(self) -> None:
        given = self._given
        gave_up = not self._search_from_logicals(QUICK_WORK)
        if self._finding is None or not self._finding.is_clear:
            one_sided = self._part_of(with_only(self._model, given.lower, given.upper))
            search = CircuitSearch(one_sided, Poller(self._monitor.checkpoint))
            self._keep_best(search, search.from_farkas(given.farkas[self._rows]))
        if gave_up and not self.irreducible:
            self._search_from_logicals(np.inf)

    def _search_from_logicals(self, most_work: float) -> bool:
        """Whether it came to its end."""

        def checkpoint() -> None:
            self._monitor.checkpoint()
            if poller.total_work > most_work:
                raise _TooDear

        poller = Poller(checkpoint)
        with suppress(_TooDear):
            search = CircuitSearch(self._part_of(self._model), poller)
            self._keep_best(search, search.from_logicals())
            return True
        return False

    def _part_of(self, model: Minimisation) -> Minimisation:
        self._monitor.checkpoint()
        rows, columns = self._rows, self._columns
        sides = model.row_lower[rows], model.row_upper[rows]
        bounds = model.lower[columns], model.upper[columns]
        return Minimisation(np.zeros(columns.size), model.A[:, columns][rows], *sides, *bounds)

    def _keep_best(self, search: CircuitSearch, findings: Iterator[Finding]) -> None:
        try:
            for finding in findings:
                better = self._finding is None or finding.merit > self._finding.merit
                if better and (bounds := self._verified(finding.bounds)) is not None:
                    self._finding, self.best, self.irreducible = finding, bounds, finding.is_circuit
        finally:
            self._monitor.pivots += search.pivots

    def _verified(self, of_part: InfeasibleSet) -> InfeasibleSet | None:
        rows, columns = self._model.A.shape
        variables = np.concatenate([self._columns, columns + self._rows])
        y, (lower, upper) = np.zeros(rows), np.zeros((2, columns + rows), bool)
        y[self._rows] = of_part.farkas
        lower[variables], upper[variables] = of_part.lower, of_part.upper
        return verified_set(with_only(self._model, lower, upper), y)
