from libc.stdint cimport int64_t

from jsmooth_core.linalg.ldl.symbolic cimport Panel, SymbolicFactor, UpdateLists
from jsmooth_core.native.arena cimport Arena


# The term -B diag(weights) B'. B is stored in panels, as L is, and `first` indexes `weights`.
cdef struct OuterProducts:
    const Panel* panels  # NULL if there is no such term
    double* values
    double* weights
    UpdateLists updates
    int widest


cdef class SymmetricMatrix:
    cdef Arena arena
    cdef readonly SymbolicFactor symbolic
    cdef double* signs  # by pivot: 1 or -1
    cdef bint indefinite  # whether any sign is -1
    cdef OuterProducts outer

    cdef void prepare(self) noexcept nogil
    cdef int64_t fill(self, int t, const int* place, double* rectangle) noexcept nogil
