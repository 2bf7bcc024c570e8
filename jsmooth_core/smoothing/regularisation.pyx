"""The rho and delta that make the Newton matrix safe to factor without pivoting.

They are in the factorization only: where they spoil a step, the Krylov iteration takes them out
again. So they decide what a step costs, and follow whatever made the last one dear.
"""

import numpy as np

from libc.math cimport fabs, sqrt

from jsmooth_core.smoothing.point cimport Point

cdef double RHO = 1e-12
cdef double FREE_RHO = 1e-7  # nothing else keeps a free variable's pivot away from zero
cdef double DELTA = 1e-12
cdef double AUGMENTED_DELTA = 1e-9  # in that form a row may be a pivot before any of its columns
cdef double LEAST_SCALE = 1e-12, MOST_SCALE = 1e6
cdef double FASTEST_CHANGE = 100  # in one iteration


cdef class Regularisation:
    def __init__(self, free, int rows, bint augmented, double least_delta):
        self._rho = np.where(free, FREE_RHO, RHO)
        self._delta = max(AUGMENTED_DELTA if augmented else DELTA, least_delta)
        self._column_diagonal = self.column_diagonal = np.zeros(len(free))
        self._row_diagonal = self.row_diagonal = np.zeros(rows)
        self.rho_scale = self.delta_scale = 1

    def apply(self, const double[::1] h, Point point):
        """Sets H + rho and delta. A large unknown gets less, as it may have far to move."""
        cdef int k
        with nogil:
            for k in range(h.shape[0]):
                self._column_diagonal[k] = (
                    h[k] + self.rho_scale * self._rho[k] / (1 + fabs(point._x[k]))
                )
            for k in range(self._row_diagonal.shape[0]):
                self._row_diagonal[k] = self.delta_scale * self._delta / (1 + fabs(point._y[k]))

    def adapt(self, double from_rho, double from_delta, double from_rounding):
        """Takes a solve's errors by cause, as multiples of what was allowed.

        Rounding errors grow with 1 / rho, so rho moves to where the two errors are equal.
        """
        if from_delta > 1:
            self.delta_scale /= min(10 * from_delta, FASTEST_CHANGE)
            self.delta_scale = max(self.delta_scale, LEAST_SCALE)
        cdef double change = sqrt(max(from_rounding, 0.01) / max(from_rho, 0.01))
        if max(from_rounding, from_rho) > 1 and change > 0:
            self.rho_scale *= min(max(change, 1 / FASTEST_CHANGE), FASTEST_CHANGE)
            self.rho_scale = min(max(self.rho_scale, LEAST_SCALE), MOST_SCALE)
