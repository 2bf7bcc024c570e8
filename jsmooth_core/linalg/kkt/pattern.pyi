from jsmooth_core.model.arrays import Indices, Matrix

class Pattern:
    rows: int
    columns: int
    indptr: Indices
    indices: Indices
    def __init__(self, A: Matrix) -> None: ...
