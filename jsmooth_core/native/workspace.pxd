from libc.stdint cimport int64_t


cdef class Arena:
    cdef list blocks
    cdef void* take(self, int64_t size) except NULL
    cdef int* ints(self, int64_t count) except NULL
    cdef int* filled(self, int64_t count, int value) except NULL
    cdef int64_t* offsets(self, int64_t count) except NULL
    cdef double* doubles(self, int64_t count) except NULL


cdef class Watch:
    cdef public object checkpoint
    cdef int64_t work, earlier_work  # since the last poll, and before it
    cdef int poll(self) except -1 nogil


cdef double* doubles_in(object array, int64_t length, bint writable) except? NULL
cdef int* ints_in(object array, int64_t length) except? NULL


cdef inline int tick(Watch watch, int64_t work) except -1 nogil:
    """Count work, in units of about a nanosecond, and poll once enough has been done."""
    watch.work += work
    if watch.work > 20_000_000:
        return watch.poll()
    return 0
