from libc.stdint cimport int64_t

from jsmooth_core.linalg.ldl.supernodes cimport Panel, Structure, UpdateLists
from jsmooth_core.native.workspace cimport Arena


cdef class Bundles:
    cdef Arena arena
    cdef int count, columns, widest
    cdef int64_t storage
    cdef Panel* panels  # `first` indexes `slots`, and `offset` indexes `values`
    cdef int* slots
    cdef char* holds  # by slot
    cdef double* values
    cdef double* pivots  # -1 / h, in the order of `slots`
    cdef UpdateLists updates

    cdef void set_values(
        self, const int* start, const int* pivot, const double* value, int* place
    ) noexcept nogil


cdef Bundles find_bundles(Structure structure, int slots, const int* start, const int* pivot)
