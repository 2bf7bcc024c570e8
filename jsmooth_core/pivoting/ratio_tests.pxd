from jsmooth_core.native.arena cimport Arena
from jsmooth_core.pivoting.tableau cimport Tableau


cdef struct Block:
    int index  # a position in the primal test, a variable in the dual test, or NONE
    double length  # of the step, never negative


cdef struct Breakpoint:
    double ratio
    double rate
    int variable


cdef Block primal_ratio_test(Tableau t, double direction, double reach) noexcept nogil


cdef class DualRatioTest:
    cdef Tableau t
    cdef Arena arena
    cdef Breakpoint* points
    cdef int* flips
    cdef int flip_count

    cdef Block run(self, double direction, double reach, double slope) noexcept nogil
    cdef int _gather(self, double direction, double reach, double slope) noexcept nogil
