from jsmooth_core.native.arena cimport Arena
from jsmooth_core.smoothing.point cimport Point
from jsmooth_core.smoothing.regularisation cimport Regularisation
from jsmooth_core.smoothing.residuals cimport Residuals
from jsmooth_core.transform.standard_form cimport StandardForm


cdef class Leftover:
    cdef StandardForm form
    cdef Arena arena
    cdef object h
    cdef readonly object weights, residual
    cdef const double* _h
    cdef double* _weights
    cdef double* _residual
    cdef double* _row_terms
    cdef double _row_tolerance
    cdef readonly double from_rho, from_delta, from_rounding

    cpdef allow(self, Point point, Residuals residuals, double mu)
    cpdef double measure(self, f, g, Point step, Regularisation regularisation) except? -1
