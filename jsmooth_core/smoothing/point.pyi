from jsmooth_core.model.arrays import Indices, Vector

class Pairs:
    column: Indices
    sign: Vector
    bound: Vector
    count: int
    def __init__(self, lower: Vector, upper: Vector) -> None: ...

class Point:
    pairs: Pairs
    x: Vector
    y: Vector
    a: Vector
    b: Vector
    def __init__(self, pairs: Pairs, rows: int, columns: int) -> None: ...
    def update_distances(self) -> None: ...
    def move(
        self, origin: Point, direction: Point, primal_step: float, dual_step: float
    ) -> None: ...
