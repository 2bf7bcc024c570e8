from jsmooth_core.native.interrupts cimport Poller


cdef class Budget(Poller):
    cdef Poller outer
    cdef double limit  # on the total work

    cdef void grant(self, double work, double most) noexcept
