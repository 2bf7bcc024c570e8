from jsmooth_core.linalg.ldl.symbolic import SymbolicFactor

class SymmetricMatrix:
    symbolic: SymbolicFactor
    def __init__(self, symbolic: SymbolicFactor) -> None: ...
