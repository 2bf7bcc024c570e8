"""Finds the lines and the entries of one sparse matrix among those of another, by merging."""

import numpy as np

from libc.stdint cimport int64_t


def positions_among(const int64_t[::1] whole, const int64_t[::1] some):
    """Both ascend. None if one is missing."""
    positions = np.empty(some.shape[0], np.intp)
    cdef Py_ssize_t[::1] position = positions
    cdef Py_ssize_t k, at = 0
    for k in range(some.shape[0]):
        while at < whole.shape[0] and whole[at] < some[k]:
            at += 1
        if at == whole.shape[0] or whole[at] != some[k]:
            return None
        position[k] = at
    return positions


def entry_positions(whole, part, const Py_ssize_t[::1] rows, const Py_ssize_t[::1] columns):
    """For sorted CSC patterns, given where the part's lines are. None if an entry is missing."""
    cdef const int[::1] start = part.indptr, row_of = part.indices
    cdef const int[::1] whole_start = whole.indptr, whole_row_of = whole.indices
    positions = np.empty(row_of.shape[0], np.intp)
    cdef Py_ssize_t[::1] position = positions
    cdef Py_ssize_t j, k, at, end, wanted
    for j in range(columns.shape[0]):
        at, end = whole_start[columns[j]], whole_start[columns[j] + 1]
        for k in range(start[j], start[j + 1]):
            wanted = rows[row_of[k]]
            while at < end and whole_row_of[at] < wanted:
                at += 1
            if at == end or whole_row_of[at] != wanted:
                return None
            position[k] = at
    return positions
