cimport cython
from libc.stdint cimport int64_t

from jsmooth_core.linalg.ldl.matrix cimport SymmetricMatrix
from jsmooth_core.linalg.ldl.panel cimport FactorArrays, Scratch
from jsmooth_core.linalg.ldl.schedule cimport Schedule
from jsmooth_core.linalg.ldl.symbolic cimport SymbolicFactor
from jsmooth_core.native.arena cimport Arena
from jsmooth_core.native.helper_threads cimport Helpers
from jsmooth_core.native.interrupts cimport Poller


@cython.final
cdef class NumericFactor:
    cdef Arena arena
    cdef SymbolicFactor symbolic
    cdef SymmetricMatrix matrix
    cdef Poller poller
    cdef Schedule schedule
    cdef FactorArrays arrays
    cdef FactorArrays outer  # the matrix's outer products, as a source of updates
    cdef Scratch* scratches
    cdef int scratch_count
    cdef bint calls_blas, finished
    # The factorization that is under way.
    cdef Helpers* helpers
    cdef int next_task, cancelled
    cdef int* done

    cpdef int compute(self, int threads) except -1
    cdef int require_finished(self) except -1
    cdef bint attempt(self, int threads) except -1
    cdef int equip(self, int threads) except -1
    cdef int work(self, int thread) except -1 nogil
    cdef int factor_panel(self, int t, int thread) except -1 nogil
    cdef int load_panel(self, int t, int thread) except -1 nogil
    cdef int wait_for(self, int t, int thread) except -1 nogil
