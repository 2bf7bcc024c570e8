from libc.stdint cimport int64_t


cdef class Arena:
    cdef list allocations
    cdef void* take(self, int64_t size) except NULL
    cdef int* ints(self, int64_t count) except NULL
    cdef int* filled(self, int64_t count, int value) except NULL
    cdef int64_t* offsets(self, int64_t count) except NULL
    cdef double* doubles(self, int64_t count) except NULL
