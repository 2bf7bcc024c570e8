from jsmooth_core.model.arrays import Matrix, Vector
from jsmooth_core.smoothing.point import Point
from jsmooth_core.smoothing.regularisation import Regularisation
from jsmooth_core.smoothing.residuals import Residuals

class Leftover:
    weights: Vector
    residual: Vector
    from_rho: float
    from_delta: float
    from_rounding: float
    def __init__(self, A: Matrix, h: Vector, row_tolerance: float) -> None: ...
    def allow(self, point: Point, residuals: Residuals, mu: float) -> None: ...
    def measure(
        self, f: Vector, g: Vector, step: Point, regularisation: Regularisation
    ) -> float: ...
    def product(self, step: Vector) -> Vector: ...
