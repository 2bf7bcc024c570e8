from libc.stdint cimport int64_t

from jsmooth_core.linalg.lu.elimination cimport Elimination
from jsmooth_core.linalg.lu.storage cimport Memory
from jsmooth_core.linalg.lu.triangular cimport Factors, Packed
from jsmooth_core.linalg.lu.vector cimport SparseVector
from jsmooth_core.native.interrupts cimport Poller


cdef class BasisFactor:
    cdef readonly int updates  # since the last factorization
    cdef readonly int64_t nonzeros  # in L and U
    cdef public double threshold  # a pivot's least share of the largest entry in its column
    cdef public double drop  # solves drop entries up to this share of the largest one given

    cdef object arrays  # of the pool
    cdef Poller poller
    cdef Memory memory
    cdef Elimination elimination
    cdef Factors factors
    cdef Packed spike, row
    cdef bint is_ready, has_spike, broke_down
    cdef int row_position  # for which `row` is kept, or -1
    cdef int64_t fresh_work, fresh_nonzeros

    cdef int factor(
        self, const int* candidates, int count, double least_pivot, int* column_at
    ) except -1 nogil
    cdef int solve(self, SparseVector v) except -1 nogil
    cdef int solve_transposed(self, SparseVector v) except -1 nogil
    cdef int solve_entering(self, SparseVector v) except -1 nogil
    cdef int solve_entering_with(self, SparseVector v, SparseVector other) except -1 nogil
    cdef int solve_leaving(self, int position, SparseVector v) except -1 nogil
    cdef double replace(self, int position, double pivot) except? -1 nogil
    cdef bint is_worn(self) noexcept nogil
