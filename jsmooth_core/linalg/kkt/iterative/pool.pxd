from jsmooth_core.native.interrupts cimport Poller


cdef class Pool:
    cdef object indptr, indices, data, weights
    cdef Poller poller
    cdef int rows, columns, size  # `columns` are those of A, and `size` counts the unit ones too
    cdef const int* start
    cdef const int* row_of
    cdef double* value
    cdef double* weight

    cdef int set_values(self, values) except -1
    cdef int set_weights(self, h, delta) except -1
    cdef double product_work(self) noexcept nogil
    cdef int add_product(
        self, const double* weight, const double* y, const double* f, double* total, double* x
    ) except -1 nogil


cdef inline double column_dot(Pool pool, Py_ssize_t j, const double* y) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t p
    for p in range(pool.start[j], pool.start[j + 1]):
        total += pool.value[p] * y[pool.row_of[p]]
    return total
