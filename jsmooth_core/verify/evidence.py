"""What has been established about the user's model so far. All claims come from here."""

import numpy as np

from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.result import Status
from jsmooth_core.verify.certificates import verified_farkas, verified_ray
from jsmooth_core.verify.optimality import Assessment, assess, infeasibility


class Evidence:
    def __init__(self, model: Minimisation, tolerance: float) -> None:
        self.model = model
        self.tolerance = tolerance
        self._best: Assessment | None = None
        self.optimum: Assessment | None = None
        self.feasible: Assessment | None = None
        self.farkas: Vector | None = None
        self.ray: Vector | None = None

    @property
    def claim(self) -> Status | None:
        if self.optimum is not None:
            return Status.OPTIMAL
        if self.farkas is not None:
            return Status.INFEASIBLE
        if self.ray is not None and self.feasible is not None:
            return Status.UNBOUNDED
        return None

    @property
    def best(self) -> Assessment:
        """The point to report."""
        if self.claim is Status.UNBOUNDED and self.feasible is not None:
            return self.feasible
        rows, columns = self.model.A.shape
        return self.optimum or self._best or assess(self.model, np.zeros(columns), np.zeros(rows))

    def note_point(self, x: Vector, y: Vector) -> Assessment:
        """Keeps the point if it is the best so far, but lets it support no claim."""
        point = assess(self.model, x, y)
        finite = point.error < np.inf and np.isfinite(point.y).all() and np.isfinite(point.z).all()
        if finite and (self._best is None or point.error < self._best.error):
            self._best = point
        return point

    def offer_optimum(self, x: Vector, y: Vector) -> None:
        point = self.note_point(x, y)
        if point.error <= self.tolerance and self.ray is None:
            self.optimum = point

    def offer_feasible(self, x: Vector) -> None:
        if infeasibility(self.model, x) <= self.tolerance:
            self.feasible = self.note_point(x, np.zeros(self.model.A.shape[0]))

    def offer_farkas(self, y: Vector) -> bool:
        if self.farkas is None:
            self.farkas = verified_farkas(self.model, y)
        return self.farkas is not None

    def offer_ray(self, d: Vector) -> bool:
        if self.ray is None:
            self.ray = verified_ray(self.model, d)
        return self.ray is not None
