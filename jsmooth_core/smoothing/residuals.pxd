from jsmooth_core.native.arena cimport Arena
from jsmooth_core.smoothing.point cimport Point
from jsmooth_core.transform.standard_form cimport StandardForm


cdef class Residuals:
    cdef StandardForm form
    cdef Arena arena
    cdef readonly object primal, dual
    cdef double* _primal
    cdef double* _dual
    cdef double* _row_terms
    cdef double* _column_terms
    cdef double* _clipping  # what clipping x to its bounds would add to `primal`
    cdef double* _clipped  # x within its bounds, if there is a Q
    cdef readonly double objective, objective_size, primal_error, dual_error, gap
    cdef readonly double error  # infinite if anything has overflowed
    cdef readonly double primal_norm, dual_norm

    cpdef evaluate(self, Point point)
    cdef void take_off_multipliers(self, Point point) noexcept nogil
    cpdef double farkas_quality(self, Point direction) noexcept
    cpdef double ray_quality(self, Point direction) noexcept
