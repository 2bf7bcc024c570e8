from jsmooth_core.linalg.kkt.iterative.basis cimport HeavyBasis
from jsmooth_core.linalg.kkt.iterative.conjugate_gradients cimport ScaledSystem
from jsmooth_core.linalg.kkt.iterative.flat_factor cimport FlatFactor


cdef class BasisSystem(ScaledSystem):
    cdef HeavyBasis basis
    cdef FlatFactor flat
    cdef double* scale  # by position: inverse(B D) is this diagonal times the flat factor's E
    cdef double* y

    cdef int find_unknowns(
        self, const double* v, const double* f, const double* g, double* basic, double* x, double* y
    ) except -1 nogil
