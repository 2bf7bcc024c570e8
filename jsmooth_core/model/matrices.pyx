"""Builds a `Matrix` without SciPy's checks and conversions, which cost more than a small re-solve."""

import numpy as np
import scipy.sparse as sp

from libc.math cimport INFINITY, fabs

from jsmooth_core.native.array_data cimport doubles_in, ints_in

cdef dict EMPTY = dict(vars(sp.csc_array((0, 0))))
cdef object FLOAT = np.dtype(np.float64), INT = np.dtype(np.int32)


def assembled(data, indices, indptr, int rows):
    """Around arrays that are already as `Matrix` describes."""
    shape = rows, len(indptr) - 1
    if "_shape" not in EMPTY:  # SciPy has changed its insides
        return sp.csc_array((data, indices, indptr), shape=shape)
    matrix = object.__new__(sp.csc_array)
    vars(matrix).update(EMPTY, _shape=shape, data=data, indices=indices, indptr=indptr)
    return matrix


def copy_if_canonical(values):
    """A private copy of a valid CSC matrix that needs at most sorting; None for anything else."""
    if not isinstance(values, (sp.csc_array, sp.csc_matrix)) or values.data.dtype != FLOAT:
        return None
    cdef long long rows, columns, count = values.data.size
    rows, columns = values.shape
    if (values.indptr.size, values.indices.size) != (columns + 1, count):
        return None
    indices, indptr = _narrowed(values.indices), _narrowed(values.indptr)
    if indices is None or indptr is None or rows + columns + count >= 2**31:
        return None
    matrix = assembled(values.data.flatten(), indices, indptr, rows)
    cdef Form form = _form_of(matrix)
    if form == UNSORTED:
        matrix.sort_indices()
        form = _form_of(matrix)
    return matrix if form == CANONICAL else None


cdef _narrowed(indices):
    """A copy as int32, or None if that would change it."""
    if indices.dtype == INT:
        return indices.flatten()
    if indices.dtype.kind != "i":
        return None
    narrow = indices.astype(INT).ravel()
    return narrow if (narrow == indices.ravel()).all() else None


cdef enum Form:
    CANONICAL, UNSORTED, OTHER


cdef Form _form_of(matrix) except *:
    cdef int rows = matrix.shape[0], columns = matrix.shape[1], count = len(matrix.data), j, k
    cdef const double* entry = doubles_in(matrix.data, count, False)
    cdef const int* row = ints_in(matrix.indices, count)
    cdef const int* start = ints_in(matrix.indptr, columns + 1)
    cdef bint ascending = True
    if start[0] != 0 or start[columns] != count:
        return OTHER
    for j in range(columns):
        if not start[j] <= start[j + 1] <= count:
            return OTHER
        for k in range(start[j], start[j + 1]):
            if not (0 <= row[k] < rows and 0 < fabs(entry[k]) < INFINITY):
                return OTHER
            ascending &= k == start[j] or row[k - 1] < row[k]
    return CANONICAL if ascending else UNSORTED


def stacked(top, bottom):
    cdef int above = top.shape[0], columns = top.shape[1], j, k, at = 0
    cdef int counts[2]
    cdef const int* start[2]
    cdef const int* row[2]
    cdef const double* entry[2]
    cdef int part
    for part, matrix in enumerate((top, bottom)):
        start[part] = ints_in(matrix.indptr, columns + 1)
        counts[part] = start[part][columns]
        row[part] = ints_in(matrix.indices, counts[part])
        entry[part] = doubles_in(matrix.data, counts[part], False)
    data, indices = np.empty(counts[0] + counts[1]), np.empty(counts[0] + counts[1], np.int32)
    cdef double* new_entry = doubles_in(data, len(data), True)
    cdef int* new_row = ints_in(indices, len(data))
    for j in range(columns):
        for part in range(2):
            for k in range(start[part][j], start[part][j + 1]):
                new_row[at], new_entry[at] = row[part][k] + part * above, entry[part][k]
                at += 1
    return assembled(data, indices, top.indptr + bottom.indptr, above + bottom.shape[0])


def side_by_side(left, right):
    return assembled(
        np.concatenate([left.data, right.data]),
        np.concatenate([left.indices, right.indices]),
        np.concatenate([left.indptr, right.indptr[1:] + left.indptr[len(left.indptr) - 1]]),
        left.shape[0],
    )


def with_unit_columns(A, rows, entries):
    """A, followed by one column for each of the rows, with its entry in that row."""
    indptr = np.arange(len(rows) + 1, dtype=np.int32)
    return side_by_side(A, assembled(entries, rows.astype(np.int32), indptr, A.shape[0]))
