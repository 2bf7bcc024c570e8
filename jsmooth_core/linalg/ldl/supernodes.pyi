from jsmooth_core.linalg.ordering.elimination_tree import EliminationTree
from jsmooth_core.model.arrays import Mask
from jsmooth_core.native.workspace import Watch

class Structure:
    size: int
    panel_count: int
    widest: int
    tallest: int
    storage: int
    def __init__(self, tree: EliminationTree, weak: Mask, watch: Watch) -> None: ...
