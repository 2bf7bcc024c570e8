"""Row and column factors that bring the entries of a sparse matrix near one."""

import numpy as np

from libc.math cimport fabs, ldexp, log2, rint

from jsmooth_core.native.arena cimport Arena
from jsmooth_core.native.array_data cimport doubles_in, ints_in

cdef double NONE = -1e300
# Factors stay within 2**±LARGEST_EXPONENT, so that products of scaled data cannot overflow.
cdef double LARGEST_EXPONENT = 200


cpdef double power_of_two(double exponent) noexcept nogil:
    """The nearest one that is not too large or small for a factor."""
    return ldexp(1, <int>rint(min(max(exponent, -LARGEST_EXPONENT), LARGEST_EXPONENT)))


def equilibrating_factors(A, int geometric_passes):
    """Powers of two, for the rows and for the columns.

    Geometric passes undo the units that the model was written in; then the largest entry of
    every row and column is brought towards one (Ruiz). Both work on base-2 logarithms.
    """
    cdef int rows = A.shape[0], columns = A.shape[1], i, j, k, _
    cdef const int* indptr = ints_in(A.indptr, columns + 1)
    cdef const int* indices = ints_in(A.indices, indptr[columns])
    cdef const double* data = doubles_in(A.data, indptr[columns], False)
    factors = np.zeros(rows), np.zeros(columns)
    cdef double* row = doubles_in(factors[0], rows, True)
    cdef double* column = doubles_in(factors[1], columns, True)
    cdef Arena arena = Arena()
    cdef double* gathered = arena.doubles(rows)
    cdef double* count = arena.doubles(rows)
    cdef float* size = <float*>arena.take(indptr[columns] * sizeof(float))
    cdef double total, entry
    with nogil:
        for k in range(indptr[columns]):
            size[k] = 0 if fabs(data[k]) == 1 else log2(fabs(data[k]))
            count[indices[k]] += 1
            gathered[indices[k]] += size[k]
        for _ in range(geometric_passes):
            for i in range(rows):
                row[i] = -gathered[i] / max(count[i], 1)
                gathered[i] = 0
            for j in range(columns):
                total = 0
                for k in range(indptr[j], indptr[j + 1]):
                    total += size[k] + row[indices[k]]
                column[j] = -total / max(indptr[j + 1] - indptr[j], 1)
                for k in range(indptr[j], indptr[j + 1]):
                    gathered[indices[k]] += size[k] + column[j]
        for _ in range(2):
            for i in range(rows):
                gathered[i] = NONE
            for j in range(columns):
                total = NONE
                for k in range(indptr[j], indptr[j + 1]):
                    i = indices[k]
                    entry = size[k] + row[i] + column[j]
                    total = max(total, entry)
                    gathered[i] = max(gathered[i], entry)
                if total > NONE:
                    column[j] -= total / 2
            for i in range(rows):
                if gathered[i] > NONE:
                    row[i] -= gathered[i] / 2
        for i in range(rows):
            row[i] = power_of_two(row[i])
        for j in range(columns):
            column[j] = power_of_two(column[j])
    return factors


def scaled_entries(A, row_factors, column_factors):
    cdef int columns = A.shape[1], j, k
    cdef const int* indptr = ints_in(A.indptr, columns + 1)
    cdef const int* indices = ints_in(A.indices, indptr[columns])
    cdef const double* data = doubles_in(A.data, indptr[columns], False)
    cdef const double* row = doubles_in(row_factors, A.shape[0], False)
    cdef const double* column = doubles_in(column_factors, columns, False)
    entries = np.empty(indptr[columns])
    cdef double* scaled = doubles_in(entries, indptr[columns], True)
    with nogil:
        for j in range(columns):
            for k in range(indptr[j], indptr[j + 1]):
                scaled[k] = data[k] * row[indices[k]] * column[j]
    return entries
