"""Takes the pairs' equations out of the Newton system, and puts their solution back.

A pair's equation gives db = (rhs - b_hat * da) / a_hat, with da = sign * dx.
"""

import numpy as np

from libc.math cimport fabs

from jsmooth_core.smoothing.ncp cimport Smoothing
from jsmooth_core.smoothing.point cimport Pairs, Point
from jsmooth_core.smoothing.residuals cimport Residuals


cdef class Condensation:
    cdef Pairs pairs
    cdef Smoothing smoothing
    cdef double[::1] _diagonal, _row_diagonal, _side, _inverse
    cdef const double[::1] _rho
    cdef double _delta
    cdef readonly object diagonal, row_diagonal, side

    def __init__(self, Pairs pairs, Smoothing smoothing, const double[::1] rho, delta, int rows):
        self.pairs, self.smoothing, self._rho, self._delta = pairs, smoothing, rho, delta
        self._diagonal = self.diagonal = np.zeros(rho.shape[0])
        self._row_diagonal = self.row_diagonal = np.zeros(rows)
        self._side = self.side = np.zeros(rho.shape[0])
        self._inverse = np.zeros(pairs.count)

    def form_diagonal(self, Point point, double damping):
        """A large unknown is damped less, so that it can still reach a distant optimum."""
        cdef int k
        with nogil:
            for k in range(self._row_diagonal.shape[0]):
                self._row_diagonal[k] = damping * self._delta / (1 + fabs(point._y[k]))
            for k in range(self._diagonal.shape[0]):
                self._diagonal[k] = damping * self._rho[k] / (1 + fabs(point._x[k]))
            for k in range(self.pairs.count):
                self._inverse[k] = 1 / self.smoothing._a_hat[k]
                self._diagonal[self.pairs._column[k]] += self.smoothing._b_hat[k] * self._inverse[k]

    def form_side(self, Residuals residuals):
        cdef int k
        with nogil:
            for k in range(self._side.shape[0]):
                self._side[k] = residuals._dual[k]
            for k in range(self.pairs.count):
                self._side[self.pairs._column[k]] -= (
                    self.pairs._sign[k] * self.smoothing._rhs[k] * self._inverse[k]
                )

    def complete(self, Point direction):
        """Fills in da and db from dx."""
        cdef int k
        cdef double change
        with nogil:
            for k in range(self.pairs.count):
                direction._a[k] = change = self.pairs._sign[k] * direction._x[self.pairs._column[k]]
                direction._b[k] = self._inverse[k] * (
                    self.smoothing._rhs[k] - self.smoothing._b_hat[k] * change
                )

    def drag(self, Point direction):
        """What rho and delta leave in the duality gap, per unit of damping."""
        cdef int k
        cdef double total = 0
        with nogil:
            for k in range(self._rho.shape[0]):
                total += self._rho[k] * fabs(direction._x[k])
            for k in range(self._row_diagonal.shape[0]):
                total += self._delta * fabs(direction._y[k])
        return total
