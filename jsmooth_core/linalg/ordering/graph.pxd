from libc.stdint cimport int64_t

from jsmooth_core.native.workspace cimport Arena, Watch


cdef class Pattern:
    cdef Arena arena
    cdef readonly int rows, columns
    cdef const int* column_start
    cdef const int* row_of
    cdef int* row_start
    cdef int* column_of
    cdef int* entry_of
    cdef readonly object indptr, indices


cdef class Graph:
    cdef Arena arena
    cdef readonly Pattern pattern
    cdef readonly int size
    cdef readonly int64_t edges, products
    cdef int* node_of_column
    cdef int64_t* start
    cdef int* adjacent
    cdef int64_t link_rows(self, int* seen, bint store, Watch watch) except -1 nogil
    cdef void link_kept_columns(self) noexcept nogil
