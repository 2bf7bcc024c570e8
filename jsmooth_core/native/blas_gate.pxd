from jsmooth_core.native.atomics cimport shared_read


cdef struct Gate:
    int closed
    int generation  # the number of forks between the first process and this one
    char[64] padding  # `closed` is read all the time, so it keeps off the counter's cache line
    int inside


cdef Gate gate

cdef void enter_gate() noexcept nogil
cdef void leave_gate() noexcept nogil
cdef void close_gate() noexcept nogil
cdef void open_gate() noexcept nogil


cdef inline void give_way() noexcept nogil:
    """For a thread that stays inside for long, to call between two calls of BLAS."""
    if shared_read(&gate.closed):
        leave_gate()
        enter_gate()
