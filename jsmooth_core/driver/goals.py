"""What a run can be for: each goal has a program to solve, and a use for its solution."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from jsmooth_core.driver.stall import NOISE
from jsmooth_core.model.arrays import Vector
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.model.products import row_sums
from jsmooth_core.transform.reformulation import Reformulation
from jsmooth_core.transform.standard_form import with_unit_columns
from jsmooth_core.verify.certificates import denoised
from jsmooth_core.verify.evidence import Evidence

# The scaled error, as a multiple of the tolerance, at which an answer may be verified.
CONVERGED = 10.0
# A certificate is checked on its own terms, so it may be tried long before that.
WORTH_CERTIFYING = 1e-4


class Goal(ABC):
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence

    @property
    @abstractmethod
    def program(self) -> Minimisation: ...

    @property
    @abstractmethod
    def open(self) -> bool:
        """Whether a run could still tell anything new."""

    @abstractmethod
    def consider(self, back: Reformulation, x: Vector, y: Vector, error: float) -> None:
        """Offers an iterate with the given scaled error to the evidence, if it is good enough."""


class Optimum(Goal):
    @property
    def program(self) -> Minimisation:
        return self.evidence.program

    @property
    def open(self) -> bool:
        return self.evidence.claim is None and self.evidence.ray is None

    def consider(self, back: Reformulation, x: Vector, y: Vector, error: float) -> None:
        if error <= CONVERGED * self.evidence.tolerance:
            self.evidence.offer_optimum(*back.restore(x, y))


class LeastViolation(Goal):
    """Minimises the violation of the rows: x is then feasible, or y proves that no x is."""

    @cached_property
    def program(self) -> Minimisation:
        user = self.evidence.program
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
            evidence.offer_feasible(values[: evidence.program.c.size])


class SteepestRay(Goal):
    """Minimises the objective over the directions without end, cut off at unit length."""

    _exhausted = False  # solved to noise, and still no ray

    @cached_property
    def program(self) -> Minimisation:
        user = self.evidence.program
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
