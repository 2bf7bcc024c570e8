from jsmooth_core.native.arena cimport Arena


cdef class Pattern:
    cdef Arena arena
    cdef readonly int rows, columns
    cdef const int* column_start
    cdef const int* row_of
    cdef int* row_start
    cdef int* column_of
    cdef int* entry_of
    cdef readonly object indptr, indices
