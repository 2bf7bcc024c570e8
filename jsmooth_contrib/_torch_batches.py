"""Smoothed points and their gradients for a batch of data, in NumPy, on threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from jsmooth_core import Problem, Smoothed, smoothed

Array: TypeAlias = NDArray[np.float64]
Pattern: TypeAlias = tuple[NDArray[Any], NDArray[Any]]  # the row and the column of each value
_Answer = TypeVar("_Answer")

VECTORS = ("c", "row_lower", "row_upper", "lower", "upper")
# Below this many entries a solve is mostly Python, and threads would only wait for each other.
ENTRIES_WORTH_A_THREAD = 8000


class Batch(NamedTuple):
    """Each of the `data` has a row for each item, and replaces that array of the template."""

    template: Problem
    size: int
    data: dict[str, Array]
    patterns: dict[str, Pattern]
    threads: int

    def solve(self, tau: float, starts: list[Smoothed], options: dict[str, Any]) -> list[Smoothed]:
        options = options | {"threads": max(1, self.threads // self._workers())}

        def point(item: int) -> Smoothed:
            start = starts[item] if item < len(starts) else None
            return smoothed(self._problem(item), tau, start, **options)

        return self._for_each(point)

    def gradients(
        self, points: list[Smoothed], dx: Array, dduals: Array, wanted: list[str]
    ) -> dict[str, Array]:
        gradients = {name: np.empty(self.data[name].shape) for name in wanted}

        def fill(item: int) -> None:
            point = points[item]
            gradient = point.vjp(dx[item], dduals[item])
            for name, values in gradients.items():
                if name in VECTORS:
                    values[item] = getattr(gradient, name)
                    continue
                # A Problem drops the values that are zero, but those have gradients too.
                (i, j), x, c = self.patterns[name], point.x, gradient.c
                if name == "Q":
                    values[item] = (c[i] * x[j] + c[j] * x[i]) / 2
                else:
                    sides = gradient.row_lower + gradient.row_upper
                    values[item] = -point.duals[i] * c[j] - sides[i] * x[j]

        self._for_each(fill)
        return gradients

    def _problem(self, item: int) -> Problem:
        rows, columns = self.template.A.shape
        changes: dict[str, Any] = {name: values[item] for name, values in self.data.items()}
        if "A" in changes:
            changes["A"] = sp.csc_array((changes["A"], self.patterns["A"]), shape=(rows, columns))
        if "Q" in changes:
            Q = sp.csc_array((changes["Q"], self.patterns["Q"]), shape=(columns, columns))
            changes["Q"] = (Q + Q.T) / 2
        return Problem(**vars(self.template) | changes)

    def _workers(self) -> int:
        entries = self.template.A.nnz + sum(values.shape[1] for values in self.data.values())
        return max(1, min(self.threads, self.size)) if entries >= ENTRIES_WORTH_A_THREAD else 1

    def _for_each(self, task: Callable[[int], _Answer]) -> list[_Answer]:
        def naming_the_item(item: int) -> _Answer:
            try:
                return task(item)
            except (ValueError, RuntimeError) as error:
                kind = ValueError if isinstance(error, ValueError) else RuntimeError
                raise kind(f"item {item} of the batch: {error}") from error

        if self._workers() == 1:
            return list(map(naming_the_item, range(self.size)))
        with ThreadPoolExecutor(self._workers(), thread_name_prefix="jsmooth") as pool:
            return list(pool.map(naming_the_item, range(self.size)))
