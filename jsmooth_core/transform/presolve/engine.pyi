from collections.abc import Callable

from jsmooth_core.model.arrays import Indices, Mask, Vector
from jsmooth_core.model.minimisation import Minimisation

class Reduction:
    c: Vector
    data: Vector
    indices: Indices
    indptr: Indices
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    offset: float
    farkas: Vector | None
    ray: Vector | None
    def __init__(self, program: Minimisation, checkpoint: Callable[[], None]) -> None: ...
    def restore(
        self, x: Vector, y: Vector, homogeneous: bool, basic: Mask | None = None
    ) -> tuple[Vector, Vector]: ...
    def spread_basis(self, basic: Mask) -> Mask: ...
    def reduce(self, x: Vector, y: Vector) -> tuple[Vector, Vector]: ...
