"""The rho and delta that make the Newton matrix safe to factor without pivoting.

They are in the factorization only: where they spoil a step, the Krylov iteration takes them out
again. So they decide what a step costs, and follow whatever made the last one dear.
"""

from libc.math cimport INFINITY, fabs, sqrt

from jsmooth_core.native.array_data cimport doubles_in, new_vector

cdef double RHO = 1e-12
cdef double FREE_RHO = 1e-8  # nothing else keeps a free variable's pivot away from zero
cdef double DELTA = 1e-12
cdef double AUGMENTED_DELTA = 1e-9  # in that form a row may be a pivot before any of its columns
cdef double LEAST_SCALE = 1e-12, MOST_SCALE = 1e6
cdef double FASTEST_CHANGE = 100  # in one iteration


cdef class Regularisation:
    """With `capped`, rho never rises: a larger one would hide the curvature of a wide face."""

    def __init__(self, StandardForm form, bint augmented, double least_delta, bint capped=False):
        self._most_rho_scale = 1 if capped else MOST_SCALE
        self.form, self._delta = form, max(AUGMENTED_DELTA if augmented else DELTA, least_delta)
        self.column_diagonal = new_vector(form.columns, &self._column_diagonal)
        self.row_diagonal = new_vector(form.rows, &self._row_diagonal)
        self.rho_scale = self.delta_scale = 1

    cpdef apply(self, h, Point point):
        """Sets the diagonal of Q + H + rho, and delta.

        A large unknown gets less, as it may have far to move.
        """
        cdef StandardForm form = self.form
        cdef const double* diagonal = doubles_in(h, form.columns, False)
        cdef double bounded = self.rho_scale * RHO, free = self.rho_scale * FREE_RHO, rho
        cdef double delta = self.delta_scale * self._delta
        cdef double curvature = 0
        cdef bint separable = form.coupling is None
        cdef Py_ssize_t i, j
        with nogil:
            for j in range(form.columns):
                rho = free if min(-form._lower[j], form._upper[j]) == INFINITY else bounded
                if form._Q.count:
                    curvature = max(form._curvature[j], 0)
                    # A coupled Q may be singular, whatever its diagonal.
                    rho = max(rho - separable * curvature, bounded)
                self._column_diagonal[j] = diagonal[j] + curvature + rho / (1 + fabs(point._x[j]))
            for i in range(form.rows):
                self._row_diagonal[i] = delta / (1 + fabs(point._y[i]))

    cpdef adapt(self, double from_rho, double from_delta, double from_rounding):
        """Takes a solve's errors by cause, as multiples of what was allowed.

        Rounding errors grow with 1 / rho, so rho moves to where the two errors are equal.
        """
        if from_delta > 1:
            self.delta_scale /= min(10 * from_delta, FASTEST_CHANGE)
            self.delta_scale = max(self.delta_scale, LEAST_SCALE)
        cdef double change = sqrt(max(from_rounding, 0.01) / max(from_rho, 0.01))
        if max(from_rounding, from_rho) > 1 and change > 0:
            self.rho_scale *= min(max(change, 1 / FASTEST_CHANGE), FASTEST_CHANGE)
            self.rho_scale = min(max(self.rho_scale, LEAST_SCALE), self._most_rho_scale)
