from jsmooth_core.linalg.lu.triangular cimport Factors, Packed


cdef void keep(const Factors* f, Packed* packed) noexcept nogil
cdef double implied_pivot(Factors* f, const Packed* spike, const Packed* row) noexcept nogil
cdef int exchange(
    Factors* f, int position, const Packed* spike, const Packed* row, double pivot
) except -1 nogil
