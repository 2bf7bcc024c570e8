from jsmooth_core.linalg.lu.elimination cimport Elimination
from jsmooth_core.native.interrupts cimport Poller


cdef int eliminate_dense(Elimination* e, Poller poller) except -1 nogil
