from libc.stdint cimport int64_t, uint64_t

from jsmooth_core.native.arena cimport Arena


cdef class WeightedGraph:
    cdef Arena arena
    cdef readonly int size
    cdef int total  # of the node weights
    cdef int64_t* start
    cdef int* adjacent
    cdef int* edge_weight
    cdef int* weight
    cdef int* coarse_node  # what each node became when the graph was last coarsened


cdef inline int random_below(uint64_t* state, int bound) noexcept nogil:
    """A linear congruential generator: the caller owns the state, so results are repeatable."""
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return ((state[0] >> 32) * bound) >> 32
