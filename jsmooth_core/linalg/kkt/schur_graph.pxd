from libc.stdint cimport int64_t

from jsmooth_core.linalg.kkt.pattern cimport Pattern
from jsmooth_core.linalg.kkt.row_sets cimport RowSets
from jsmooth_core.linalg.ordering.graph cimport Graph
from jsmooth_core.native.interrupts cimport Poller


cdef class SchurGraph(Graph):
    cdef readonly Pattern pattern
    cdef readonly int64_t products
    cdef int* node_of_column  # -1 if it is eliminated
    cdef int64_t link_rows(
        self, int* seen, RowSets sets, bint store, Poller poller
    ) except -1 nogil
    cdef int list_neighbours(self, int i, int* seen, int* found) noexcept nogil
    cdef void link_kept_columns(self) noexcept nogil
