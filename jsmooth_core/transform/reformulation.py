"""The chain from a Minimisation to the scaled standard form that is iterated on, and back."""

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.transform.presolve import Presolved
from jsmooth_core.transform.scaling import Scaling
from jsmooth_core.transform.standard_form import Slacks

FIRST_SLACK_LABEL = 2**31  # beyond every column


class Reformulation:
    def __init__(self, presolved: Presolved | None, slacks: Slacks, scaling: Scaling) -> None:
        self._presolved, self._slacks, self._scaling = presolved, slacks, scaling
        self.form = scaling.form

    def labels(self) -> tuple[np.ndarray, np.ndarray]:
        """For the form's rows and columns. They ascend, and go by the lines of the model."""
        rows, columns = (
            self._presolved.kept if self._presolved else map(np.arange, self._slacks.shape)
        )
        rows = rows.astype(np.int64)
        return rows, self._slacks.column_labels(columns, rows + FIRST_SLACK_LABEL)

    def reduce(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        if self._presolved is not None:
            x, y = self._presolved.reduce(x, y)
        return self._slacks.reduce(x) / self._scaling.x_unit, y / self._scaling.y_unit

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        x = self._slacks.restore(x.clip(self.form.lower, self.form.upper) * self._scaling.x_unit)
        y = y * self._scaling.y_unit
        return (x, y) if self._presolved is None else self._presolved.restore(x, y)

    def restore_farkas(self, y: Vector) -> Vector:
        y = y * self._scaling.y_unit
        return y if self._presolved is None else self._presolved.restore_farkas(y)

    def restore_ray(self, x: Vector) -> Vector:
        x = self._slacks.restore_ray(x * self._scaling.x_unit)
        return x if self._presolved is None else self._presolved.restore_ray(x)
