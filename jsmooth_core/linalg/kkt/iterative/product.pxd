from jsmooth_core.linalg.kkt.iterative.pool cimport Pool
from jsmooth_core.native.arena cimport Arena


cdef class WeightedProduct:
    cdef Arena arena
    cdef Pool pool
    cdef int* by_length  # the pool's columns
    cdef double* diagonal  # what the columns of one entry add up to
    # The others, times the roots of their weights.
    cdef int count
    cdef int* start
    cdef int* row_of
    cdef double* value

    cdef void weigh(self, const double* weight, const double* row_scale) noexcept nogil
    cdef int multiply(self, const double* y, double* product) except -1 nogil
