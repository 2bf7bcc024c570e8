from jsmooth_core.linalg.ordering.graph import Graph
from jsmooth_core.model.arrays import Indices
from jsmooth_core.native.workspace import Watch

def minimum_fill(graph: Graph, stages: Indices, watch: Watch) -> Indices: ...
