from jsmooth_core.linalg.lu.elimination cimport Elimination
from jsmooth_core.native.interrupts cimport Poller


cdef int queue_candidates(Elimination* e) noexcept nogil
cdef int admit(Elimination* e, int wanted, bint screen, Poller poller) except -1 nogil
