"""The internal form of a model, which the transformations pass along."""

from dataclasses import dataclass

from jsmooth_core.model.arrays import Matrix, Vector


@dataclass(slots=True)
class Minimisation:
    """Minimise c'x + x'Qx/2 + offset with row_lower <= Ax <= row_upper and lower <= x <= upper.

    The data are already validated, contiguous and possibly read-only; no bounds cross. They
    are never changed.
    Row multipliers y and reduced costs c + Qx - A'y are positive on lower sides.
    """

    c: Vector
    A: Matrix
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    offset: float = 0.0
    Q: Matrix | None = None
