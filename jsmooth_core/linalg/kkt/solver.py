"""The one linear system that the solver needs, behind factor and solve.

The constructor chooses the form and the ordering, and lays out the factor. `factor` assembles the
Schur complement into it. A must be in CSC form, with no duplicate entries.
"""

from collections.abc import Callable

import numpy as np

from jsmooth_core.linalg.kkt.assembly import SchurComplement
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
        self._key = (A.shape, pattern.indptr, pattern.indices, weak)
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

    def matches(self, A: Matrix, weak: Mask) -> bool:
        """Whether the analysis also serves this matrix and mask."""
        shape, *arrays = self._key
        return A.shape == shape and all(map(np.array_equal, arrays, (A.indptr, A.indices, weak)))

    def set_values(self, A: Matrix) -> None:
        """Take new values on the same pattern, for the next factorization."""
        self._matrix.set_values(np.ascontiguousarray(A.data))

    def factor(self, h: Vector, delta: Vector) -> int:
        """Factor the matrix, and return the number of pivots that had to be replaced."""
        return self._schur.factor(h, delta, min(self.threads, self._factor_threads))

    def solve(self, f: Vector, g: Vector, x: Vector, y: Vector) -> None:
        """Solve once, into x and y."""
        self._schur.solve(f, g, x, y, min(self.threads, self._solve_threads))
