from libc.stdint cimport int64_t

from jsmooth_core.linalg.ldl.symbolic cimport Panel, SymbolicFactor, UpdateLists
from jsmooth_core.native.arena cimport Arena


cdef class DenseBlocks:
    cdef Arena arena
    cdef int count, columns, widest
    cdef int64_t storage
    cdef Panel* panels  # `first` indexes `slots`, and `offset` indexes `values`
    cdef int* slots
    cdef char* holds  # by slot
    cdef double* values
    cdef double* weights  # -1 / h, in the order of `slots`
    cdef UpdateLists updates

    cdef void set_values(
        self, const int* start, const int* pivot, const double* value, int* place
    ) noexcept nogil


cdef DenseBlocks find_dense_blocks(
    SymbolicFactor symbolic, int slots, const int* start, const int* pivot
)
