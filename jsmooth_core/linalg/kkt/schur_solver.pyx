"""Solves the Newton system through the factor of its Schur complement.

A solve folds the eliminated columns into the right-hand side, substitutes, and recovers their
unknowns.
"""

cimport cython
from libc.stdint cimport int64_t

from jsmooth_core.linalg.kkt.assembly cimport SchurComplement
from jsmooth_core.linalg.ldl.factor cimport NumericFactor
from jsmooth_core.linalg.ldl.substitution cimport Substitution
from jsmooth_core.native.helper_threads cimport Helpers, dismiss, run, start_helpers
from jsmooth_core.native.arena cimport Arena
from jsmooth_core.native.array_data cimport doubles_in
from jsmooth_core.native.interrupts cimport tick


@cython.final
cdef class SchurSolver:
    cdef Arena arena
    cdef NumericFactor numeric
    cdef SchurComplement matrix
    cdef Substitution substitution
    cdef double* unknowns  # y and the kept part of x, by pivot
    cdef int* part_start  # of each thread's share of the slots
    # The solve that is under way.
    cdef Helpers* helpers
    cdef const double* f
    cdef double* x

    def __init__(self, NumericFactor numeric):
        self.arena, self.numeric, self.matrix = Arena(), numeric, numeric.matrix
        self.unknowns = self.arena.doubles(self.matrix.size)

    def factor(self, h, delta, int threads):
        self.matrix.h = doubles_in(h, self.matrix.columns, False)
        self.matrix.delta = doubles_in(delta, self.matrix.rows, False)
        return self.numeric.compute(threads)

    def solve(self, f, g, x, y, int threads):
        cdef const double* row_rhs = doubles_in(g, self.matrix.rows, False)
        cdef double* row_unknowns = doubles_in(y, self.matrix.rows, True)
        self.f = doubles_in(f, self.matrix.columns, False)
        self.x = doubles_in(x, self.matrix.columns, True)
        self.numeric.require_finished()
        threads = max(threads, 1)
        if self.substitution is None or self.substitution.parts != threads:
            self.share_out(threads)
        self.helpers = start_helpers(threads, self.numeric.calls_blas)
        try:
            with nogil:
                self.load(row_rhs)
                self.fold_all()
                self.substitute(self.unknowns)
                run(self.helpers, recover_part, <void*>self, self.substitution.parts)
                self.export(row_unknowns)
        finally:
            dismiss(self.helpers)

    cdef int share_out(self, int parts) except -1:
        cdef Substitution substitution = Substitution(self.numeric, parts)
        cdef int* part_start = substitution.arena.filled(parts + 1, 0)
        cdef const int* start = self.matrix.start
        cdef int64_t part, slot = 0, slots = self.matrix.eliminated
        for part in range(1, parts + 1):
            while (start[slot] + 3 * slot) * parts < (start[slots] + 3 * slots) * part:
                slot += 1
            part_start[part] = slot
        self.substitution, self.part_start = substitution, part_start
        return 0

    cdef void load(self, const double* g) noexcept nogil:
        cdef const int* kept_column = self.matrix.column_at + self.matrix.eliminated
        cdef int64_t i
        for i in range(self.matrix.rows):
            self.unknowns[self.matrix.pivot_of_row[i]] = g[i]
        for i in range(self.matrix.size - self.matrix.rows):
            self.unknowns[self.matrix.pivot_of_kept[i]] = self.f[kept_column[i]]

    cdef void export(self, double* y) noexcept nogil:
        cdef const int* kept_column = self.matrix.column_at + self.matrix.eliminated
        cdef int64_t i
        for i in range(self.matrix.rows):
            y[i] = self.unknowns[self.matrix.pivot_of_row[i]]
        for i in range(self.matrix.size - self.matrix.rows):
            self.x[kept_column[i]] = self.unknowns[self.matrix.pivot_of_kept[i]]

    cdef int substitute(self, double* x) except -1 nogil:
        self.substitution.solve_by_pivot(self.helpers, x)
        return tick(self.numeric.poller, 2 * (self.numeric.symbolic.storage + self.matrix.entries))

    cdef void fold_all(self) noexcept nogil:
        """Every part but the first sums into a copy of its own, which is left zero again."""
        cdef int64_t part, k
        cdef double* copy
        run(self.helpers, fold_part, <void*>self, self.substitution.parts)
        for part in range(1, self.substitution.parts):
            copy = self.substitution.copies[part]
            for k in range(self.matrix.size):
                self.unknowns[k] += copy[k]
                copy[k] = 0.0

    cdef void fold(self, int part) noexcept nogil:
        """Add A (f / h) to the right-hand side."""
        cdef const int* start = self.matrix.start
        cdef const int* pivot = self.matrix.pivot
        cdef const double* value = self.matrix.value
        cdef double* rhs = self.substitution.copies[part] if part else self.unknowns
        cdef int64_t slot, p
        cdef double scale
        for slot in range(self.part_start[part], self.part_start[part + 1]):
            scale = self.f[self.matrix.column_at[slot]] * self.matrix.weight[slot]
            for p in range(start[slot], start[slot + 1]):
                rhs[pivot[p]] += value[p] * scale

    cdef void recover(self, int part) noexcept nogil:
        """Find x = (A'y - f) / h."""
        cdef const int* start = self.matrix.start
        cdef const int* pivot = self.matrix.pivot
        cdef const double* value = self.matrix.value
        cdef const double* y = self.unknowns
        cdef int64_t slot, j, p
        cdef double total
        for slot in range(self.part_start[part], self.part_start[part + 1]):
            total = 0.0
            for p in range(start[slot], start[slot + 1]):
                total += value[p] * y[pivot[p]]
            j = self.matrix.column_at[slot]
            self.x[j] = (total - self.f[j]) * self.matrix.weight[slot]


cdef void fold_part(void* solver, int part) noexcept nogil:
    (<SchurSolver>solver).fold(part)


cdef void recover_part(void* solver, int part) noexcept nogil:
    (<SchurSolver>solver).recover(part)
