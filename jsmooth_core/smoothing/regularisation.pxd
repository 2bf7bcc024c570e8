from jsmooth_core.smoothing.point cimport Point
from jsmooth_core.transform.standard_form cimport StandardForm


cdef class Regularisation:
    cdef StandardForm form
    cdef double _delta, _most_rho_scale
    cdef readonly object column_diagonal, row_diagonal
    cdef double* _column_diagonal
    cdef double* _row_diagonal
    cdef readonly double rho_scale, delta_scale

    cpdef apply(self, h, Point point)
    cpdef adapt(self, double from_rho, double from_delta, double from_rounding)
