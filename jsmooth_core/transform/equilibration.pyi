from jsmooth_core.model.arrays import Indices, Vector

def equilibrate(
    indptr: Indices, indices: Indices, data: Vector, rows: int, geometric_passes: int
) -> tuple[Vector, Vector]: ...
def scaled_entries(
    indptr: Indices, indices: Indices, data: Vector, row: Vector, column: Vector
) -> Vector: ...
