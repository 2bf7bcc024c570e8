from jsmooth_core.linalg.ldl.supernodes import Structure
from jsmooth_core.linalg.ordering.graph import Graph
from jsmooth_core.model.arrays import Vector
from jsmooth_core.native.workspace import Watch

class ReducedMatrix:
    def __init__(self, graph: Graph, structure: Structure, watch: Watch) -> None: ...
    def set_values(self, data: Vector) -> None: ...
