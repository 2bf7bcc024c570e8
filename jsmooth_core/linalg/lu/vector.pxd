cdef class SparseVector:
    cdef int size, count
    cdef double* value  # dense, and zero outside index[:count]
    cdef int* index  # no duplicates, in any order; has room for size + 1
    cdef void clear(self) noexcept nogil
