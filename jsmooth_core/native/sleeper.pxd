# Lets one thread wait for a shared int to change: it spins briefly, and then sleeps on a lock.

from jsmooth_core.native.atomics cimport (
    memory_fence,
    shared_read,
    shared_swap,
    shared_write,
    spin_once,
)

cdef extern from "pythread.h" nogil:
    ctypedef void* PyThread_type_lock
    PyThread_type_lock PyThread_allocate_lock()
    int PyThread_acquire_lock(PyThread_type_lock lock, int wait)
    int PyThread_acquire_lock_timed(PyThread_type_lock lock, long long microseconds, int signals)
    void PyThread_release_lock(PyThread_type_lock lock)
    int PY_LOCK_ACQUIRED

cdef enum:
    # At most about 0.3 ms. Waking a core that has gone idle can take as long in a virtual machine.
    SPINS = 4000


cdef struct Sleeper:
    int asleep
    PyThread_type_lock lock  # held, except from a call of `wake` until the thread has woken


cdef inline bint equip_sleeper(Sleeper* sleeper) noexcept nogil:
    """Return whether it has a lock now. It must have been zero at first, and is never freed."""
    if sleeper.lock == NULL:
        sleeper.lock = PyThread_allocate_lock()
        if sleeper.lock != NULL:
            PyThread_acquire_lock(sleeper.lock, True)
    return sleeper.lock != NULL


cdef inline bint wait_while(
    Sleeper* sleeper, int* watched, int value, long long microseconds
) noexcept nogil:
    """Return False if the time ran out. It may also return early, with the value unchanged."""
    for _ in range(SPINS):
        if shared_read(watched) != value:
            return True
        spin_once()
    shared_write(&sleeper.asleep, True)
    memory_fence()  # with that in `wake`: of two threads that cross, at least one sees the other
    cdef bint changed = shared_read(watched) != value
    if not changed:
        if PyThread_acquire_lock_timed(sleeper.lock, microseconds, False) == PY_LOCK_ACQUIRED:
            return True
    if shared_swap(&sleeper.asleep, True, False):
        return changed
    PyThread_acquire_lock(sleeper.lock, True)  # which another thread is just releasing
    return True


cdef inline void wake(Sleeper* sleeper) noexcept nogil:
    """To be called after the watched int has been changed."""
    memory_fence()
    if shared_read(&sleeper.asleep) and shared_swap(&sleeper.asleep, True, False):
        PyThread_release_lock(sleeper.lock)
