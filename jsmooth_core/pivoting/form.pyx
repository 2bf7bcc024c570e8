"""A model as the simplex method sees it: minimise c'x with [A -I] x = 0 and bounds on all of x.

The first variables are the model's columns. The others are *logicals*, one for each row, which
equal its activity and carry its bounds. Scale factors are powers of two, so scaling is exact.
"""

import numpy as np

from libc.math cimport fabs

from jsmooth_core.model.view cimport ModelView, view_of
from jsmooth_core.native.array_data cimport doubles_in, ints_in
from jsmooth_core.verify.sizes cimport Sizes

from jsmooth_core.transform.equilibration import equilibrating_factors

cdef int SCALING_PASSES = 4
# A line whose entries are all below this is held to its own scale, as in the smoothing method.
cdef double SMALL_ENTRY = 1e-3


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
        self.largest = arena.doubles(self.size)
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
                    self.largest[j] = max(self.largest[j], fabs(value[k]))
                    self.largest[n + index[k]] = max(self.largest[n + index[k]], fabs(value[k]))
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

    def load_vectors(self, model, Sizes sizes):
        """Takes the costs and bounds of a model with the same matrix."""
        cdef ModelView view = view_of(model)
        cdef double lower, upper, scale
        cdef int i, j
        if (view.rows, view.columns) != (self.rows, self.columns):
            raise ValueError("the model has another shape")
        for j in range(self.size):
            i, scale = j - self.columns, 1 / self._unit[j]
            if i < 0:
                lower, upper = view.lower[j], view.upper[j]
                self.cost[j] = view.c[j] * self._unit[j]
                self.error_size[j] = sizes.of_column(j, view.c[j]) * self._unit[j]
            else:
                lower, upper = view.row_lower[i], view.row_upper[i]
                self.error_size[j] = sizes.of_row(i, min(max(0, lower), upper)) * scale
            self.error_size[j] *= min(self.largest[j] / SMALL_ENTRY, 1) or 1
            self.lower[j], self.upper[j] = lower * scale, upper * scale
