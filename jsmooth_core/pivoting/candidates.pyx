"""The variables that may be infeasible, so that pricing need not look at all the others."""

from libc.string cimport memset


cdef class Candidates:
    def __init__(self, int size):
        self.arena = Arena()
        self.member = self.arena.ints(size)
        self.listed = <char*>memset(self.arena.take(size), 0, size)

    cdef void clear(self) noexcept nogil:
        while self.count:
            strike(self, self.count - 1)
