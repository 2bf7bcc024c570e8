from jsmooth_core.model.arrays import Indices, Matrix

class Graph:
    size: int
    edges: int
    def __init__(self, matrix: Matrix) -> None: ...
    def degrees(self) -> Indices: ...
