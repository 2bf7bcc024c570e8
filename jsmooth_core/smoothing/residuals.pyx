"""The linear residuals at a point, and how far that point is from optimal on the scaled model."""

import numpy as np

from libc.math cimport INFINITY, fabs

from jsmooth_core.smoothing.point cimport Point

from jsmooth_core.verify import allowances

cdef double FAR = allowances.FAR, ROUNDING = allowances.ROUNDING
cdef double CANCELLATION = allowances.CANCELLATION


cdef class Residuals:
    """`primal` is b - Ax, and `dual` is c - A'y less the pairs' multipliers.

    The errors are a cheap likeness of the stopping test, and tell when that is worth running.
    """

    def __init__(self, form):
        self._indptr, self._indices, self._data = form.A.indptr, form.A.indices, form.A.data
        self._c, self._rhs, self._lower, self._upper = form.c, form.b, form.lower, form.upper
        self._offset, self._user_unit = form.offset, 1 / form.objective_unit
        self._primal = self.primal = np.zeros(form.b.size)
        self._dual = self.dual = np.zeros(form.c.size)
        self._row_terms = np.zeros(form.b.size)
        self._column_terms = np.zeros(form.c.size)
        self._clipping = np.zeros(form.b.size)

    @property
    def error(self):
        """Infinite if anything has overflowed."""
        return max(self.primal_error, self.dual_error, self.gap) if self.gap < INFINITY else INFINITY

    def evaluate(self, Point point):
        cdef int i, j, k
        cdef double x, clipped, priced, size, reduced, bound, distance, term
        cdef double objective = 0, primal_terms = 0, coupling = 0
        cdef double slackness = 0, stray = 0, owed = 0, primal_error = 0, dual_error = 0
        cdef double primal_norm = 0, dual_norm = 0
        with nogil:
            for i in range(self._rhs.shape[0]):
                self._primal[i], self._clipping[i] = self._rhs[i], 0
                self._row_terms[i] = fabs(self._rhs[i])
            for j in range(self._c.shape[0]):
                x, priced, size = point._x[j], 0, fabs(self._c[j])
                for k in range(self._indptr[j], self._indptr[j + 1]):
                    i = self._indices[k]
                    term = self._data[k] * point._y[i]
                    priced += term
                    size += fabs(term)
                    term = self._data[k] * x
                    self._primal[i] -= term
                    self._row_terms[i] += fabs(term)
                clipped = min(max(x, self._lower[j]), self._upper[j])
                if clipped != x:
                    for k in range(self._indptr[j], self._indptr[j + 1]):
                        self._clipping[self._indices[k]] += self._data[k] * (x - clipped)
                self._dual[j] = reduced = self._c[j] - priced
                self._column_terms[j] = size
                objective += self._c[j] * clipped
                primal_terms += fabs(self._c[j] * clipped)
                coupling += size * fabs(clipped)
                bound = self._lower[j] if reduced > 0 else self._upper[j]
                distance = clipped - bound
                if fabs(reduced) > ROUNDING * size and fabs(distance) <= FAR * (1 + fabs(clipped)):
                    slackness += reduced * distance
                else:
                    stray += reduced * clipped
                    dual_error = max(dual_error, fabs(reduced) / (1 + size))
            for k in range(point.pairs.count):
                self._dual[point.pairs._column[k]] -= point.pairs._sign[k] * point._b[k]
            for j in range(self._c.shape[0]):
                dual_norm += fabs(self._dual[j])
            for i in range(self._rhs.shape[0]):
                primal_norm += fabs(self._primal[i])
                term = self._primal[i] + self._clipping[i]
                owed += term * point._y[i]
                primal_error = max(primal_error, fabs(term) / (1 + self._row_terms[i]))
        self.objective = objective + self._offset
        self.objective_size = CANCELLATION * primal_terms + min(
            self._user_unit + fabs(self.objective), 1 + fabs(objective)
        )
        # These sums are not compensated, so their own rounding has to be let through.
        term = max(0.0, slackness + fabs(stray) + fabs(owed) - ROUNDING * coupling)
        self.gap = term / self.objective_size if coupling + fabs(owed) < INFINITY else INFINITY
        self.primal_error, self.dual_error = primal_error, dual_error
        self.primal_norm, self.dual_norm = primal_norm, dual_norm

    def farkas_quality(self, Point direction):
        """Roughly, what is wrong with direction.y as a proof of infeasibility, over what it proves."""
        cdef int i, j, k
        cdef double margin = 0, stray = 0, reduced, bound
        with nogil:
            for i in range(self._rhs.shape[0]):
                margin += self._rhs[i] * direction._y[i]
            for j in range(self._c.shape[0]):
                reduced = 0
                for k in range(self._indptr[j], self._indptr[j + 1]):
                    reduced -= self._data[k] * direction._y[self._indices[k]]
                bound = self._lower[j] if reduced > 0 else self._upper[j]
                if fabs(bound) < INFINITY:
                    margin += reduced * bound
                else:
                    stray = max(stray, fabs(reduced))
        return stray / margin if margin > 0 else INFINITY

    def ray_quality(self, Point direction):
        """The same for direction.x as a ray; a Newton direction all but satisfies Ax = 0."""
        cdef int j
        cdef double margin = 0, stray = 0, change
        with nogil:
            for j in range(self._c.shape[0]):
                change = direction._x[j]
                if fabs(self._upper[j] if change > 0 else self._lower[j]) < INFINITY:
                    stray = max(stray, fabs(change))
                else:
                    margin -= self._c[j] * change
        return stray / margin if margin > 0 else INFINITY
