from libc.stdint cimport uint64_t

from jsmooth_core.linalg.kkt.pattern cimport Pattern
from jsmooth_core.native.arena cimport Arena


cdef class RowSets:
    cdef Arena arena
    cdef Pattern pattern
    cdef int words  # in a set of all the rows
    cdef int* start  # of each column's words that are not zero
    cdef int* word_of
    cdef uint64_t* bits
    cdef uint64_t* joined  # zero between uses

    cdef int list_neighbours(self, int i, int* found) noexcept nogil
