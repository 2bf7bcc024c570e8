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
    # The pattern of Q. Its entries off the diagonal *link* two columns; both are NULL if none does.
    cdef const int* link_start
    cdef const int* link_of
    cdef int links
    cdef object link_arrays


cdef inline int column_length(Pattern pattern, int j) noexcept nogil:
    return pattern.column_start[j + 1] - pattern.column_start[j]


cdef inline bint is_linked(Pattern pattern, int j) noexcept nogil:
    if pattern.link_start == NULL:
        return False
    cdef int count = pattern.link_start[j + 1] - pattern.link_start[j]
    return count > 1 or count == 1 and pattern.link_of[pattern.link_start[j]] != j
