from libc.stdint cimport int64_t

from jsmooth_core.linalg.lu.marks cimport Marks
from jsmooth_core.linalg.lu.storage cimport Lines, Memory
from jsmooth_core.linalg.lu.vector cimport SparseVector


cdef struct Packed:
    int count
    int* slots
    double* values


cdef struct Factors:
    Memory* memory
    int rows, slots, most_slots
    Lines lower_columns, lower_rows, upper_columns, upper_rows  # without their diagonals
    double* inverse  # of U's diagonal; zero for a slot that an update has retired
    int* row_of  # each slot; this is also its position
    int* slot_of_row
    int* slot_of_position

    # The vector of a solve, by slots. Between solves it is zero and `marks` is empty.
    double* x
    double* pairs  # of two solves that share a sweep, side by side; zero between solves too
    int* nonzero
    int count
    double tiny  # entries up to this size are dropped
    Marks marks
    int64_t work  # not yet reported
    int64_t wear  # the work of all solves that a fresh factorization would have spared


cdef int allow_slots(Factors* f, int count) except -1 nogil
cdef void load(Factors* f, SparseVector v, const int* slot_of, double drop) noexcept nogil
cdef void forward(Factors* f, const Lines* lines, const double* inverse) noexcept nogil
cdef void backward(
    Factors* f, const Lines* lines, const double* inverse, int outputs, SparseVector v
) noexcept nogil
cdef void pair_up(Factors* f, int place) noexcept nogil
cdef void backward_in_pairs(Factors* f, double* tiny, SparseVector u, SparseVector v) noexcept nogil
