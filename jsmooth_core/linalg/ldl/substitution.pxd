from jsmooth_core.linalg.ldl.factor cimport NumericFactor
from jsmooth_core.linalg.ldl.schedule cimport Schedule
from jsmooth_core.native.helper_threads cimport Helpers
from jsmooth_core.native.arena cimport Arena


cdef class Substitution:
    cdef Arena arena
    cdef NumericFactor factor
    cdef Schedule schedule
    cdef int parts
    cdef double** copies  # a vector by pivot for each part but the first, all zero between uses
    cdef double** scratch
    cdef double* x

    cdef void solve_by_pivot(self, Helpers* helpers, double* x) noexcept nogil
    cdef void forward_tasks(self, int begin, int end, double* x, int part) noexcept nogil
    cdef void backward_tasks(self, int begin, int end, int part) noexcept nogil
    cdef void transfer(self, int begin, int end, double* source, double* target) noexcept nogil
