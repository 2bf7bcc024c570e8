from libc.stdint cimport int64_t

cdef enum:
    CHUNK = 384  # rows that BLAS computes at once, so that they are scattered from the cache


# The first columns of A diag(pivots) A', on and below the diagonal, and where they belong.
cdef struct OuterProduct:
    const double* a  # column-major, `rows` by `depth`
    const double* pivots
    int64_t stride, rows, columns, depth
    double* target  # entry (i, j) belongs in its row index[i] and column index[j]
    int64_t target_stride
    const int* index  # rising
    double* magnitudes  # by column of the target, gains the sizes of the diagonal's terms; or NULL
    double* scaled  # room for depth * max(columns, 4)
    double* chunk  # room for columns * min(rows, CHUNK)


cdef bint may_call_blas(int widest, int tallest) noexcept
cdef void subtract_outer_product(const OuterProduct* product) noexcept nogil
