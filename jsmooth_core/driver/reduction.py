"""Reduces an infeasible set to an irreducible one, by dual simplex steps with no costs.

The steps end at a basic variable that cannot reach its bounds. It and the nonbasic variables in
its row of the tableau are a *circuit*: they are linearly dependent, but without any one of them the
rest can take any values. So their bounds are an irreducible infeasible set (Gleeson and Ryan).

A member is *faint* if its multiplier is tiny. Without it the others can be met only very far away,
where a solver may not look. A deletion filter tries to find a circuit that does without them.
"""

from collections.abc import Iterator

import numpy as np

from jsmooth_core.driver.monitor import Monitor
from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import column_sums
from jsmooth_core.native.interrupts import Poller
from jsmooth_core.pivoting.dual_noise import hidden_terms
from jsmooth_core.pivoting.outcome import Outcome
from jsmooth_core.pivoting.simplex import ACCURACY, Simplex
from jsmooth_core.verify.certificates import denoised
from jsmooth_core.verify.conflicts import InfeasibleSet, verified_set, with_only
from jsmooth_core.verify.optimality import ROUNDING
from jsmooth_core.verify.sizes import Sizes

# The least violation that counts, and the accuracy. The first is one that any solver will see.
DEMANDS = ((3e-6, ACCURACY), (1e-8, ACCURACY), (0.0, ACCURACY), (0.0, 1e-5 * ACCURACY))
# Shares of its terms that may be left of a multiplier by rounding: in the data, and in our sums.
NOISE_SHARES = (ROUNDING, 1e-22)
FAINT = 1e-6  # of the largest multiplier, in the scaled model
# The filter only improves a right answer, so it ends after this many deletions, or once its work is
# this multiple of the first circuit's, or the fixed amount if that is more.
MOST_DELETIONS, WORK_SHARE, ALWAYS_AFFORDABLE = 40, 2.0, 1e9


def irreducible_sets(
    model: Minimisation, given: InfeasibleSet, monitor: Monitor
) -> Iterator[InfeasibleSet]:
    """Verified sets among the rows of the given one, each less faint than the last; perhaps none."""
    rows = np.flatnonzero(given.farkas)
    columns = np.flatnonzero(column_sums(model.A, np.sign(given.farkas))[1])
    A, least_faint = model.A[:, columns][rows], 0.0
    # The sides that the given proof does not use allow smaller circuits, but can lead astray.
    for whole in (model, with_only(model, given.lower, given.upper)):
        monitor.checkpoint()
        sides = whole.row_lower[rows], whole.row_upper[rows]
        part = Minimisation(
            np.zeros(columns.size), A, *sides, whole.lower[columns], whole.upper[columns]
        )
        for farkas, weight in _CircuitSearch(part, monitor).circuits():
            y = np.zeros(given.farkas.size)
            y[rows] = farkas
            if weight > least_faint and (found := verified_set(model, y)) is not None:
                least_faint = weight
                yield found
        if least_faint > 0:
            return


class _CircuitSearch:
    """On one tableau. Masks and weights have an entry for each column, and then for each row."""

    def __init__(self, model: Minimisation, monitor: Monitor) -> None:
        self._model, self._sizes, self._monitor = model, Sizes(model), monitor
        self._simplex = Simplex(model, self._sizes, Poller(monitor.checkpoint))
        self._tableau, self._form = self._simplex.tableau, self._simplex.tableau.form
        logicals = np.arange(self._form.size) >= self._form.columns
        self._simplex.load_basis(logicals, np.zeros(self._form.size, bool))

    def circuits(self) -> Iterator[tuple[Vector, float]]:
        """The Farkas vector of each, and the weight of its faintest member."""
        kept, tried = np.ones(self._form.size, bool), np.zeros(self._form.size, bool)
        for demand in DEMANDS:
            if (circuit := self._find(kept, *demand)) is not None:
                break
        else:
            return
        weights = self._weights(circuit)
        yield circuit.farkas, weights.min()
        poller = self._tableau.poller
        most_work = max(ALWAYS_AFFORDABLE, (1 + WORK_SHARE) * poller.total_work)
        for _ in range(MOST_DELETIONS):
            faintest = np.where(tried, np.inf, weights).argmin()
            if tried[faintest] or weights[faintest] >= FAINT or poller.total_work > most_work:
                return
            tried[faintest], kept[faintest] = True, False
            if (circuit := self._find(kept, *demand)) is None:
                kept[faintest] = True
            else:
                weights = self._weights(circuit)
                yield circuit.farkas, weights.min()

    def _find(self, kept: Mask, violation: float, accuracy: float) -> InfeasibleSet | None:
        """A circuit of the variables that keep their bounds."""
        self._form.load_vectors(with_only(self._model, kept, kept), self._sizes)
        self._tableau.accuracy = accuracy
        for careful in (False, True):
            self._monitor.checkpoint()
            pivots = self._tableau.pivots
            try:
                outcome = self._simplex.clean_up(violation / accuracy, careful)
            finally:
                self._monitor.pivots += self._tableau.pivots - pivots
            if outcome is Outcome.OPTIMAL:
                break
            if outcome is Outcome.INFEASIBLE and (circuit := self._blocking(kept)) is not None:
                return circuit
        return None

    def _blocking(self, kept: Mask) -> InfeasibleSet | None:
        """The circuit of the row that ended the steps, with as few entries as still prove it."""
        y = self._simplex.farkas()
        terms, basic = hidden_terms(self._tableau), self._tableau.positions >= 0
        # With the bounds of only one basic variable, whatever is verified is a circuit.
        eligible = kept & ~basic
        eligible[np.where(basic, self._multipliers(y), 0.0).argmax()] = True
        model = with_only(self._model, eligible, eligible)
        unit = self._form.unit[self._form.columns :]
        for share in NOISE_SHARES:
            scaled = np.where(np.abs(y) > share * terms, y * unit, 0.0)
            for candidate in reversed(list(denoised(scaled))):
                if (circuit := verified_set(model, candidate / unit)) is not None:
                    return circuit
        return None

    def _multipliers(self, y: Vector) -> Vector:
        return np.abs(np.concatenate([column_sums(self._model.A, y)[0], y])) * self._form.unit

    def _weights(self, circuit: InfeasibleSet) -> Vector:
        multipliers = self._multipliers(circuit.farkas)
        return np.where(circuit.members, multipliers / multipliers.max(), np.inf)
