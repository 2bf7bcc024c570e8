from jsmooth_core.linalg.ldl.symbolic cimport Panel, SymbolicFactor
from jsmooth_core.native.arena cimport Arena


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


cdef Schedule schedule_factorization(SymbolicFactor symbolic, int threads)
cdef Schedule schedule_solves(SymbolicFactor symbolic, int threads)
cdef bint is_worth_sharing(const Panel* panel, int threads) noexcept nogil
