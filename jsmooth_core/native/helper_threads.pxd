ctypedef void (*Job)(void* context, int part) noexcept nogil


# The counters run on from one job to the next, so that a late helper cannot claim a stale part.
cdef struct Helpers:
    Job job
    void* context
    int first, posted, claimed, completed
    int dismissed
    int holders
    int buffers  # claimed from BLAS, for the helpers and the caller
    int generation  # of the process that started them


cdef Helpers* start_helpers(int threads, bint call_blas) except NULL
cdef bint lost_in_fork(const Helpers* helpers) noexcept nogil
cdef void post(Helpers* helpers, Job job, void* context, int parts) noexcept nogil
cdef void finish(Helpers* helpers) noexcept nogil
cdef void run(Helpers* helpers, Job job, void* context, int parts) noexcept nogil
cdef void dismiss(Helpers* helpers) noexcept
