# Operations on an int that threads share. A read sees all that came before the write it reads.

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
