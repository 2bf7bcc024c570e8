from jsmooth_core.native.arena cimport Arena


cdef class Supernodes:
    cdef Arena arena
    cdef int count
    cdef int* of_step  # the supernode of each step of the elimination
    cdef int* width
    cdef int* below  # at least the number of rows under the diagonal block
    cdef int* parent

    cdef int merge_children(self) except -1
    cdef int merge_siblings(self, int steps) except -1
    cdef int renumber(self, int* into, int steps) except -1
