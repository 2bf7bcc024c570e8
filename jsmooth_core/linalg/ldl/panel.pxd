from libc.stdint cimport int64_t

from jsmooth_core.linalg.ldl.symbolic cimport Panel, Update


cdef struct PivotRule:
    double shift  # every pivot grows by this share of its magnitude
    double lost  # a pivot below this share of its magnitude has no digits left
    double replacement  # the share that it is given instead; 0 drops its row and column


# The numbers of L D L'. All but `values` are indexed by pivot.
cdef struct FactorArrays:
    double* values
    double* pivots
    double* inverses
    double* magnitudes  # of the terms that were summed into each pivot
    const double* signs
    bint indefinite
    PivotRule rule


# One thread's scratch space.
cdef struct Scratch:
    int* place  # of each pivot among the rows of the current panel
    int* index
    double* scaled
    double* chunk
    int replaced
    char[64] padding  # keeps two threads' counters off one cache line


cdef int64_t apply_update(
    double* rectangle, const Panel* target, FactorArrays* arrays, const Panel* source,
    Update update, Scratch* scratch,
) noexcept nogil
cdef void factor_columns(FactorArrays* arrays, const Panel* panel, Scratch* scratch) noexcept nogil
