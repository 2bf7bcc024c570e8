# Inner loops on up to four adjacent columns of a column-major array, inlined where they are used.
# Given a constant width, the loops over the columns unroll and the small arrays become registers.

from libc.stdint cimport int64_t

from jsmooth_core.native.packs cimport Pack, Pair, at, clear, lane_sum, lanes


cdef inline void subtract_dense(
    double* target, const double* a, int64_t stride, const double* w, int width, int64_t count
) noexcept nogil:
    """target[i] -= sum over k of a[i, k] w[k], in portable code."""
    if width == 4:
        subtract_columns(<Pair*>NULL, target, a, stride, w, 4, count)
    elif width == 3:
        subtract_columns(<Pair*>NULL, target, a, stride, w, 3, count)
    elif width == 2:
        subtract_columns(<Pair*>NULL, target, a, stride, w, 2, count)
    else:
        subtract_columns(<Pair*>NULL, target, a, stride, w, 1, count)


cdef inline void subtract_columns(
    Pack* kind, double* target, const double* a, int64_t stride, const double* w, int width,
    int64_t count,
) noexcept nogil:
    """The same, for a constant width."""
    cdef int64_t k, i = 0
    cdef double[4] factor
    cdef double entry
    cdef Pack entries
    for k in range(width):
        factor[k] = w[k]
    while i + lanes(kind) <= count:
        entries = at(kind, target + i)[0]
        for k in range(width):
            entries -= at(kind, a + k * stride + i)[0] * factor[k]
        at(kind, target + i)[0] = entries
        i += lanes(kind)
    while i < count:
        entry = target[i]
        for k in range(width):
            entry -= a[k * stride + i] * factor[k]
        target[i] = entry
        i += 1


cdef inline void subtract_dots(
    Pack* kind, double* target, const double* a, int64_t stride, const double* x, int width,
    int64_t count,
) noexcept nogil:
    """target[k] -= sum over i of a[i, k] x[i]. It runs upwards, as the first x are known last."""
    cdef int64_t k, i = count
    cdef Pack sums[4]
    for k in range(width):
        clear(&sums[k])
    while i & (lanes(kind) - 1):
        i -= 1
        for k in range(width):
            target[k] -= a[k * stride + i] * x[i]
    while i > 0:
        i -= lanes(kind)
        for k in range(width):
            sums[k] += at(kind, a + k * stride + i)[0] * at(kind, x + i)[0]
    for k in range(width):
        target[k] -= lane_sum(&sums[k])


cdef inline void subtract_scattered(
    double* target, const int* index, const double* a, int64_t stride, const double* w,
    int width, int64_t count,
) noexcept nogil:
    """target[index[i]] -= sum over k of a[i, k] w[k]."""
    cdef int64_t i, k
    cdef double entry
    for i in range(count):
        entry = target[index[i]]
        for k in range(width):
            entry -= a[k * stride + i] * w[k]
        target[index[i]] = entry


cdef inline void subtract_gathered(
    double* target, const int* index, const double* a, int64_t stride, const double* x,
    int width, int64_t count,
) noexcept nogil:
    """target[k] -= sum over i of a[i, k] x[index[i]]. It runs upwards too."""
    cdef int64_t k, i = count
    cdef double entry
    while i > 0:
        i -= 1
        entry = x[index[i]]
        for k in range(width):
            target[k] -= a[k * stride + i] * entry
