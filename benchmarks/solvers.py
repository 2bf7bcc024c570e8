"""Each solver behind one signature, at its default settings.

jsmooth and HiGHS end at a basis, except under the names that end in `no-crossover`. The clock
starts once the model is in the solver's own input form, and covers presolve, setup and iterations.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import scipy.sparse as sp

from jsmooth_core import Problem, Result, solve

HIGHS_MODES = {"highs-simplex": "simplex", "highs-ipx": "ipx", "highs-hipo": "hipo"}
NO_CROSSOVER = "no-crossover"
# HiGHS then runs crossover only if its answer is imprecise.
INTERIOR_MODES = {f"highs-{mode}-{NO_CROSSOVER}": mode for mode in ("ipx", "hipo")}
PACKAGES = {
    NO_CROSSOVER: "jsmooth_core",
    **dict.fromkeys(HIGHS_MODES | INTERIOR_MODES, "highspy"),
    "clarabel": "clarabel",
    "piqp": "piqp",
}
PEERS = tuple(PACKAGES)
LABELS = {
    "jsmooth": "jsmooth",
    "highs-simplex": "HiGHS simplex",
    "highs-ipx": "HiGHS IPX",
    "highs-hipo": "HiGHS HiPO",
    "clarabel": "Clarabel",
    "piqp": "PIQP",
}
LABELS[NO_CROSSOVER] = "jsmooth without crossover"
LABELS |= {
    name: f"{LABELS['highs-' + mode]} without crossover" for name, mode in INTERIOR_MODES.items()
}


@dataclass(frozen=True)
class Answer:
    """The status is optimal, infeasible, unbounded, or the solver's own word for a failure."""

    status: str
    seconds: float
    iterations: int = 0
    x: np.ndarray | None = None


def timed(function: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    value = function()
    return value, time.perf_counter() - began


def answer_of(result: Result, seconds: float) -> Answer:
    return Answer(str(result.status), seconds, result.iterations, result.x)


def run_jsmooth(problem: Problem, time_limit: float, crossover: bool = True) -> Answer:
    result, seconds = timed(lambda: solve(problem, time_limit=time_limit, crossover=crossover))
    if crossover and result.status == "optimal" and result.basis is None:
        return Answer("no basis", seconds, result.iterations)
    return answer_of(result, seconds)


def new_highs(mode: str, crossover: str = "on") -> Any:
    import highspy

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "solver": mode, "run_crossover": crossover}.items():
        # HiGHS would otherwise carry on with simplex, under the wrong name.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(
                f"HiGHS declined {name}={value}. HiPO needs highspy and highspy-extras of the "
                "same version: install the benchmark extra, or leave it out with --peers."
            )
    return highs


def pass_to_highs(highs: Any, problem: Problem) -> None:
    import highspy

    model, A = highspy.HighsLp(), problem.A
    model.num_row_, model.num_col_ = A.shape
    matrix = model.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = A.indptr, A.indices, A.data
    model.col_cost_ = minimised_costs(problem)
    model.row_lower_, model.row_upper_ = problem.row_lower, problem.row_upper
    model.col_lower_, model.col_upper_ = problem.lower, problem.upper
    highs.passModel(model)


def change_in_highs(highs: Any, old: Problem, new: Problem) -> None:
    at = np.flatnonzero(old.c != new.c)
    highs.changeColsCost(at.size, at, minimised_costs(new)[at])
    at = np.flatnonzero((old.lower != new.lower) | (old.upper != new.upper))
    highs.changeColsBounds(at.size, at, new.lower[at], new.upper[at])
    at = np.flatnonzero((old.row_lower != new.row_lower) | (old.row_upper != new.row_upper))
    highs.changeRowsBounds(at.size, at, new.row_lower[at], new.row_upper[at])


def finish_highs(highs: Any) -> Answer:
    _, seconds = timed(highs.run)
    info = highs.getInfo()
    iterations = max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return Answer(status, seconds, iterations, np.array(highs.getSolution().col_value))


def run_highs(mode: str, problem: Problem, time_limit: float, crossover: str = "on") -> Answer:
    highs = new_highs(mode, crossover)
    highs.setOptionValue("time_limit", float(time_limit))
    pass_to_highs(highs, problem)
    return finish_highs(highs)


def run_clarabel(problem: Problem, time_limit: float) -> Answer:
    import clarabel

    # Clarabel has no bounds, so they become rows.
    size = problem.c.size
    rows = sp.vstack([problem.A, sp.eye_array(size)], format="csr")
    low, high = np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    equal = low == high
    capped, floored = np.isfinite(high) & ~equal, np.isfinite(low) & ~equal
    A = sp.csc_matrix(sp.vstack([rows[equal], rows[capped], -rows[floored]]))
    b = np.r_[high[equal], high[capped], -low[floored]]
    cones = [clarabel.ZeroConeT(equal.sum()), clarabel.NonnegativeConeT(b.size - equal.sum())]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, time_limit
    data = minimised_triangle(problem), minimised_costs(problem), A, b, cones, settings
    solution, seconds = timed(lambda: clarabel.DefaultSolver(*data).solve())
    claims = {"Solved": "optimal", "PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}
    status = claims.get(str(solution.status), str(solution.status))
    return Answer(status, seconds, solution.iterations, np.array(solution.x))


def piqp_data(problem: Problem) -> tuple[Any, ...]:
    rows, equal = problem.A.tocsr(), problem.row_lower == problem.row_upper
    return (
        *(minimised_triangle(problem), minimised_costs(problem)),
        *(sp.csc_matrix(rows[equal]), problem.row_upper[equal]),
        *(sp.csc_matrix(rows[~equal]), problem.row_lower[~equal], problem.row_upper[~equal]),
        *(problem.lower.copy(), problem.upper.copy()),
    )


def run_piqp(problem: Problem, time_limit: float) -> Answer:
    """PIQP has no time limit of its own: the caller enforces it."""
    import piqp

    data, solver = piqp_data(problem), piqp.SparseSolver()
    _, setup_seconds = timed(lambda: solver.setup(*data))
    code, seconds = timed(solver.solve)
    claims = {
        "PIQP_SOLVED": "optimal",
        "PIQP_PRIMAL_INFEASIBLE": "infeasible",
        "PIQP_DUAL_INFEASIBLE": "unbounded",
    }
    status, result = claims.get(code.name, code.name), solver.result
    return Answer(status, setup_seconds + seconds, result.info.iter, np.array(result.x))


def minimised_costs(problem: Problem) -> np.ndarray:
    return problem.c * (-1.0 if problem.maximize else 1.0)


def minimised_triangle(problem: Problem) -> sp.csc_matrix:
    if problem.Q is None:
        return sp.csc_matrix((problem.c.size,) * 2)
    return sp.csc_matrix(sp.triu(-problem.Q if problem.maximize else problem.Q))


SOLVERS: dict[str, Callable[[Problem, float], Answer]] = {
    "jsmooth": run_jsmooth,
    NO_CROSSOVER: partial(run_jsmooth, crossover=False),
    **{name: partial(run_highs, mode) for name, mode in HIGHS_MODES.items()},
    **{name: partial(run_highs, mode, crossover="choose") for name, mode in INTERIOR_MODES.items()},
    "clarabel": run_clarabel,
    "piqp": run_piqp,
}


def require(peers: Iterable[str]) -> None:
    """Stop before anything is measured if a peer cannot run."""
    for peer in peers:
        if find_spec(package := PACKAGES.get(peer, peer)) is None:
            raise SystemExit(f"{package} is not installed: install the benchmark extra")
        if mode := (HIGHS_MODES | INTERIOR_MODES).get(peer):
            new_highs(mode)
