cdef int claim_buffers(int threads) except -1
cdef void release_buffers(int count) noexcept
