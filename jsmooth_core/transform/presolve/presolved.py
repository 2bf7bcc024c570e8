"""The outcome of presolve, in terms of `Minimisation`."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.vertex import Vertex
from jsmooth_core.transform.presolve.engine import Reduction


class Presolved:
    """A reduced program, and the maps between its points and those of the original.

    `reduced` has no fixed or empty column and no free or empty row, unless presolve stopped at a
    proof: `farkas` (over the original rows) shows that the original is infeasible, and `ray` (over
    the original columns) that it is unbounded if it is feasible. At most one of them is set.
    """

    def __init__(self, reduction: Reduction) -> None:
        self._reduction = reduction
        self._shape = rows, columns = len(reduction.row_lower), len(reduction.c)
        self.reduced = Minimisation(
            reduction.c,
            sp.csc_array((reduction.data, reduction.indices, reduction.indptr), (rows, columns)),
            reduction.row_lower,
            reduction.row_upper,
            reduction.lower,
            reduction.upper,
            reduction.offset,
        )
        farkas, ray = reduction.farkas, reduction.ray
        self.farkas: Vector | None = None if farkas is None else self.restore_farkas(farkas)
        self.ray: Vector | None = None if ray is None else self.restore_ray(ray)

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """The original values and row duals for any point of `reduced`, vertex or not."""
        return self._reduction.restore(x, y, homogeneous=False)

    def restore_vertex(self, vertex: Vertex) -> Vertex:
        """Its basis is nonsingular. A nonbasic variable may be left between its bounds."""
        basic = self._reduction.spread_basis(vertex.basic)
        x, y = self._reduction.restore(vertex.x, vertex.y, homogeneous=False, basic=basic)
        return Vertex(x, y, basic)

    def restore_farkas(self, y: Vector) -> Vector:
        """A proof that the original is infeasible, from one for `reduced`."""
        return self._reduction.restore(np.zeros(self._shape[1]), y, homogeneous=True)[1]

    def restore_ray(self, x: Vector) -> Vector:
        """An improving ray of the original, from one of `reduced`."""
        return self._reduction.restore(x, np.zeros(self._shape[0]), homogeneous=True)[0]

    def reduce(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """A point of the original as one of `reduced`; an optimal pair stays optimal."""
        return self._reduction.reduce(x, y)


def presolve(program: Minimisation, checkpoint: Callable[[], None]) -> Presolved:
    """Reduce `program`, calling `checkpoint` often enough that it can stop the work by raising."""
    return Presolved(Reduction(program, checkpoint))
