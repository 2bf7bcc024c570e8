from jsmooth_core.linalg.ldl.supernodes cimport Structure
from jsmooth_core.native.workspace cimport Arena


# The panels [begin, end).
cdef struct Task:
    int begin
    int end
    double work


cdef class Schedule:
    cdef Arena arena
    cdef Task* tasks
    cdef int independent  # tasks [0, independent) are whole subtrees
    cdef int count
    cdef int* part_start  # of each thread's share of the independent tasks, for solves


cdef Schedule schedule_factorization(Structure structure, int threads)
cdef Schedule schedule_solves(Structure structure, int threads)
