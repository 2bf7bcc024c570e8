from libc.stdint cimport int64_t

from jsmooth_core.linalg.ordering.graph cimport Graph
from jsmooth_core.native.arena cimport Arena


cdef class EliminationTree:
    cdef Arena arena
    cdef readonly Graph graph
    cdef readonly int64_t nonzeros
    cdef readonly double flops, scattered
    cdef int* order
    cdef int* parent
    cdef int* count


cdef void postorder(int size, const int* parent, int* rank, int* scratch) noexcept nogil
