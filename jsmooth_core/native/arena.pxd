from libc.stdint cimport int64_t


cdef class Arena:
    cdef list large
    cdef void** small
    cdef int small_count, small_room
    cdef char* shared
    cdef int64_t shared_used

    cdef void* take_shared(self, int64_t size) noexcept
    cdef void* take_small(self, int64_t size) noexcept
    cdef void* take(self, int64_t size) except NULL
    cdef int* ints(self, int64_t count) except NULL
    cdef int* filled(self, int64_t count, int value) except NULL
    cdef int64_t* offsets(self, int64_t count) except NULL
    cdef double* doubles(self, int64_t count) except NULL
