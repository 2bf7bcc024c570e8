"""Equality form: each inequality row gets a slack column, and bounds stay bounds."""

from dataclasses import dataclass

import numpy as np

from jsmooth_core.model.arrays import Mask, Matrix, Vector
from jsmooth_core.model.matrices import assembled
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import row_sums
from jsmooth_core.transform.sameness import same_matrix

# A sum this far below its terms is zero; scaling would otherwise blow the noise up to size one.
ROUNDING = 1e-14


@dataclass(frozen=True, slots=True)
class StandardForm:
    """Minimise c'x + offset subject to Ax = b and lower <= x <= upper, with lower < upper."""

    c: Vector
    A: Matrix
    b: Vector
    lower: Vector
    upper: Vector
    offset: float = 0.0
    objective_unit: float = 1.0
    """What an objective of one comes to in the user's units."""
    ordinary_cost: float = np.inf
    """Costs above this had no say in the units: they are penalties, probably never paid."""

    @property
    def free(self) -> Mask:
        return (self.lower == -np.inf) & (self.upper == np.inf)


class Slacks:
    """Writes row_lower <= Ax <= row_upper as Ax - s = 0 with s between those sides.

    The sides stay on the slack, not in b, so that a huge inactive side costs no digits.
    Fixed columns, which presolve would have removed, move into b. The form shares the matrix
    of an `earlier` one if it would come out the same.
    """

    def __init__(self, model: Minimisation, earlier: "Slacks | None" = None) -> None:
        self._model, self.shape = model, model.A.shape
        self._moving = np.flatnonzero(model.lower != model.upper)
        self._inequalities = np.flatnonzero(model.row_lower != model.row_upper)
        moving, rows, A = self._moving, self._inequalities, model.A
        b = np.where(model.row_lower == model.row_upper, model.row_lower, 0.0)
        self._fixed = np.where(model.lower == model.upper, model.lower, 0.0)
        if moving.size < A.shape[1]:
            moved, size = row_sums(A, self._fixed)
            b = np.where(np.abs(b - moved) > ROUNDING * size, b - moved, 0.0)
        if earlier is not None and self._has_the_matrix_of(earlier):
            A = earlier.form.A
        else:
            A = A[:, moving] if moving.size < A.shape[1] else A
            A = with_unit_columns(A, rows, np.full(rows.size, -1.0))
        self.form: StandardForm = StandardForm(
            c=np.concatenate([model.c[moving], np.zeros(rows.size)]),
            A=A,
            b=b,
            lower=np.concatenate([model.lower[moving], model.row_lower[rows]]),
            upper=np.concatenate([model.upper[moving], model.row_upper[rows]]),
            offset=model.offset + float(model.c @ self._fixed),
        )

    def _has_the_matrix_of(self, other: "Slacks") -> bool:
        return (
            np.array_equal(self._moving, other._moving)
            and np.array_equal(self._inequalities, other._inequalities)
            and same_matrix(self._model.A, other._model.A)
        )

    def column_labels(self, of_columns: np.ndarray, of_rows: np.ndarray) -> np.ndarray:
        """Given labels for the model's lines. A slack has that of its row."""
        return np.concatenate([of_columns[self._moving], of_rows[self._inequalities]])

    def reduce(self, x: Vector) -> Vector:
        return np.concatenate([x[self._moving], (self._model.A @ x)[self._inequalities]])

    def restore(self, x: Vector) -> Vector:
        return self._fixed + self.restore_ray(x)

    def restore_ray(self, x: Vector) -> Vector:
        full = np.zeros(self._fixed.size)
        full[self._moving] = x[: self._moving.size]
        return full


def with_unit_columns(A: Matrix, rows: np.ndarray, entries: Vector) -> Matrix:
    """A, followed by one column for each of the rows, with its entry in that row."""
    count = rows.size
    data = np.concatenate([A.data, entries])
    indices = np.concatenate([A.indices, rows], dtype=np.int32)
    indptr = np.concatenate([A.indptr, A.nnz + np.arange(1, count + 1)], dtype=np.int32)
    return assembled(data, indices, indptr, A.shape[0])
