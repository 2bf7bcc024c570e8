from jsmooth_core.linalg.kkt.iterative.pool cimport Pool
from jsmooth_core.linalg.lu.factor cimport BasisFactor
from jsmooth_core.linalg.lu.vector cimport SparseVector
from jsmooth_core.native.arena cimport Arena


cdef class HeavyBasis:
    cdef Arena arena
    cdef Pool pool
    cdef BasisFactor factor
    cdef SparseVector column, row
    cdef int* column_at  # by position
    cdef double* scale  # by column of the pool: the root of its weight
    cdef double* nonbasic_weight  # zero for the columns of the basis
    cdef double* probe
    cdef bint chosen
    cdef int rounds

    cdef int follow_weights(self) except -1
    cdef int choose_heaviest(self) except -1
    cdef int refactor(self, double least_pivot) except -1
    cdef object suspects(self)
    cdef int exchange_some(self) except -1
    cdef int find_leaving(self, int j) except -2
    cdef int exchange(self, int j, int position) except -1
