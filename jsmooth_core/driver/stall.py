"""Tells when a run has stopped getting anywhere."""

import math

from jsmooth_core.smoothing.residuals import Residuals

# A new low counts as progress if it is below this share of the last one.
GAIN = 0.7
# Errors this far inside the tolerance are rounding noise, whose lows mean nothing.
NOISE = 1e-4
# A tau that has grown this much suggests that there is no optimum. It counts, once, as a stall of
# ordinary length, so that the question is settled directly.
DIVERGENCE, DIVERGENCE_IDLE = 100.0, 10


class Progress:
    """`idle` counts the iterations since any measure of the error last reached a new low."""

    def __init__(self, tolerance: float) -> None:
        self._noise = NOISE * tolerance
        self._lows = [math.inf] * 4
        self._first_tau: float | None = None
        self.idle: float = 0

    def update(self, residuals: Residuals, tau: float, certificate_flaw: float) -> None:
        if residuals.error == math.inf:
            self.idle = math.inf
            return
        # Once nothing but noise is left, there is little point in waiting.
        self.idle += 1 if residuals.error > self._noise else 4
        measures = residuals.primal_error, residuals.dual_error, residuals.gap, certificate_flaw
        for at, measure in enumerate(measures):
            if self._noise < measure < GAIN * self._lows[at]:
                self._lows[at], self.idle = measure, 0
        if self._first_tau is None:
            self._first_tau = max(tau, 1.0)
        elif tau > DIVERGENCE * self._first_tau:
            self._first_tau, self.idle = math.inf, max(self.idle, DIVERGENCE_IDLE)
