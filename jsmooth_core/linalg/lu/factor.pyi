import numpy as np
from numpy.typing import NDArray

from jsmooth_core.native.interrupts import Poller

class BasisFactor:
    threshold: float
    drop: float
    def __init__(
        self,
        rows: int,
        indptr: NDArray[np.int32],
        indices: NDArray[np.int32],
        data: NDArray[np.float64],
        poller: Poller,
    ) -> None: ...
    @property
    def updates(self) -> int: ...
    @property
    def nonzeros(self) -> int: ...
