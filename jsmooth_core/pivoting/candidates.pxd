from jsmooth_core.native.arena cimport Arena


cdef class Candidates:
    cdef Arena arena
    cdef int* member
    cdef char* listed
    cdef int count

    cdef void clear(self) noexcept nogil


cdef inline void enlist(Candidates candidates, int j) noexcept nogil:
    if not candidates.listed[j]:
        candidates.listed[j], candidates.member[candidates.count] = True, j
        candidates.count += 1


cdef inline void strike(Candidates candidates, int at) noexcept nogil:
    """The last member takes its place."""
    candidates.listed[candidates.member[at]] = False
    candidates.count -= 1
    candidates.member[at] = candidates.member[candidates.count]
