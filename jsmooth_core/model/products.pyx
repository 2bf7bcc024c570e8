"""Matrix-vector products, each with the size of the terms that were summed into it.

The residuals are summed in twice the working precision and rounded once, so that they keep their
leading digits however much cancels (Ogita, Rump and Oishi's compensated dot product).
"""

import numpy as np

from libc.math cimport fabs


def row_sums(A, const double[::1] x):
    """Ax and |A||x|."""
    cdef const int[::1] indptr = A.indptr, indices = A.indices
    cdef const double[::1] data = A.data
    totals, sizes = np.zeros(A.shape[0]), np.zeros(A.shape[0])
    cdef double[::1] total = totals, size = sizes
    cdef int j, k
    with nogil:
        for j in range(x.shape[0]):
            for k in range(indptr[j], indptr[j + 1]):
                total[indices[k]] += data[k] * x[j]
                size[indices[k]] += fabs(data[k] * x[j])
    return totals, sizes


def column_sums(A, const double[::1] y):
    """A'y and |A|'|y|."""
    cdef const int[::1] indptr = A.indptr, indices = A.indices
    cdef const double[::1] data = A.data
    totals, sizes = np.zeros(A.shape[1]), np.zeros(A.shape[1])
    cdef double[::1] total = totals, size = sizes
    cdef int j, k
    with nogil:
        for j in range(total.shape[0]):
            for k in range(indptr[j], indptr[j + 1]):
                total[j] += data[k] * y[indices[k]]
                size[j] += fabs(data[k] * y[indices[k]])
    return totals, sizes


def precise_row_sums(A, const double[::1] x):
    """Ax as the sum of a leading and a trailing part, and |A||x|."""
    cdef const int[::1] indptr = A.indptr, indices = A.indices
    cdef const double[::1] data = A.data
    parts = np.zeros(A.shape[0]), np.zeros(A.shape[0]), np.zeros(A.shape[0])
    cdef double[::1] high = parts[0], low = parts[1], size = parts[2]
    cdef int j, k
    with nogil:
        for j in range(x.shape[0]):
            if x[j] != 0:
                for k in range(indptr[j], indptr[j + 1]):
                    add_product(&high[indices[k]], &low[indices[k]], data[k], x[j])
                    size[indices[k]] += fabs(data[k] * x[j])
    return parts


def precise_reduced_costs(A, const double[::1] c, const double[::1] y):
    """c - A'y, and |c| + |A|'|y|."""
    cdef const int[::1] indptr = A.indptr, indices = A.indices
    cdef const double[::1] data = A.data
    totals, sizes = np.empty(A.shape[1]), np.empty(A.shape[1])
    cdef double[::1] total = totals, size = sizes
    cdef double high, low
    cdef int j, k
    with nogil:
        for j in range(total.shape[0]):
            high, low, size[j] = c[j], 0, fabs(c[j])
            for k in range(indptr[j], indptr[j + 1]):
                add_product(&high, &low, -data[k], y[indices[k]])
                size[j] += fabs(data[k] * y[indices[k]])
            total[j] = high + low
    return totals, sizes
