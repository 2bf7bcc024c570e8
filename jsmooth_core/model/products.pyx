"""Matrix-vector products, each with the size of the terms that were summed into it."""

from libc.math cimport fabs

from jsmooth_core.model.columns cimport Columns, columns_of
from jsmooth_core.native.array_data cimport doubles_in, new_vector


def row_sums(matrix, vector):
    """Ax and |A||x|."""
    cdef Py_ssize_t j, k, rows, columns
    rows, columns = matrix.shape
    cdef Columns A = columns_of(matrix, columns)
    cdef const double* x = doubles_in(vector, columns, False)
    cdef double* total
    cdef double* size
    both = new_vector(rows, &total), new_vector(rows, &size)
    with nogil:
        for j in range(columns):
            for k in range(A.start[j], A.start[j + 1]):
                total[A.row[k]] += A.entry[k] * x[j]
                size[A.row[k]] += fabs(A.entry[k] * x[j])
    return both


def column_sums(matrix, vector):
    """A'y and |A|'|y|."""
    cdef Py_ssize_t j, k, rows, columns
    rows, columns = matrix.shape
    cdef Columns A = columns_of(matrix, columns)
    cdef const double* y = doubles_in(vector, rows, False)
    cdef double* total
    cdef double* size
    both = new_vector(columns, &total), new_vector(columns, &size)
    with nogil:
        for j in range(columns):
            for k in range(A.start[j], A.start[j + 1]):
                total[j] += A.entry[k] * y[A.row[k]]
                size[j] += fabs(A.entry[k] * y[A.row[k]])
    return both
