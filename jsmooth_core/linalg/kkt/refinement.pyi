from jsmooth_core.linalg.ldl.factor import NumericFactor
from jsmooth_core.model.arrays import Vector

class RefinedSolver:
    def __init__(self, numeric: NumericFactor) -> None: ...
    def factor(self, h: Vector, delta: Vector, threads: int) -> int: ...
    def solve(
        self,
        f: Vector,
        g: Vector,
        x: Vector,
        y: Vector,
        threads: int,
        tolerance: float | None,
        max_steps: int,
    ) -> float: ...
