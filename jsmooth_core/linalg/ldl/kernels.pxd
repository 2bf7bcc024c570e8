# Inner loops on up to four adjacent columns of a column-major array, inlined where they are used.
# A pointer to a column is formed only if the column exists.

from libc.stdint cimport int64_t
from scipy.linalg.cython_blas cimport dgemm


cdef inline void subtract_dense(
    double* target, const double* a, int64_t stride, const double* w, int width, int count
) noexcept nogil:
    """target[i] -= sum over k of a[i, k] w[k]."""
    cdef int64_t i
    cdef double w0 = w[0], w1, w2, w3
    cdef const double* b
    cdef const double* c
    cdef const double* d
    if width == 1:
        for i in range(count):
            target[i] -= a[i] * w0
    elif width == 2:
        b, w1 = a + stride, w[1]
        for i in range(count):
            target[i] -= a[i] * w0 + b[i] * w1
    elif width == 3:
        b, c, w1, w2 = a + stride, a + 2 * stride, w[1], w[2]
        for i in range(count):
            target[i] -= a[i] * w0 + b[i] * w1 + c[i] * w2
    else:
        b, c, d, w1, w2, w3 = a + stride, a + 2 * stride, a + 3 * stride, w[1], w[2], w[3]
        for i in range(count):
            target[i] -= (a[i] * w0 + b[i] * w1) + (c[i] * w2 + d[i] * w3)


cdef inline void subtract_scattered(
    double* target, const int* index, const double* a, int64_t stride, const double* w,
    int width, int count,
) noexcept nogil:
    """target[index[i]] -= sum over k of a[i, k] w[k]."""
    cdef int64_t i
    cdef double w0 = w[0], w1, w2, w3
    cdef const double* b
    cdef const double* c
    cdef const double* d
    if width == 1:
        for i in range(count):
            target[index[i]] -= a[i] * w0
    elif width == 2:
        b, w1 = a + stride, w[1]
        for i in range(count):
            target[index[i]] -= a[i] * w0 + b[i] * w1
    elif width == 3:
        b, c, w1, w2 = a + stride, a + 2 * stride, w[1], w[2]
        for i in range(count):
            target[index[i]] -= a[i] * w0 + b[i] * w1 + c[i] * w2
    else:
        b, c, d, w1, w2, w3 = a + stride, a + 2 * stride, a + 3 * stride, w[1], w[2], w[3]
        for i in range(count):
            target[index[i]] -= (a[i] * w0 + b[i] * w1) + (c[i] * w2 + d[i] * w3)


cdef inline void subtract_gathered(
    double* target, const int* index, const double* a, int64_t stride, const double* x,
    int width, int count,
) noexcept nogil:
    """target[k] -= sum over i of a[i, k] x[index[i]]."""
    cdef int64_t i
    cdef double v, s0 = 0, s1 = 0, s2 = 0, s3 = 0
    cdef const double* b
    cdef const double* c
    cdef const double* d
    if width == 1:
        for i in range(count):
            s0 += a[i] * x[index[i]]
    elif width == 2:
        b = a + stride
        for i in range(count):
            v = x[index[i]]
            s0, s1 = s0 + a[i] * v, s1 + b[i] * v
        target[1] -= s1
    elif width == 3:
        b, c = a + stride, a + 2 * stride
        for i in range(count):
            v = x[index[i]]
            s0, s1, s2 = s0 + a[i] * v, s1 + b[i] * v, s2 + c[i] * v
        target[1] -= s1
        target[2] -= s2
    else:
        b, c, d = a + stride, a + 2 * stride, a + 3 * stride
        for i in range(count):
            v = x[index[i]]
            s0, s1, s2, s3 = s0 + a[i] * v, s1 + b[i] * v, s2 + c[i] * v, s3 + d[i] * v
        target[1] -= s1
        target[2] -= s2
        target[3] -= s3
    target[0] -= s0


cdef inline void subtract_product(
    double* target, int target_stride, double keep, const double* a, int stride,
    const double* b, int rows, int columns, int depth,
) noexcept nogil:
    """target = keep * target - a b', where b is packed."""
    cdef double minus_one = -1.0
    dgemm(
        "N", "T", &rows, &columns, &depth, &minus_one, <double*>a, &stride, <double*>b, &columns,
        &keep, target, &target_stride,
    )
