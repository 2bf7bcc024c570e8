"""The pattern of A, by columns and by rows. A must be in CSC form, with no duplicate entries."""

from jsmooth_core.native.array_data cimport ints_in

import numpy as np


cdef class Pattern:
    """A private copy, which later changes to A do not reach."""

    def __init__(self, A):
        self.rows, self.columns = A.shape
        self.indptr = np.array(A.indptr, dtype=np.int32)
        self.indices = np.array(A.indices, dtype=np.int32)
        self.column_start = ints_in(self.indptr, self.columns + 1)
        cdef int i, j, p, entries = self.column_start[self.columns]
        self.row_of = ints_in(self.indices, entries)
        self.arena = Arena()
        self.column_of, self.entry_of = self.arena.ints(entries), self.arena.ints(entries)
        self.row_start = self.arena.filled(self.rows + 2, 0)
        for p in range(entries):
            self.row_start[self.row_of[p] + 2] += 1
        for i in range(self.rows):
            self.row_start[i + 2] += self.row_start[i + 1]
        cdef int* cursor = self.row_start + 1
        for j in range(self.columns):
            for p in range(self.column_start[j], self.column_start[j + 1]):
                self.column_of[cursor[self.row_of[p]]] = j
                self.entry_of[cursor[self.row_of[p]]] = p
                cursor[self.row_of[p]] += 1
