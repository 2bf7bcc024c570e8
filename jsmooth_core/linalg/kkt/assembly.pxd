from libc.stdint cimport int64_t

from jsmooth_core.linalg.kkt.dense_blocks cimport Bundles
from jsmooth_core.linalg.ldl.supernodes cimport Structure
from jsmooth_core.native.workspace cimport Arena


# An entry of A, filed under the pivot whose column of the reduced matrix it contributes to.
cdef struct Term:
    int entry
    int slot

# A ready-made contribution: block[place] += value * weight[slot].
cdef struct Product:
    double value
    unsigned int place
    int slot


cdef class ReducedMatrix:
    cdef Arena arena
    cdef Structure structure
    cdef Bundles bundles
    cdef int rows, columns, size, eliminated, entries
    cdef int* pivot_of_row
    # A by slots: the eliminated columns, then the kept ones. Rows are pivots, in rising order.
    cdef int* column_at
    cdef int* pivot_of_slot
    cdef int* start
    cdef int* pivot
    cdef int* origin
    cdef double* value
    # term_start[2k] begins pivot k's long terms, and term_start[2k + 1] those made into products.
    cdef int* term_start
    cdef Term* terms
    cdef int64_t* product_start  # by panel
    cdef Product* products
    cdef double* weight  # by slot: 1 / h if eliminated, else 1
    cdef double* diagonal  # by pivot: delta or -h
    cdef double* reduced_diagonal
    cdef double* sign  # by pivot

    cdef void set_diagonal(self, const double* h, const double* delta) noexcept nogil
    cdef int64_t assemble(self, int t, const int* place, double* block) noexcept nogil
