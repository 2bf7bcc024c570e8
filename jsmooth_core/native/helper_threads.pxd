from jsmooth_core.native.sleeper cimport Sleeper

ctypedef void (*Job)(void* context, int part) noexcept nogil


# Seat k of a team. Seat 0 is the caller's, and the others have a thread while they are in use.
cdef struct Seat:
    Helpers* team
    int state
    Sleeper between_jobs  # the seat's thread
    Sleeper within_job  # whichever thread does part k


# A team serves one caller at a time. It is never freed, so a late helper reads nothing stale.
cdef struct Helpers:
    int threads  # that the present caller may use, itself included
    Job job
    void* context
    int parts, unclaimed, unfinished
    Seat** seats
    int seat_count
    Sleeper caller
    int buffers  # claimed from BLAS, for the helpers and the caller
    int generation  # of the process that its threads run in
    Helpers* next_idle


cdef Helpers* engage_helpers(int threads, bint call_blas) except NULL
cdef void dismiss(Helpers* helpers) noexcept
cdef bint lost_in_fork(const Helpers* helpers) noexcept nogil
cdef void post(Helpers* helpers, Job job, void* context, int parts) noexcept nogil
cdef void finish(Helpers* helpers) noexcept nogil
cdef void run(Helpers* helpers, Job job, void* context, int parts) noexcept nogil
cdef bint wait_for_flag(Helpers* helpers, int part, int* flag, int microseconds) noexcept nogil
cdef void announce_flags(Helpers* helpers) noexcept nogil
