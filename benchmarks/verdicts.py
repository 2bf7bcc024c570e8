"""Whether an answer is right. Every solver is held to the same test, on the original model."""

from dataclasses import dataclass

import numpy as np

from benchmarks.solvers import Answer, run_highs
from jsmooth_core import Problem

TOLERANCE = 1e-6
CLAIMS = ("optimal", "infeasible", "unbounded")


@dataclass(frozen=True)
class Reference:
    status: str
    objective: float = np.nan


def objective_of(problem: Problem, answer: Answer) -> float:
    if answer.status != "optimal" or answer.x is None:
        return np.nan
    return value_at(problem, answer.x)


def value_at(problem: Problem, x: np.ndarray) -> float:
    curved = 0.0 if problem.Q is None else x @ (problem.Q @ x) / 2
    return float(problem.c @ x + curved + problem.offset)


def reference_from(problem: Problem, answer: Answer) -> Reference | None:
    claimed = answer.status in CLAIMS
    return Reference(answer.status, objective_of(problem, answer)) if claimed else None


def find_reference(problem: Problem, time_limit: float) -> Reference | None:
    """A vertex from HiGHS, by whichever method gives one; None if neither does."""
    for mode in ("ipx", "simplex"):
        if reference := reference_from(problem, run_highs(mode, problem, time_limit)):
            return reference
    return None


def violation(problem: Problem, x: np.ndarray) -> float:
    """The worst breach of a row or bound, relative to the size of its own terms."""
    values, sizes = np.r_[problem.A @ x, x], np.r_[abs(problem.A) @ abs(x), abs(x)]
    allowed = np.clip(
        values, np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    )
    return float(np.max(abs(values - allowed) / (1 + sizes), initial=0))


def verdict(problem: Problem, answer: Answer, reference: Reference) -> str:
    """`right`; `unsolved` if it claims nothing; `wrong` if its claim fails the test."""
    if answer.status not in CLAIMS:
        return "unsolved"
    if answer.status != reference.status:
        return "wrong"
    if answer.status != "optimal":
        return "right"
    assert answer.x is not None
    error = abs(objective_of(problem, answer) - reference.objective)
    close = error <= TOLERANCE * (1 + abs(reference.objective))
    return "right" if close and violation(problem, answer.x) <= TOLERANCE else "wrong"
