from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import scipy.sparse as sp

from jsmooth_core.io.mps_cards import Cards
from jsmooth_core.io.names import Names

_Entries: TypeAlias = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]

def read_entries(cards: Cards, columns: Names) -> _Entries: ...
def matrix_of(
    entries: _Entries, names: Sequence[str], one_triangle: bool
) -> tuple[sp.coo_array, int]: ...
