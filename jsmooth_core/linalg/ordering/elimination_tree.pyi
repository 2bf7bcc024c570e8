from jsmooth_core.linalg.ordering.graph import Graph
from jsmooth_core.model.arrays import Indices
from jsmooth_core.native.workspace import Watch

class EliminationTree:
    graph: Graph
    nonzeros: int
    flops: float
    scattered: float
    def __init__(self, graph: Graph, order: Indices, watch: Watch) -> None: ...
