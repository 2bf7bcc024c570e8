from jsmooth_core.linalg.kkt.assembly import ReducedMatrix
from jsmooth_core.linalg.ldl.supernodes import Structure
from jsmooth_core.native.workspace import Watch

class Factor:
    def __init__(self, structure: Structure, matrix: ReducedMatrix, watch: Watch) -> None: ...
    def set_pivot_rule(self, shift: float, lost: float, replacement: float) -> None: ...
