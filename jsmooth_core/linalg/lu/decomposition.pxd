from jsmooth_core.linalg.lu.elimination cimport Elimination
from jsmooth_core.linalg.lu.triangular cimport Factors
from jsmooth_core.native.interrupts cimport Poller


cdef int decompose(Elimination* e, Factors* f, Poller poller) except -1 nogil
