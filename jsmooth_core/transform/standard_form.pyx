"""The form that is iterated on."""

from libc.math cimport INFINITY

from jsmooth_core.model.columns cimport add_column, column_dot, columns_of
from jsmooth_core.native.array_data cimport Flag, doubles_in, new_mask, new_vector


cdef class StandardForm:
    """Minimise c'x + offset subject to Ax = b and lower <= x <= upper, with lower < upper.

    `objective_unit` is what an objective of one comes to in the user's units. Costs above
    `ordinary_cost` had no say in the units: they are penalties, probably never paid.
    """

    def __init__(
        self, c, A, b, lower, upper,
        double offset=0, double objective_unit=1, double ordinary_cost=INFINITY,
    ):
        self.c, self.A, self.b, self.lower, self.upper = c, A, b, lower, upper
        self.offset, self.objective_unit, self.ordinary_cost = offset, objective_unit, ordinary_cost
        self.rows, self.columns = len(b), len(c)
        self._A = columns_of(A, self.columns)
        self.entries = self._A.start[self.columns]
        self._c, self._b = doubles_in(c, self.columns, False), doubles_in(b, self.rows, False)
        self._lower = doubles_in(lower, self.columns, False)
        self._upper = doubles_in(upper, self.columns, False)

    @property
    def free(self):
        cdef Flag* is_free
        cdef Py_ssize_t j
        free = new_mask(self.columns, &is_free)
        for j in range(self.columns):
            is_free[j] = (self._lower[j] == -INFINITY) & (self._upper[j] == INFINITY)
        return free

    cpdef product(self, x):
        """Ax."""
        cdef const double* value = doubles_in(x, self.columns, False)
        cdef double* total
        cdef Py_ssize_t j
        totals = new_vector(self.rows, &total)
        with nogil:
            for j in range(self.columns):
                if value[j] != 0:
                    add_column(self._A, j, value[j], total)
        return totals

    cpdef transposed_product(self, y):
        """A'y."""
        cdef const double* value = doubles_in(y, self.rows, False)
        cdef double* total
        cdef Py_ssize_t j
        totals = new_vector(self.columns, &total)
        with nogil:
            for j in range(self.columns):
                total[j] = column_dot(self._A, j, value)
        return totals
