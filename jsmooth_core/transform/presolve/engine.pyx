"""Runs the presolve rules on a program, and replays their record on points."""

from cpython.exc cimport PyErr_CheckSignals
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memset

import numpy as np

include "state/numbers.pxi"
include "state/types.pxi"
include "state/matrix.pxi"
include "state/loading.pxi"
include "state/protection.pxi"
include "state/activity.pxi"
include "state/tape.pxi"
include "rules/row_activity.pxi"
include "rules/singleton_rows.pxi"
include "rules/fixed_columns.pxi"
include "rules/dominated_columns.pxi"
include "rules/slack_columns.pxi"
include "rules/elimination.pxi"
include "rules/substitution.pxi"
include "rules/parallel_lines.pxi"
include "rules/parallel_rows.pxi"
include "rules/parallel_columns.pxi"
include "schedule.pxi"


cdef class Reduction:
    """The arrays of the reduced program, any proof found in it, and the steps that led there.

    The offset leaves out the program's own. So do the numbers of the protected lines.
    """

    cdef readonly object c, data, indices, indptr, row_lower, row_upper, lower, upper, farkas, ray
    cdef readonly double offset
    cdef readonly object kept_rows, kept_columns, side_shifts, cost_shifts
    cdef int row_count, column_count
    cdef Tape tape

    def __cinit__(self, program, protected_rows, protected_columns, checkpoint):
        cdef State s
        memset(&s, 0, sizeof(State))
        s.tape, s.checkpoint = &self.tape, <void*>checkpoint
        self.row_count, self.column_count = program.A.shape
        checkpoint()
        try:
            load(&s, program)
            protect(&s, protected_rows, protected_columns)
            with nogil:
                apply_rules(&s)
            self.keep_what_is_left(&s)
            self.side_shifts = export_shifts(&s, ROW, protected_rows)
            self.cost_shifts = export_shifts(&s, COLUMN, protected_columns)
        finally:
            release(&s)

    def __dealloc__(self):
        free(self.tape.steps)
        free(self.tape.records)
        free(self.tape.terms)

    cdef keep_what_is_left(self, State* s):
        self.kept_rows, self.row_lower, self.row_upper = export_lines(s, ROW)
        self.kept_columns, self.lower, self.upper = export_lines(s, COLUMN)
        self.c, self.data, self.indices, self.indptr = export_columns(s, self.kept_columns)
        self.offset = s.offset
        if s.proof.found and s.proof.axis == ROW:
            self.farkas = export_proof(s)[self.kept_rows]
        elif s.proof.found:
            self.ray = export_proof(s)[self.kept_columns]

    def restore(self, x, y, bint homogeneous, unsigned char[::1] basic=None):
        """Undo every step. `homogeneous` takes costs, sides and finite bounds for zero.

        `basic` comes from `spread_basis`, and is updated in place.
        """
        full_x = spread(x, self.kept_columns, self.column_count)
        full_y = spread(y, self.kept_rows, self.row_count)
        cdef PrimalDual point = point_at(full_x, full_y, homogeneous)
        if basic is not None and basic.shape[0]:
            point.basic[COLUMN] = &basic[0]
            point.basic[ROW] = point.basic[COLUMN] + self.column_count
        point.z = <Tracked*>zeroed(self.column_count, sizeof(Tracked))
        try:
            self.price(&point)
            with nogil:
                undo_steps(&self.tape, &point)
        finally:
            free(point.z)
        return full_x, full_y

    def spread_basis(self, basic):
        """From the reduced columns and rows to all; the removed rows are basic."""
        full = np.arange(self.column_count + self.row_count) >= self.column_count
        columns = len(self.kept_columns)
        full[self.kept_columns] = basic[:columns]
        full[self.column_count + self.kept_rows] = basic[columns:]
        return full

    def reduce(self, x, y):
        """Repeat every step on a point of the original."""
        full_x, full_y = copy_of(x, self.column_count), copy_of(y, self.row_count)
        cdef PrimalDual point = point_at(full_x, full_y, False)
        with nogil:
            redo_steps(&self.tape, &point)
        return full_x[self.kept_columns], full_y[self.kept_rows]

    cdef price(self, PrimalDual* point):
        """Set the reduced costs of the columns that were kept. No step reads a protected one's."""
        cdef const double[::1] c = self.c, data = self.data
        cdef const int[::1] indices = self.indices, indptr = self.indptr
        cdef const int[::1] rows = self.kept_rows, columns = self.kept_columns
        cdef Tracked z
        cdef int j, k
        with nogil:
            for j in range(columns.shape[0]):
                z = exact(constant(point, c[j]))
                for k in range(indptr[j], indptr[j + 1]):
                    accumulate(&z, -data[k] * point.y[rows[indices[k]]])
                point.z[columns[j]] = z


cdef PrimalDual point_at(x, y, bint homogeneous):
    cdef PrimalDual point
    memset(&point, 0, sizeof(PrimalDual))
    point.x, point.y, point.homogeneous = address(x), address(y), homogeneous
    return point


cdef copy_of(values, int length):
    vector = np.array(values, dtype=np.float64)
    if vector.shape != (length,):
        raise ValueError(f"expected a vector of length {length}, not one of shape {vector.shape}")
    return vector


cdef spread(values, positions, int length):
    vector = np.zeros(length)
    vector[positions] = copy_of(values, len(positions))
    return vector


cdef double* address(double[::1] vector) noexcept:
    return &vector[0] if vector.shape[0] else NULL
