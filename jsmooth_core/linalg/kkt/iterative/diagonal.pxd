from jsmooth_core.linalg.kkt.iterative.conjugate_gradients cimport ScaledSystem


cdef class DiagonalSystem(ScaledSystem):
    cdef double* scale
    cdef int most_steps
