"""A model as the simplex method sees it: minimise c'x with [A -I] x = 0 and bounds on all of x.

The first variables are the model's columns. The others are *logicals*, one for each row, which
equal its activity and carry its bounds. Scale factors are powers of two, so scaling is exact.
"""

import numpy as np

from jsmooth_core.native.array_data cimport doubles_in, ints_in

from jsmooth_core.transform.scaling import equilibrating_factors

cdef int SCALING_PASSES = 4


cdef class ComputationalForm:
    """A variable's value in the model is `unit` times its value here."""

    def __init__(self, model, sizes):
        A = model.A
        self.rows, self.columns = A.shape
        self.size = self.rows + self.columns
        cdef int m = self.rows, n = self.columns, nonzeros = A.nnz, i, j, k
        row_factors, column_factors = equilibrating_factors(A, SCALING_PASSES)
        self.unit = np.concatenate([column_factors, 1 / row_factors])
        self.indptr = np.empty(self.size + 1, np.int32)
        self.indices, self.data = np.empty(nonzeros + m, np.int32), np.empty(nonzeros + m)
        self._unit = doubles_in(self.unit, self.size, False)
        self.column_start = ints_in(self.indptr, self.size + 1)
        self.row_index = ints_in(self.indices, nonzeros + m)
        self.entry = doubles_in(self.data, nonzeros + m, True)
        self.arena = arena = Arena()
        self.row_start, self.column_index = arena.filled(m + 2, 0), arena.ints(nonzeros)
        self.row_entry = <double*>arena.take(nonzeros * sizeof(double))
        self.cost, self.error_size = arena.doubles(self.size), arena.doubles(self.size)
        self.lower, self.upper = arena.doubles(self.size), arena.doubles(self.size)

        cdef const int* start = ints_in(A.indptr, n + 1)
        cdef const int* index = ints_in(A.indices, nonzeros)
        cdef const double* value = doubles_in(A.data, nonzeros, False)
        cdef const double* row_factor = doubles_in(row_factors, m, False)
        with nogil:
            for j in range(n):
                self.column_start[j] = start[j]
                for k in range(start[j], start[j + 1]):
                    self.row_index[k] = index[k]
                    self.entry[k] = value[k] * row_factor[index[k]] * self._unit[j]
            for i in range(m):
                self.column_start[n + i] = nonzeros + i
                self.row_index[nonzeros + i], self.entry[nonzeros + i] = i, -1
            self.column_start[self.size] = nonzeros + m
            self._transpose()
        self.load_vectors(model, sizes)

    cdef void _transpose(self) noexcept nogil:
        cdef int i, j, k, slot
        for k in range(self.column_start[self.columns]):
            self.row_start[self.row_index[k] + 2] += 1
        for i in range(self.rows):
            self.row_start[i + 2] += self.row_start[i + 1]
        for j in range(self.columns):
            for k in range(self.column_start[j], self.column_start[j + 1]):
                slot = self.row_start[self.row_index[k] + 1]
                self.row_start[self.row_index[k] + 1] += 1
                self.column_index[slot], self.row_entry[slot] = j, self.entry[k]

    def load_vectors(self, model, sizes):
        """Takes the costs and bounds of a model with the same matrix."""
        cdef int m = self.rows, n = self.columns, i, j
        row_sizes = sizes.rows(np.clip(0.0, model.row_lower, model.row_upper))
        cdef const double* c = doubles_in(model.c, n, False)
        cdef const double* lower = doubles_in(model.lower, n, False)
        cdef const double* upper = doubles_in(model.upper, n, False)
        cdef const double* size = doubles_in(sizes.columns, n, False)
        for j in range(n):
            self.cost[j], self.error_size[j] = c[j] * self._unit[j], size[j] * self._unit[j]
            self.lower[j], self.upper[j] = lower[j] / self._unit[j], upper[j] / self._unit[j]
        lower, upper = doubles_in(model.row_lower, m, False), doubles_in(model.row_upper, m, False)
        size = doubles_in(row_sizes, m, False)
        for i in range(m):
            j = n + i
            self.error_size[j] = size[i] / self._unit[j]
            self.lower[j], self.upper[j] = lower[i] / self._unit[j], upper[i] / self._unit[j]
