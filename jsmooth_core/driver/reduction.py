"""Reduces an infeasible set to an irreducible one, by dual simplex steps with no costs."""

import numpy as np

from jsmooth_core.driver.monitor import Monitor
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import column_sums
from jsmooth_core.native.interrupts import Poller
from jsmooth_core.pivoting.outcome import Outcome
from jsmooth_core.pivoting.simplex import Simplex
from jsmooth_core.verify.certificates import denoised
from jsmooth_core.verify.conflicts import InfeasibleSet, verified_set
from jsmooth_core.verify.sizes import Sizes


def irreducible_set(
    model: Minimisation, given: InfeasibleSet, monitor: Monitor
) -> InfeasibleSet | None:
    rows = np.flatnonzero(given.farkas)
    columns = np.flatnonzero(column_sums(model.A, (given.farkas != 0).astype(float))[1])
    part = Minimisation(
        np.zeros(columns.size),
        model.A[:, columns][rows],
        model.row_lower[rows],
        model.row_upper[rows],
        model.lower[columns],
        model.upper[columns],
    )
    monitor.checkpoint()
    simplex = Simplex(part, Sizes(part), Poller(monitor.checkpoint))
    logicals = np.arange(columns.size + rows.size) >= columns.size
    simplex.load_basis(logicals, np.zeros(logicals.size, bool))
    for forgivable, careful in ((1e4, False), (1e4, True), (30, False), (30, True), (0, True)):
        outcome = simplex.clean_up(forgivable, careful)
        monitor.pivots = simplex.tableau.pivots
        if outcome is Outcome.INFEASIBLE:
            y = np.zeros(given.farkas.size)
            y[rows] = simplex.farkas()
            for candidate in reversed(list(denoised(y))):
                if (found := verified_set(model, candidate)) is not None:
                    return found
    return None
