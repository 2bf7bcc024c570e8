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
    #define memory_fence() MemoryBarrier()
    #define spin_once() YieldProcessor()
    #define yield_core() SwitchToThread()
    #else
    #include <sched.h>
    #define shared_read(p) __atomic_load_n(p, __ATOMIC_ACQUIRE)
    #define shared_write(p, v) __atomic_store_n(p, v, __ATOMIC_RELEASE)
    #define shared_add(p, v) __atomic_fetch_add(p, v, __ATOMIC_ACQ_REL)
    #define shared_swap(p, a, b) __sync_bool_compare_and_swap(p, a, b)
    #define memory_fence() __atomic_thread_fence(__ATOMIC_SEQ_CST)
    #if defined(__x86_64__)
    #define spin_once() __builtin_ia32_pause()
    #elif defined(__aarch64__)
    #define spin_once() __asm__ volatile("isb")
    #else
    #define spin_once() ((void)0)
    #endif
    #define yield_core() sched_yield()
    #endif
    """
    int shared_read(int* address) noexcept nogil
    void shared_write(int* address, int value) noexcept nogil
    int shared_add(int* address, int amount) noexcept nogil  # returns the value before
    bint shared_swap(int* address, int expected, int value) noexcept nogil
    void memory_fence() noexcept nogil
    void spin_once() noexcept nogil  # a pause of some tens of cycles
    void yield_core() noexcept nogil
