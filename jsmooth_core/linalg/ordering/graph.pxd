from libc.stdint cimport int64_t

from jsmooth_core.native.arena cimport Arena


cdef class Graph:
    cdef Arena arena
    cdef readonly int size
    cdef readonly int64_t edges
    cdef int64_t* start  # of each node's neighbours in `adjacent`
    cdef int* adjacent
