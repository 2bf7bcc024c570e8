"""What a run can be for: each goal has a model to solve, and a use for its solution."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from jsmooth_core.driver.prepared import PreparedModel
from jsmooth_core.driver.stall import NOISE
from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import row_sums
from jsmooth_core.smoothing.point import Point
from jsmooth_core.smoothing.residuals import Residuals
from jsmooth_core.transform.presolve import Presolved
from jsmooth_core.transform.reformulation import Reformulation
from jsmooth_core.transform.standard_form import with_unit_columns
from jsmooth_core.verify.certificates import denoised
from jsmooth_core.verify.evidence import Evidence

# The scaled error, as a multiple of the tolerance, at which an answer may be verified.
CONVERGED = 10.0
# A certificate is checked on its own terms, so it may be tried long before that.
WORTH_CERTIFYING = 1e-4
# A direction is checked on the user's data once its scaled flaws are below this share of its proof.
PROMISING_CERTIFICATE = 1e-4


class Goal(ABC):
    """By default a goal is auxiliary: it solves a model of its own, made from the user's."""

    sign = 1.0
    """Of the objective in the log."""

    def __init__(self, evidence: Evidence, user: PreparedModel) -> None:
        self.evidence, self._user = evidence, user

    @cached_property
    def prepared(self) -> PreparedModel:
        return self._user.auxiliary(self._model())

    @abstractmethod
    def _model(self) -> Minimisation: ...

    @property
    @abstractmethod
    def open(self) -> bool:
        """Whether a run could still tell anything new."""

    @abstractmethod
    def consider(self, back: Reformulation, x: Vector, y: Vector, error: float) -> None:
        """Offers an iterate with the given scaled error to the evidence, if it is good enough."""

    def consider_proof(self, presolved: Presolved) -> None:
        """Presolve stopped at a certificate. An auxiliary model has an optimum, so ignores it."""
        return

    def consider_direction(self, back: Reformulation, at: Residuals, direction: Point) -> float:
        """Tries a step as a certificate. Returns its flaws over what it would prove."""
        return math.inf

    def settle_for(self, back: Reformulation, x: Vector, y: Vector) -> None:
        """Takes the best iterate of a run that ended short of the goal."""
        return


class Optimum(Goal):
    """Solves the user's model itself."""

    def __init__(self, evidence: Evidence, user: PreparedModel, sign: float) -> None:
        super().__init__(evidence, user)
        self.prepared, self.sign = user, sign

    def _model(self) -> Minimisation:
        return self._user.model

    @property
    def open(self) -> bool:
        return self.evidence.claim is None and self.evidence.ray is None

    def consider(self, back: Reformulation, x: Vector, y: Vector, error: float) -> None:
        if error <= CONVERGED * self.evidence.tolerance:
            self.evidence.offer_optimum(*back.restore(x, y))

    def consider_proof(self, presolved: Presolved) -> None:
        if presolved.farkas is not None:
            self.evidence.offer_farkas(presolved.farkas)
        if presolved.ray is not None:
            self.evidence.offer_ray(presolved.ray)

    def consider_direction(self, back: Reformulation, at: Residuals, direction: Point) -> float:
        """Without an optimum the iterates run off along a certificate."""
        evidence = self.evidence
        farkas, ray = at.farkas_quality(direction), at.ray_quality(direction)
        if farkas < PROMISING_CERTIFICATE:
            any(evidence.offer_farkas(back.restore_farkas(y)) for y in denoised(direction.y))
        if ray < PROMISING_CERTIFICATE:
            any(evidence.offer_ray(back.restore_ray(x)) for x in denoised(direction.x))
        return min(farkas, ray)

    def settle_for(self, back: Reformulation, x: Vector, y: Vector) -> None:
        self.evidence.note_point(*back.restore(x, y))


class LeastViolation(Goal):
    """Minimises the violation of the rows: x is then feasible, or y proves that no x is."""

    def _model(self) -> Minimisation:
        user = self.evidence.model
        short = np.flatnonzero(user.row_lower > -np.inf)
        over = np.flatnonzero(user.row_upper < np.inf)
        rows = np.concatenate([short, over])
        size = row_sums(user.A, np.ones(user.c.size))[1]
        size[size == 0] = 1.0
        return Minimisation(
            c=np.concatenate([np.zeros(user.c.size), np.ones(rows.size)]),
            A=with_unit_columns(user.A, rows, np.concatenate([size[short], -size[over]])),
            row_lower=user.row_lower,
            row_upper=user.row_upper,
            lower=np.concatenate([user.lower, np.zeros(rows.size)]),
            upper=np.concatenate([user.upper, np.full(rows.size, np.inf)]),
        )

    @property
    def open(self) -> bool:
        return self.evidence.claim is None and self.evidence.feasible is None

    def consider(self, back: Reformulation, x: Vector, y: Vector, error: float) -> None:
        evidence = self.evidence
        if error > WORTH_CERTIFYING:
            return
        values, duals = back.restore(x, y)
        if any(map(evidence.offer_farkas, denoised(duals))):
            return
        if error <= CONVERGED * evidence.tolerance:
            evidence.offer_feasible(values[: evidence.model.c.size])


class SteepestRay(Goal):
    """Minimises the objective over the directions without end, cut off at unit length."""

    _exhausted = False  # solved to noise, and still no ray

    def _model(self) -> Minimisation:
        user = self.evidence.model
        return Minimisation(
            c=user.c,
            A=user.A,
            row_lower=np.where(user.row_lower > -np.inf, 0.0, -np.inf),
            row_upper=np.where(user.row_upper < np.inf, 0.0, np.inf),
            lower=np.where(user.lower > -np.inf, 0.0, -1.0),
            upper=np.where(user.upper < np.inf, 0.0, 1.0),
        )

    @property
    def open(self) -> bool:
        return self.evidence.claim is None and self.evidence.ray is None and not self._exhausted

    def consider(self, back: Reformulation, x: Vector, y: Vector, error: float) -> None:
        if error <= WORTH_CERTIFYING:
            any(map(self.evidence.offer_ray, denoised(back.restore(x, y)[0])))
            self._exhausted = error <= NOISE * self.evidence.tolerance
