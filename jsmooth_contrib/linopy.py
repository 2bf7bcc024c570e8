"""jsmooth for linopy and PyPSA. Once this is imported, `solver_name="jsmooth"` works in both."""

import logging
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from jsmooth_core import Result, Status
from jsmooth_frontend.changes import Data
from jsmooth_frontend.extras import needing
from jsmooth_frontend.follower import Follower, Snapshot
from jsmooth_frontend.results import is_feasible
from jsmooth_frontend.settings import settings_of

with needing("linopy", "linopy"):
    import linopy
    from linopy import constants, solvers

__all__ = ["Jsmooth"]

_NAME = "jsmooth"
_RELIED_ON = (
    *("SolverName", "SolverFeature", "_SOLVER_PROBE_ORDER", "_solution_from_labels"),
    *("available_solvers", "quadratic_solvers", "licensed_solvers", "_QuadraticSolvers"),
    *("QUADRATIC_SOLVERS", "NO_SOLUTION_FILE_SOLVERS"),
)
if _missing := [name for name in _RELIED_ON if not hasattr(solvers, name)]:
    raise ImportError(
        f"jsmooth cannot register with linopy {linopy.__version__}, which lacks "
        f"solvers.{_missing[0]}; it is tested with linopy 0.10.1"
    )

_CONDITIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.INACCURATE: "imprecise",
    Status.ITERATION_LIMIT: "iteration_limit",
    Status.TIME_LIMIT: "time_limit",
    Status.INTERRUPTED: "user_interrupt",
    Status.NUMERICAL_ERROR: "internal_solver_error",
}
# Model.solve makes a new solver object each time, so the last solution is kept by model.
_FOLLOWERS: WeakKeyDictionary[Any, Follower] = WeakKeyDictionary()
_logger = logging.getLogger(__name__)


class Jsmooth(solvers.Solver):
    """Takes jsmooth's options, `log_to_console` and `warm_start`. It never reads a file."""

    display_name = _NAME
    features = frozenset(
        solvers.SolverFeature[name]
        for name in ("QUADRATIC_OBJECTIVE", "DIRECT_API", "SOLUTION_FILE_NOT_NEEDED")
    )
    solver_model: Any

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build(self, problem_fn: Path | None = None, **arguments: Any) -> None:
        self.io_api = "direct"
        super()._build(**arguments)
        if problem_fn is not None:
            self._problem_fn = Path(problem_fn)  # which linopy removes, unless keep_files is set
            if not self._problem_fn.name.startswith("linopy-problem-"):
                self.model.to_file(self._problem_fn, progress=False)

    def _build_direct(self, explicit_coordinate_names: bool = False, **_: Any) -> None:
        model = self.model
        if discrete := [*model.integers, *model.binaries]:
            raise ValueError(
                f"jsmooth solves only continuous problems, and {discrete[0]!r} is integer or binary"
            )
        self._snapshot = _snapshot(model, explicit_coordinate_names)
        self.solver_model = _FOLLOWERS.setdefault(model, Follower())
        self.io_api, self.sense = "direct", model.sense
        self._cache_model_labels(model)

    def _rebuild(self, model: Any, reason: Any) -> None:
        _FOLLOWERS[model] = self.solver_model
        super()._rebuild(model, reason)

    def _run_direct(self, log_fn: Path | None = None, **files: Any) -> Any:
        for name in ("warmstart_fn", "basis_fn"):
            if files.get(name) is not None:
                _logger.warning("jsmooth ignores %s; a model restarts from its last solve.", name)
        given = dict(self.options)
        warm_start = given.pop("warm_start", True)
        settings = settings_of({"verbose": given.pop("log_to_console", True)} | given)
        result = self.solver_model.follow(self._snapshot, settings, log_fn, bool(warm_start))
        status = constants.Status.from_termination_condition(_CONDITIONS[result.status])
        status.legacy_status = result.message
        # linopy calls any stop at a limit "ok", and PyPSA would then take the point for a plan.
        if status.is_ok and not is_feasible(result, settings.options.tolerance):
            status.status = constants.SolverStatus.warning
        report = constants.SolverReport(
            runtime=result.time,
            barrier_iterations=result.iterations,
            simplex_iterations=result.pivots,
        )
        solution = self._solution(result) if status.is_ok else constants.Solution()
        return self._make_result(status, solution, self.solver_model, report)

    def _solution(self, result: Result) -> Any:
        return constants.Solution(
            solvers._solution_from_labels(result.x, self._vlabels, self._n_vars),
            solvers._solution_from_labels(result.duals, self._clabels, self._n_cons),
            result.objective,
        )


def _snapshot(model: Any, explicit_names: bool) -> Snapshot:
    matrices = model.matrices
    rows, columns, Q = matrices.clabels, matrices.vlabels, matrices.Q
    data = Data(
        matrices.c,
        sp.csr_array((0, len(columns))) if matrices.A is None else matrices.A,
        np.where(matrices.sense == "<", -np.inf, matrices.b),
        np.where(matrices.sense == ">", np.inf, matrices.b),
        matrices.lb,
        matrices.ub,
        0.0,
        model.sense == "max",
        None if Q is None else sp.csc_array(Q),
    )
    name_columns, name_rows = linopy.io.get_printers_scalar(model, explicit_names)
    return Snapshot(data, name_rows(rows) if len(rows) else [], name_columns(columns))


def _register() -> None:
    """linopy has no way to add a solver, so its closed lists are extended. Ours comes last."""
    names = solvers.SolverName
    if _NAME not in names._value2member_map_:
        member = object.__new__(names)
        member._name_, member._value_ = Jsmooth.__name__, _NAME
        setattr(names, member._name_, member)
        names._member_map_[member._name_] = names._value2member_map_[_NAME] = member
        names._member_names_.append(member._name_)
        solvers._SOLVER_PROBE_ORDER += (_NAME,)
        solvers._QuadraticSolvers._filter |= {_NAME}
        solvers.QUADRATIC_SOLVERS.append(_NAME)
        solvers.NO_SOLUTION_FILE_SOLVERS.append(_NAME)
    solvers.Jsmooth = Jsmooth
    for known in (solvers.available_solvers, solvers.quadratic_solvers, solvers.licensed_solvers):
        known.refresh()


_register()
