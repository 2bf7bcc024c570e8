from jsmooth_core.linalg.ldl.factor cimport Factor
from jsmooth_core.linalg.ldl.schedule cimport Schedule
from jsmooth_core.native.helper_threads cimport Team
from jsmooth_core.native.workspace cimport Arena


cdef class Substitution:
    cdef Arena arena
    cdef Factor factor
    cdef Schedule schedule
    cdef int parts
    cdef double** copies  # a vector by pivot for each part but the first, all zero between uses
    cdef double** scratch
    cdef double* x

    cdef void solve(self, Team* team, double* x) noexcept nogil
    cdef void forward_tasks(self, int begin, int end, double* x, int part) noexcept nogil
    cdef void backward_tasks(self, int begin, int end, int part) noexcept nogil
    cdef void transfer(self, int begin, int end, double* source, double* target) noexcept nogil
