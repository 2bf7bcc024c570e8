"""Takes the pairs' equations out of the Newton system, and puts their solution back.

A pair's equation gives db = (rhs - b_hat * da) / a_hat, with da = sign * dx.
"""

import numpy as np

from jsmooth_core.smoothing.ncp cimport Smoothing
from jsmooth_core.smoothing.point cimport Pairs, Point
from jsmooth_core.smoothing.residuals cimport Residuals


cdef class Condensation:
    cdef Pairs pairs
    cdef Smoothing smoothing
    cdef double[::1] _diagonal, _side, _inverse
    cdef readonly object diagonal, side

    def __init__(self, Pairs pairs, Smoothing smoothing, int columns):
        self.pairs, self.smoothing = pairs, smoothing
        self._diagonal = self.diagonal = np.zeros(columns)
        self._side = self.side = np.zeros(columns)
        self._inverse = np.zeros(pairs.count)

    def form_diagonal(self):
        """H, which sums b_hat / a_hat over a variable's pairs."""
        cdef int k
        with nogil:
            self._diagonal[:] = 0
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
