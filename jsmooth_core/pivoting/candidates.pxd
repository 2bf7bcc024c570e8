from jsmooth_core.native.arena cimport Arena


cdef class Candidates:
    cdef Arena arena
    cdef int* member
    cdef double* merit  # of each member
    cdef int* slot  # of each variable among the members, or -1
    cdef int count

    cdef void clear(self) noexcept nogil
    cdef int best(self) noexcept nogil


cdef inline void enlist(Candidates candidates, int j, double merit) noexcept nogil:
    if candidates.slot[j] < 0:
        candidates.slot[j], candidates.member[candidates.count] = candidates.count, j
        candidates.count += 1
    candidates.merit[candidates.slot[j]] = merit


cdef inline void strike(Candidates candidates, int j) noexcept nogil:
    cdef int at = candidates.slot[j], last = candidates.count - 1
    if at >= 0:
        candidates.member[at], candidates.merit[at] = candidates.member[last], candidates.merit[last]
        candidates.slot[candidates.member[at]] = at
        candidates.slot[j], candidates.count = -1, last
