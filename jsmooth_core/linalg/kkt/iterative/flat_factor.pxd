from libc.stdint cimport int64_t

from jsmooth_core.linalg.lu.factor cimport BasisFactor
from jsmooth_core.native.arena cimport Arena


# v[target] -= multiple * v[source]
cdef struct Operation:
    double multiple
    int source
    int target


cdef class FlatFactor:
    cdef Arena arena
    cdef int64_t count
    cdef Operation* operations
    cdef double* inverse  # of the pivots, by position

    cdef int take(self, BasisFactor factor) except -1
    cdef void apply(self, double* v) noexcept nogil
    cdef void apply_transposed(self, double* v) noexcept nogil
