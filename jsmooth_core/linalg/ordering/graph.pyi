from jsmooth_core.model.arrays import Indices, Mask, Matrix
from jsmooth_core.native.workspace import Watch

class Pattern:
    rows: int
    columns: int
    indptr: Indices
    indices: Indices
    def __init__(self, A: Matrix) -> None: ...

class Graph:
    pattern: Pattern
    size: int
    edges: int
    products: int
    def __init__(self, pattern: Pattern, kept: Mask, watch: Watch) -> None: ...
    def degrees(self) -> Indices: ...
