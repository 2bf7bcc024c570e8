"""Which rows and columns are basic at a vertex, and where the others lie."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray


class BasisStatus(IntEnum):
    """The codes are those of HiGHS."""

    LOWER = 0
    BASIC = 1
    UPPER = 2
    ZERO = 3
    """Nonbasic, with no bounds, and at zero."""


@dataclass(frozen=True, eq=False, init=False)
class Basis:
    """A `BasisStatus` code for each row and column. A row's status is that of its activity Ax.

    The codes are copied and cannot be changed.
    """

    rows: NDArray[np.int8]
    columns: NDArray[np.int8]

    def __init__(self, rows: ArrayLike, columns: ArrayLike) -> None:
        vars(self).update(rows=_codes("rows", rows), columns=_codes("columns", columns))

    @classmethod
    def _unchecked(cls, rows: NDArray[np.int8], columns: NDArray[np.int8]) -> Self:
        basis = object.__new__(cls)
        vars(basis).update(rows=rows, columns=columns)
        return basis

    def _require_shape(self, whose: str, rows: int, columns: int) -> None:
        if (self.rows.size, self.columns.size) != (rows, columns):
            raise ValueError(
                f"{whose} basis has {self.rows.size} rows and {self.columns.size} columns, "
                f"but the problem has {rows} and {columns}"
            )


def _codes(name: str, given: ArrayLike) -> NDArray[np.int8]:
    codes = np.asarray(given)
    if codes.dtype == object and all(hasattr(code, "__index__") for code in codes.flat):
        codes = np.array([int(code) for code in codes.flat]).reshape(codes.shape)
    if codes.ndim != 1 or codes.size and codes.dtype.kind not in "iu":
        raise ValueError(
            f"a basis's {name} must be a vector of integers, "
            f"not {codes.dtype} of shape {codes.shape}"
        )
    if (unknown := (codes < 0) | (codes > 3)).any():
        at = int(unknown.argmax())
        raise ValueError(f"a basis's {name}[{at}] is {codes[at]}, but the codes are 0 to 3")
    codes = codes.astype(np.int8)
    codes.flags.writeable = False
    return codes
