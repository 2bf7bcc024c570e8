"""Solves the Newton system through the factor of its Schur complement, and refines the answer.

A solve folds the eliminated columns into the right-hand side, substitutes, and recovers their
unknowns. Refinement repeats that on the residual of the whole system, in working precision.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from jsmooth_core.linalg.kkt.assembly cimport SchurComplement
from jsmooth_core.linalg.ldl.factor cimport NumericFactor
from jsmooth_core.linalg.ldl.substitution cimport Substitution
from jsmooth_core.native.helper_threads cimport Helpers, Job, dismiss, run, start_helpers
from jsmooth_core.native.arena cimport Arena
from jsmooth_core.native.array_data cimport doubles_in
from jsmooth_core.native.interrupts cimport tick

# Refinement goes on while each step leaves at most this share of the residual.
cdef double PROGRESS = 0.5


@cython.final
cdef class RefinedSolver:
    cdef Arena arena
    cdef NumericFactor numeric
    cdef SchurComplement matrix
    cdef Substitution substitution
    # By pivot: y and the kept part of x, and the residual of their equations.
    cdef double* unknowns
    cdef double* residual
    cdef double* correction
    cdef double* trial  # the correction to the eliminated part of x, by slot
    cdef int* part_start  # of each thread's share of the slots
    # The solve that is under way.
    cdef Helpers* helpers
    cdef const double* f
    cdef double* x
    cdef double* sums  # where a sweep over the columns adds up its rows, if anywhere

    def __init__(self, NumericFactor numeric):
        self.arena, self.numeric, self.matrix = Arena(), numeric, numeric.matrix
        self.unknowns = self.arena.doubles(self.matrix.size)
        self.residual = self.arena.doubles(self.matrix.size)
        self.correction = self.arena.doubles(self.matrix.size)
        self.trial = self.arena.doubles(self.matrix.eliminated)

    def factor(self, h, delta, int threads):
        self.matrix.h = doubles_in(h, self.matrix.columns, False)
        self.matrix.delta = doubles_in(delta, self.matrix.rows, False)
        return self.numeric.compute(threads)

    def solve(self, f, g, x, y, int threads, tolerance, int max_steps):
        """Return the largest residual. With no tolerance it is not computed, and 0 is returned."""
        cdef const double* row_rhs = doubles_in(g, self.matrix.rows, False)
        cdef double* row_unknowns = doubles_in(y, self.matrix.rows, True)
        self.f = doubles_in(f, self.matrix.columns, False)
        self.x = doubles_in(x, self.matrix.columns, True)
        self.numeric.require_finished()
        cdef bint refining = tolerance is not None
        cdef double target = tolerance if refining else 0.0, error = 0.0
        threads = max(threads, 1)
        if self.substitution is None or self.substitution.parts != threads:
            self.share_out(threads)
        self.helpers = start_helpers(threads, self.numeric.calls_blas)
        try:
            with nogil:
                self.load(row_rhs, refining)
                self.sweep(fold_part, self.unknowns)
                self.substitute(self.unknowns)
                self.sweep(recover_part, self.residual if refining else NULL)
                if refining:
                    error = self.refine(target, max_steps)
                self.export(row_unknowns)
        finally:
            dismiss(self.helpers)
        return error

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

    cdef void load(self, const double* g, bint refining) noexcept nogil:
        cdef const int* kept_column = self.matrix.column_at + self.matrix.eliminated
        cdef int64_t i
        for i in range(self.matrix.rows):
            self.unknowns[self.matrix.pivot_of_row[i]] = g[i]
        for i in range(self.matrix.size - self.matrix.rows):
            self.unknowns[self.matrix.pivot_of_kept[i]] = self.f[kept_column[i]]
        if refining:
            memcpy(self.residual, self.unknowns, 8 * <size_t>self.matrix.size)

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

    cdef void sweep(self, Job job, double* sums) noexcept nogil:
        """Run a job over the eliminated columns, and add up what its parts have summed."""
        cdef int64_t part, k
        cdef double* copy
        self.sums = sums
        run(self.helpers, job, <void*>self, self.substitution.parts)
        for part in range(1, self.substitution.parts if sums else 0):
            copy = self.substitution.copies[part]
            for k in range(self.matrix.size):
                sums[k] += copy[k]
                copy[k] = 0.0

    cdef inline double* sums_of(self, int part) noexcept nogil:
        return self.substitution.copies[part] if part and self.sums else self.sums

    cdef void fold(self, int part) noexcept nogil:
        """Add A (f / h) to the right-hand side."""
        cdef const int* start = self.matrix.start
        cdef const int* pivot = self.matrix.pivot
        cdef const double* value = self.matrix.value
        cdef double* rhs = self.sums_of(part)
        cdef int64_t slot, p
        cdef double scale
        for slot in range(self.part_start[part], self.part_start[part + 1]):
            scale = self.f[self.matrix.column_at[slot]] * self.matrix.weight[slot]
            for p in range(start[slot], start[slot + 1]):
                rhs[pivot[p]] += value[p] * scale

    cdef inline void recover(self, int part, bint correcting) noexcept nogil:
        """Find x = (A'y - f) / h, or its correction, and take A x out of the residual."""
        cdef const int* start = self.matrix.start
        cdef const int* pivot = self.matrix.pivot
        cdef const double* value = self.matrix.value
        cdef const double* y = self.correction if correcting else self.unknowns
        cdef double* residual = self.sums_of(part)
        cdef int64_t slot, j, p
        cdef double total
        for slot in range(self.part_start[part], self.part_start[part + 1]):
            total = 0.0
            for p in range(start[slot], start[slot + 1]):
                total += value[p] * y[pivot[p]]
            if correcting:
                total *= self.matrix.weight[slot]
                self.trial[slot] = total
            else:
                j = self.matrix.column_at[slot]
                total = (total - self.f[j]) * self.matrix.weight[slot]
                self.x[j] = total
            if residual:
                for p in range(start[slot], start[slot + 1]):
                    residual[pivot[p]] -= value[p] * total

    cdef double refine(self, double tolerance, int max_steps) except -1 nogil:
        """Correct the solution while that pays, never accepting a larger residual.

        Adding corrections to x, rather than recomputing it from y, is what recovers the digits
        that cancel in A'y - f where h is small.
        """
        cdef double previous, error = self.settle_residual(self.unknowns)
        cdef int64_t k
        while tolerance < error < INFINITY and max_steps > 0:
            max_steps -= 1
            memcpy(self.correction, self.residual, 8 * <size_t>self.matrix.size)
            self.substitute(self.correction)
            self.sweep(correct_part, self.residual)
            previous, error = error, self.settle_residual(self.correction)
            if error >= previous:
                return previous
            for k in range(self.matrix.size):
                self.unknowns[k] += self.correction[k]
            for k in range(self.matrix.eliminated):
                self.x[self.matrix.column_at[k]] += self.trial[k]
            if error > PROGRESS * previous:
                break
        return error

    cdef double settle_residual(self, const double* step) noexcept nogil:
        """Take the diagonal and the kept columns out of the residual; return its largest entry."""
        cdef const int* start = self.matrix.start
        cdef const int* pivot = self.matrix.pivot
        cdef const double* value = self.matrix.value
        cdef double* residual = self.residual
        cdef int64_t slot, k, p
        cdef double own, total, largest = 0.0
        for slot in range(self.matrix.eliminated, self.matrix.columns):
            k = self.matrix.pivot_of_kept[slot - self.matrix.eliminated]
            own, total = step[k], 0.0
            for p in range(start[slot], start[slot + 1]):
                total += value[p] * step[pivot[p]]
                residual[pivot[p]] -= value[p] * own
            residual[k] -= total
        total = 0.0
        for k in range(self.matrix.size):
            residual[k] -= self.matrix.diagonal[k] * step[k]
            largest = max(largest, fabs(residual[k]))
            total += fabs(residual[k])  # unlike max, a sum cannot lose a NaN
        return largest if total < INFINITY else INFINITY


cdef void fold_part(void* solver, int part) noexcept nogil:
    (<RefinedSolver>solver).fold(part)


cdef void recover_part(void* solver, int part) noexcept nogil:
    (<RefinedSolver>solver).recover(part, False)


cdef void correct_part(void* solver, int part) noexcept nogil:
    (<RefinedSolver>solver).recover(part, True)
