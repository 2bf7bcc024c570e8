from jsmooth_core.linalg.ordering.graph import Graph
from jsmooth_core.model.arrays import Indices
from jsmooth_core.native.workspace import Watch

class Mesh:
    size: int

def induced_mesh(graph: Graph, members: Indices, watch: Watch) -> Mesh: ...
def coarsen(mesh: Mesh, heaviest: int, seed: int, watch: Watch) -> Mesh: ...
