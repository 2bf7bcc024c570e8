"""The unknowns of the optimality conditions."""

from libc.math cimport INFINITY
from libc.string cimport memmove

from jsmooth_core.native.array_data cimport doubles_in, new_indices, new_vector


cdef class Pairs:
    """One complementary pair (a, b) per finite bound: a = sign * (x[column] - bound).

    The first `below` are those of the lower bounds, whose sign is one.
    """

    def __init__(self, lower, upper):
        cdef Py_ssize_t j, columns = len(lower), above = 0
        self._lower = doubles_in(lower, columns, False)
        self._upper = doubles_in(upper, columns, False)
        for j in range(columns):
            self.below += self._lower[j] > -INFINITY
            above += self._upper[j] < INFINITY
        self.arrays = lower, upper, new_indices(self.below + above, &self._column)
        for j in range(columns):
            if self._lower[j] > -INFINITY:
                self._column[self.count] = j
                self.count += 1
        for j in range(columns):
            if self._upper[j] < INFINITY:
                self._column[self.count] = j
                self.count += 1


cdef class Point:
    """Values x, row multipliers y, and each pair's distance a and multiplier b, of any sign.

    A direction is a Point too, whose a is the change of the distance.
    """

    def __init__(self, Pairs pairs, Py_ssize_t rows, Py_ssize_t columns):
        self.pairs, self.rows, self.columns = pairs, rows, columns
        self.x, self.y = new_vector(columns, &self._x), new_vector(rows, &self._y)
        self.a, self.b = new_vector(pairs.count, &self._a), new_vector(pairs.count, &self._b)

    cpdef place(self, x, y):
        """Copies x and y, and brings a in line with them."""
        memmove(self._x, doubles_in(x, self.columns, False), self.columns * sizeof(double))
        memmove(self._y, doubles_in(y, self.rows, False), self.rows * sizeof(double))
        self._update_distances()

    cpdef move(self, Point origin, Point direction, double primal_step, double dual_step):
        """Becomes origin + step * direction; the origin may be this point."""
        with nogil:
            _step(self._x, origin._x, direction._x, primal_step, self.columns)
            _step(self._y, origin._y, direction._y, dual_step, self.rows)
            _step(self._b, origin._b, direction._b, dual_step, self.pairs.count)
            self._update_distances()

    cdef void _update_distances(self) noexcept nogil:
        cdef const int* column = self.pairs._column
        cdef Py_ssize_t k
        for k in range(self.pairs.below):
            self._a[k] = self._x[column[k]] - self.pairs._lower[column[k]]
        for k in range(self.pairs.below, self.pairs.count):
            self._a[k] = self.pairs._upper[column[k]] - self._x[column[k]]


cdef inline void _step(
    double* end, const double* origin, const double* direction, double step, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        end[k] = origin[k] + step * direction[k]
