cdef class Pairs:
    cdef readonly int count, below
    cdef object arrays
    cdef int* _column
    cdef const double* _lower
    cdef const double* _upper


cdef class Point:
    cdef readonly Pairs pairs
    cdef readonly object x, y, a, b
    cdef Py_ssize_t rows, columns
    cdef double* _x
    cdef double* _y
    cdef double* _a
    cdef double* _b

    cpdef place(self, x, y)
    cpdef move(self, Point origin, Point direction, double primal_step, double dual_step)
    cdef void _update_distances(self) noexcept nogil


cdef inline double sign_of(Pairs pairs, Py_ssize_t k) noexcept nogil:
    return 1 if k < pairs.below else -1


cdef inline double bound_of(Pairs pairs, Py_ssize_t k) noexcept nogil:
    return pairs._lower[pairs._column[k]] if k < pairs.below else pairs._upper[pairs._column[k]]
