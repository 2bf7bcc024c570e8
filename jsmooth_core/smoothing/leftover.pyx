"""What a computed step leaves of Newton's linear equations, beside what it may leave.

Whatever is left becomes infeasibility of the next point. That is harmless while it is small
beside the infeasibility there already is, or adds less to the gap than the smoothing does.
Vectors hold the columns' equations first, then the rows'.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt

from jsmooth_core.smoothing.point cimport Point
from jsmooth_core.smoothing.regularisation cimport Regularisation
from jsmooth_core.smoothing.residuals cimport Residuals

from jsmooth_core.verify import allowances

cdef double RESIDUAL_SHARE = 1e-2
cdef double GAP_SHARE = 0.1
cdef double ROUNDING = allowances.ROUNDING
cdef double OWN_ROUNDING = 2e-15  # of the terms of the step itself


cdef class Leftover:
    """`row_tolerance` is the relative violation that any row may keep."""

    cdef const int[::1] _indptr, _indices
    cdef const double[::1] _data, _h
    cdef double[::1] _weights, _residual, _row_terms
    cdef double _row_tolerance
    cdef int columns, rows
    cdef readonly object weights, residual
    cdef readonly double from_rho, from_delta, from_rounding

    def __init__(self, A, const double[::1] h, double row_tolerance):
        self._indptr, self._indices, self._data, self._h = A.indptr, A.indices, A.data, h
        self.rows, self.columns = A.shape
        self._weights = self.weights = np.zeros(self.columns + self.rows)
        self._residual = self.residual = np.zeros(self.columns + self.rows)
        self._row_terms = np.zeros(self.rows)
        self._row_tolerance = row_tolerance

    def allow(self, Point point, Residuals residuals, double mu):
        """Sets each weight to one over what its equation may leave."""
        # The leftovers have either sign, so many of them add up like a square root.
        cdef double gap = GAP_SHARE * mu * sqrt(max(point.pairs.count, 1))
        cdef int k
        with nogil:
            for k in range(self.columns):
                self._weights[k] = 1 / (
                    gap / (1 + fabs(point._x[k]))
                    + RESIDUAL_SHARE * fabs(residuals._dual[k])
                    + ROUNDING * residuals._column_terms[k]
                )
            for k in range(self.rows):
                self._weights[self.columns + k] = 1 / (
                    gap / (1 + fabs(point._y[k]))
                    + RESIDUAL_SHARE * fabs(residuals._primal[k])
                    + ROUNDING * residuals._row_terms[k]
                    + self._row_tolerance * (1 + residuals._row_terms[k])
                )

    def measure(
        self, const double[::1] f, const double[::1] g, Point step, Regularisation regularisation
    ):
        """Sets `residual` and its causes. Returns its largest weighted entry."""
        cdef int i, j, k, n = self.columns
        cdef double left, size, term, weight, damped, in_rows = 0, total = 0
        self.from_rho = self.from_delta = self.from_rounding = 0
        with nogil:
            for i in range(self.rows):
                self._residual[n + i], self._row_terms[i] = g[i], 0
            for j in range(n):
                left, size = f[j] + self._h[j] * step._x[j], fabs(f[j])
                for k in range(self._indptr[j], self._indptr[j + 1]):
                    i = self._indices[k]
                    term = self._data[k] * step._y[i]
                    left, size = left - term, size + fabs(term)
                    term = self._data[k] * step._x[j]
                    self._residual[n + i] -= term
                    self._row_terms[i] += fabs(term)
                self._residual[j] = left = 0 if fabs(left) <= OWN_ROUNDING * size else left
                self.from_rho = max(self.from_rho, fabs(left) * self._weights[j])
                total += fabs(left)  # unlike max, a sum cannot lose a NaN
            for i in range(self.rows):
                left, weight = self._residual[n + i], self._weights[n + i]
                if fabs(left) <= OWN_ROUNDING * self._row_terms[i]:
                    self._residual[n + i] = 0
                    continue
                damped = regularisation._row_diagonal[i] * step._y[i]
                self.from_delta = max(self.from_delta, fabs(damped) * weight)
                self.from_rounding = max(self.from_rounding, fabs(left - damped) * weight)
                in_rows = max(in_rows, fabs(left) * weight)
                total += fabs(left)
        return max(self.from_rho, in_rows) if total < INFINITY else INFINITY

    def product(self, const double[::1] step):
        """The Newton matrix, without regularisation, times (dx, dy)."""
        result = np.zeros(self.columns + self.rows)
        cdef double[::1] out = result
        cdef int j, k, n = self.columns
        cdef double total
        with nogil:
            for j in range(n):
                total = -self._h[j] * step[j]
                for k in range(self._indptr[j], self._indptr[j + 1]):
                    total += self._data[k] * step[n + self._indices[k]]
                    out[n + self._indices[k]] += self._data[k] * step[j]
                out[j] = total
        return result
