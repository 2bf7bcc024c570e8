cdef extern from *:
    """
    #ifdef _WIN32
    #define NOMINMAX
    #include <windows.h>
    #define shared_read(p) InterlockedOr((volatile LONG *)(p), 0)
    #define shared_write(p, v) InterlockedExchange((volatile LONG *)(p), v)
    #define shared_add(p, v) InterlockedExchangeAdd((volatile LONG *)(p), v)
    #define shared_swap(p, a, b) (InterlockedCompareExchange((volatile LONG *)(p), b, a) == (a))
    #define yield_core() SwitchToThread()
    #else
    #include <sched.h>
    #define shared_read(p) __atomic_load_n(p, __ATOMIC_ACQUIRE)
    #define shared_write(p, v) __atomic_store_n(p, v, __ATOMIC_RELEASE)
    #define shared_add(p, v) __atomic_fetch_add(p, v, __ATOMIC_ACQ_REL)
    #define shared_swap(p, a, b) __sync_bool_compare_and_swap(p, a, b)
    #define yield_core() sched_yield()
    #endif
    """
    int shared_read(int* address) noexcept nogil
    void shared_write(int* address, int value) noexcept nogil
    int shared_add(int* address, int amount) noexcept nogil  # returns the value before
    bint shared_swap(int* address, int expected, int value) noexcept nogil
    void yield_core() noexcept nogil

ctypedef void (*Job)(void* context, int part) noexcept nogil


# The counters run on from one job to the next, so that a late helper cannot claim a stale part.
cdef struct Team:
    Job job
    void* context
    int first, posted, claimed, completed
    int dismissed
    int holders


cdef Team* assemble_team(int helpers) except NULL
cdef void post(Team* team, Job job, void* context, int parts) noexcept nogil
cdef void finish(Team* team) noexcept nogil
cdef void run(Team* team, Job job, void* context, int parts) noexcept nogil
cdef void dismiss(Team* team) noexcept nogil
