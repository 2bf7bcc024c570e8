from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.smoothing.point import Point

class Regularisation:
    column_diagonal: Vector
    row_diagonal: Vector
    rho_scale: float
    delta_scale: float
    def __init__(self, free: Mask, rows: int, augmented: bool, least_delta: float) -> None: ...
    def apply(self, h: Vector, point: Point) -> None: ...
    def adapt(self, from_rho: float, from_delta: float, from_rounding: float) -> None: ...
