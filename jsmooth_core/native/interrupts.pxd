from libc.stdint cimport int64_t


cdef class Poller:
    cdef public object checkpoint
    cdef int64_t work, earlier_work  # since the last poll, and before it
    cdef int poll(self) except -1 nogil


cdef inline bint poll_is_due(Poller poller, int64_t work) noexcept nogil:
    """Count work, in units of about a nanosecond."""
    poller.work += work
    return poller.work > 20_000_000


cdef inline int tick(Poller poller, int64_t work) except -1 nogil:
    return poller.poll() if poll_is_due(poller, work) else 0
