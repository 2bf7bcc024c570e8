"""Lets compiled loops be stopped.

A loop reports its work to `tick`, which takes the GIL and polls every few hundredths of a second.
Only the thread that Python called may tick.
"""

from cpython.exc cimport PyErr_CheckSignals


cdef class Poller:
    """Lets a loop that has released the GIL notice Ctrl-C and whatever `checkpoint` raises."""

    def __init__(self, checkpoint):
        self.checkpoint = checkpoint

    @property
    def total_work(self):
        return self.earlier_work + self.work

    cdef int poll(self) except -1 nogil:
        self.earlier_work += self.work
        self.work = 0
        with gil:
            PyErr_CheckSignals()
            if self.checkpoint is not None:
                self.checkpoint()
        return 0
