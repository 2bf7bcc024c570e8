from jsmooth_core.model.arrays import Mask, Vector
from jsmooth_core.transform.standard_form import StandardForm

def row_equations(
    form: StandardForm, x: Vector, moving: Mask, least_size: float, noise: float
) -> tuple[Vector, Vector, float]: ...
def column_equations(
    form: StandardForm, x: Vector, y: Vector, priced_out: Mask, least_size: float, noise: float
) -> tuple[Vector, Vector, float]: ...
