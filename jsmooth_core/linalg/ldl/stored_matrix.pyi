from jsmooth_core.linalg.ldl.matrix import SymmetricMatrix
from jsmooth_core.linalg.ldl.symbolic import SymbolicFactor
from jsmooth_core.model.arrays import Matrix, Vector

class StoredMatrix(SymmetricMatrix):
    def __init__(self, symbolic: SymbolicFactor, matrix: Matrix, signs: Vector) -> None: ...
