"""The linear residuals at a point, and how far that point is from optimal on the scaled model."""

import numpy as np

from libc.math cimport INFINITY, fabs

from jsmooth_core.smoothing.point cimport Point

from jsmooth_core.verify.optimality import CANCELLATION as _CANCELLATION, FAR as _FAR

cdef double CANCELLATION = _CANCELLATION, FAR = _FAR


cdef class Residuals:
    """`primal` is b - Ax, and `dual` is c - A'y less the pairs' multipliers.

    The errors mirror the stopping test, so they tell when it is worth running.
    """

    def __init__(self, form, double objective_floor):
        self._indptr, self._indices, self._data = form.A.indptr, form.A.indices, form.A.data
        self._c, self._rhs, self._lower, self._upper = form.c, form.b, form.lower, form.upper
        self._offset, self._objective_floor = form.offset, objective_floor
        self._primal = self.primal = np.zeros(form.b.size)
        self._dual = self.dual = np.zeros(form.c.size)
        self._row_size, self._clipping = np.zeros(form.b.size), np.zeros(form.b.size)

    @property
    def error(self):
        """Infinite if anything has overflowed."""
        return max(self.primal_error, self.dual_error, self.gap) if self.gap < INFINITY else INFINITY

    def evaluate(self, Point point):
        cdef int i, j, k
        cdef double x, clipped, priced, size, reduced, distance, term
        cdef double objective = 0, terms = 0, slackness = 0, stray = 0, owed = 0
        cdef double primal_error = 0, dual_error = 0, primal_norm = 0, dual_norm = 0
        with nogil:
            for i in range(self._rhs.shape[0]):
                self._primal[i], self._row_size[i], self._clipping[i] = self._rhs[i], 1, 0
            for j in range(self._c.shape[0]):
                x, priced, size = point._x[j], 0, 1 + fabs(self._c[j])
                for k in range(self._indptr[j], self._indptr[j + 1]):
                    i = self._indices[k]
                    term = self._data[k] * point._y[i]
                    priced += term
                    size += fabs(term)
                    term = self._data[k] * x
                    self._primal[i] -= term
                    self._row_size[i] += fabs(term)
                clipped = min(max(x, self._lower[j]), self._upper[j])
                if clipped != x:
                    for k in range(self._indptr[j], self._indptr[j + 1]):
                        self._clipping[self._indices[k]] += self._data[k] * (x - clipped)
                self._dual[j] = reduced = self._c[j] - priced
                objective += self._c[j] * clipped
                terms += fabs(self._c[j] * clipped)
                distance = clipped - (self._lower[j] if reduced > 0 else self._upper[j])
                if fabs(distance) <= FAR * (1 + fabs(clipped)):
                    slackness += reduced * distance
                else:
                    stray += reduced * clipped
                    dual_error = max(dual_error, fabs(reduced) / size)
            for k in range(point.pairs.count):
                self._dual[point.pairs._column[k]] -= point.pairs._sign[k] * point._b[k]
            for j in range(self._c.shape[0]):
                dual_norm = max(dual_norm, fabs(self._dual[j]))
            for i in range(self._rhs.shape[0]):
                term = self._primal[i] + self._clipping[i]
                owed += term * point._y[i]
                primal_error = max(primal_error, fabs(term) / self._row_size[i])
                primal_norm = max(primal_norm, fabs(self._primal[i]))
        self.objective = objective + self._offset
        self.objective_size = CANCELLATION * terms + min(
            self._objective_floor + fabs(self.objective), 1 + fabs(objective)
        )
        self.gap = (slackness + fabs(stray) + fabs(owed)) / self.objective_size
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
