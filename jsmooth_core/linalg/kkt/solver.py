"""The one linear system that the solver needs, behind factor and solve.

The constructor chooses the form and the ordering, and lays out the factor. `factor` assembles the
Schur complement into it. A must be in CSC form, with no duplicate entries.

The analysis also serves any part of A. Missing entries are zeros; a missing row or column is then
coupled to nothing, and gets a pivot of one.
"""

from collections.abc import Callable

import numpy as np

from jsmooth_core.linalg.kkt.assembly import SchurComplement
from jsmooth_core.linalg.kkt.parts import Part, Positions
from jsmooth_core.linalg.kkt.pattern import Pattern
from jsmooth_core.linalg.kkt.planning import choose_plan
from jsmooth_core.linalg.kkt.schur_solver import SchurSolver
from jsmooth_core.linalg.ldl.factor import NumericFactor
from jsmooth_core.linalg.ldl.symbolic import SymbolicFactor
from jsmooth_core.model.arrays import Mask, Matrix, Vector
from jsmooth_core.native.interrupts import Poller

# Every pivot grows by this share of the terms that were summed into it. Dependent rows then have
# pivots just above the rounding noise, not noise that would be divided by.
PIVOT_SHIFT = 2e-15
# A pivot is lost when it is below the first share of the terms that were summed into it, and is
# then given the second. In the normal equations its row depends on earlier ones: 0 drops the row.
NORMAL_PIVOT_RULE = (1e-15, 0.0)
# When columns are kept, such a row is still needed to determine them. The replacement has to be
# at the level of rounding, or the Krylov iteration cannot make up the difference.
MIXED_PIVOT_RULE = (2e-16, 2e-16)
# Predicted nanoseconds of work that make one more thread worth starting.
FACTOR_WORK_PER_THREAD = 5e5
SOLVE_WORK_PER_THREAD = 4e5


class KktSolver:
    """Solves [-diag(h), A'; A, diag(delta)] [x; y] = [f; g], h > 0, delta >= 0.

    The pattern of A is analysed once. `weak` marks the columns whose h is only a regularisation.

    Long computations call `checkpoint` every few hundredths of a second; whatever it raises passes
    through, and `factor` may then be called again. One object serves one thread at a time.
    """

    def __init__(self, A: Matrix, weak: Mask, threads: int, checkpoint: Callable[[], None]) -> None:
        weak = np.array(weak, dtype=bool)
        if weak.shape != A.shape[1:]:
            raise ValueError("weak must have one entry per column")
        self.threads = threads
        self._poller = Poller(checkpoint)
        pattern = Pattern(A)
        self._shape, self._entries = A.shape, pattern.indices.size
        plan = choose_plan(pattern, weak, self._poller)
        tree = plan.tree
        self.description = plan.description
        self.factor_nonzeros = tree.nonzeros
        self.factor_flops = tree.flops
        self._factor_threads = int(plan.factor_cost / FACTOR_WORK_PER_THREAD)
        self._solve_threads = int(plan.solve_cost / SOLVE_WORK_PER_THREAD)

        symbolic = SymbolicFactor(tree, plan.graph.turns(weak), self._poller)
        self._matrix = SchurComplement(plan.graph, symbolic, self._poller)
        factor = NumericFactor(self._matrix, self._poller)
        self.keeps_columns = keeps_columns = plan.graph.size > pattern.rows
        factor.set_pivot_rule(
            PIVOT_SHIFT, *(MIXED_PIVOT_RULE if keeps_columns else NORMAL_PIVOT_RULE)
        )
        self._schur = SchurSolver(factor)
        self.set_values(A)

    @property
    def checkpoint(self) -> Callable[[], None]:
        return self._poller.checkpoint

    @checkpoint.setter
    def checkpoint(self, checkpoint: Callable[[], None]) -> None:
        self._poller.checkpoint = checkpoint

    def holds(self, A: Matrix) -> bool:
        """Whether the values were last taken from this very object."""
        return A is self._source

    def set_values(self, A: Matrix, part: Part | None = None) -> None:
        """Take new values, on the same pattern or a part of it, for the next factorization."""
        self._source: Matrix | None = None
        values = np.ascontiguousarray(A.data)
        if part is not None:
            values = _spread(values, part.entries, np.zeros(self._entries))
            rows, columns = self._shape
            self._padded = [np.zeros(size) for size in (columns, rows, columns, rows)]
        self._matrix.set_values(values)
        self.part, self._source = part, A

    def factor(self, h: Vector, delta: Vector) -> int:
        """Factor the matrix, and return the number of pivots that had to be replaced."""
        if self.part is not None:
            h = _spread(h, self.part.columns, np.ones(self._shape[1]))
            delta = _spread(delta, self.part.rows, np.ones(self._shape[0]))
        return self._schur.factor(h, delta, min(self.threads, self._factor_threads))

    def solve(self, f: Vector, g: Vector, x: Vector, y: Vector) -> None:
        """Solve once, into x and y."""
        threads = min(self.threads, self._solve_threads)
        if self.part is None:
            self._schur.solve(f, g, x, y, threads)
            return
        (rows, columns, _), (all_f, all_g, all_x, all_y) = self.part, self._padded
        all_f[columns], all_g[rows] = f, g
        self._schur.solve(all_f, all_g, all_x, all_y, threads)
        all_x.take(columns, out=x, mode="clip")  # the default mode copies twice
        all_y.take(rows, out=y, mode="clip")


def _spread(values: Vector, positions: Positions, whole: Vector) -> Vector:
    whole[positions] = values
    return whole
