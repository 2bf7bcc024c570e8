from jsmooth_core.model.arrays import Vector
from jsmooth_core.transform.standard_form import StandardForm

def median_size(*vectors: Vector) -> float: ...
def fading_weights(
    form: StandardForm, bound_reach: float, cost_reach: float
) -> tuple[Vector, Vector]: ...
