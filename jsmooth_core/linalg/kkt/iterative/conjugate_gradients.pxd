from jsmooth_core.linalg.kkt.iterative.pool cimport Pool
from jsmooth_core.linalg.kkt.iterative.product cimport WeightedProduct
from jsmooth_core.native.arena cimport Arena


cdef class ScaledSystem:
    cdef Arena arena
    cdef Pool pool
    cdef WeightedProduct weighted
    cdef double* solution
    cdef double* residual
    cdef double* direction
    cdef double* product

    cdef int prepare(self) except -1
    cdef int multiply(self, const double* v, double* product) except -1 nogil
    cdef int solve(self, const double* f, const double* g, double* x, double* y) except -1 nogil
    cdef int iterate(self, double reduction, double accuracy, int most_steps) except -1 nogil
