from libc.stdint cimport int64_t

from jsmooth_core.linalg.kkt.schur_graph cimport SchurGraph
from jsmooth_core.linalg.ordering.elimination_tree cimport EliminationTree
from jsmooth_core.native.interrupts cimport Poller


cdef class Plan:
    cdef readonly SchurGraph graph
    cdef readonly EliminationTree tree
    cdef readonly str description
    cdef readonly int64_t effort  # the work that the ordering took, as the poller counts it
    cdef readonly double fill_cost  # the part of a factorization that depends on the ordering
    cdef readonly double factor_cost, solve_cost
    cdef readonly double cost  # of an iteration


cpdef Plan greedy_plan(SchurGraph graph, Poller poller)
cdef double dense_cost(double size) noexcept
