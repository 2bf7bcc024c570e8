from jsmooth_core.native.arena cimport Arena


cdef class Pattern:
    cdef Arena arena
    cdef readonly int rows, columns, entries
    cdef const int* column_start
    cdef const int* row_of
    cdef int* row_start
    cdef int* column_of
    cdef int* entry_of
    cdef object indptr, indices


cdef inline int column_length(Pattern pattern, int j) noexcept nogil:
    return pattern.column_start[j + 1] - pattern.column_start[j]
