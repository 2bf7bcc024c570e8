cimport cython

from jsmooth_core.linalg.ldl.factor cimport NumericFactor
from jsmooth_core.linalg.ldl.schedule cimport Schedule
from jsmooth_core.linalg.ldl.symbolic cimport Panel
from jsmooth_core.linalg.ldl.triangular cimport Sweep
from jsmooth_core.native.arena cimport Arena
from jsmooth_core.native.helper_threads cimport Helpers


@cython.final
cdef class Substitution:
    cdef Arena arena
    cdef NumericFactor factor
    cdef Schedule schedule
    cdef int parts
    cdef double** copies  # a vector by pivot for each part but the first, all zero between uses
    cdef double** scratch
    # The solve that is under way.
    cdef double* x
    cdef const Panel* shared

    cdef void solve_by_pivot(self, Helpers* helpers, double* x) noexcept nogil
    cdef Sweep sweep(self, double* x, int part) noexcept nogil
    cdef void forward_tasks(self, int begin, int end, double* x, int part) noexcept nogil
    cdef void backward_tasks(self, int begin, int end, int part) noexcept nogil
    cdef void solve_top(self, Helpers* helpers) noexcept nogil
    cdef void transfer(self, int begin, int end, double* source, double* target) noexcept nogil
