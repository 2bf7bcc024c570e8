from jsmooth_core.native.arena cimport Arena


cdef struct Entry:
    double size
    int variable


cdef class Queue:
    cdef Arena arena
    cdef Entry* entries
    cdef int count

    cdef void offer(self, int variable, double size) noexcept nogil
    cdef void sort(self) noexcept nogil
