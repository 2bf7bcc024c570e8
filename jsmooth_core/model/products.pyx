"""Matrix-vector products, each with the size of the terms that were summed into it."""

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
