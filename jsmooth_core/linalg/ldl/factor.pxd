from libc.stdint cimport int64_t

from jsmooth_core.linalg.ldl.panel cimport Bench, Numbers
from jsmooth_core.linalg.kkt.assembly cimport ReducedMatrix
from jsmooth_core.linalg.ldl.schedule cimport Schedule
from jsmooth_core.linalg.ldl.supernodes cimport Structure
from jsmooth_core.native.workspace cimport Arena, Watch


cdef class Factor:
    cdef Arena arena
    cdef Structure structure
    cdef ReducedMatrix matrix
    cdef Watch watch
    cdef Schedule schedule
    cdef Numbers numbers
    cdef Numbers bundled  # the bundles, as a source of updates
    cdef Bench* benches
    cdef int bench_count
    cdef int next_task, cancelled
    cdef int* done

    cdef int compute(self, const double* h, const double* delta, int threads) except -1
    cdef int equip(self, int threads) except -1
    cdef int work(self, int member) except -1 nogil
    cdef int factor_panel(self, int t, int member) except -1 nogil
    cdef int assemble(self, int t, int member) except -1 nogil
    cdef int wait_for(self, int t, int member) except -1 nogil
