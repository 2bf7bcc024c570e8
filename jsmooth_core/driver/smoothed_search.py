"""Finds the point of the smoothing path at a given tau, or with tau = 0 the optimum.

The model is not presolved, since that would remove or tighten bounds which are to be smoothed.
"""

import math
import threading
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property

from jsmooth_core.driver.form_lines import FormLines
from jsmooth_core.driver.kept import Kept, Restart
from jsmooth_core.driver.monitor import Monitor, Stop
from jsmooth_core.driver.pipeline import is_small, minimisation_of, solve_once
from jsmooth_core.driver.prepared import USUAL, KeptStages, PreparedModel
from jsmooth_core.driver.smoothable import obstacle
from jsmooth_core.model.arrays import Vector
from jsmooth_core.native.blas import single_threaded_blas
from jsmooth_core.native.cores import usable_threads
from jsmooth_core.options import Options
from jsmooth_core.problem import Problem
from jsmooth_core.result import Result, Status
from jsmooth_core.smoothing import centrality
from jsmooth_core.smoothing.newton import NewtonSystem
from jsmooth_core.smoothing.path import PathFollowing
from jsmooth_core.smoothing.start import cold_start, smoothed_start
from jsmooth_core.smoothing.unsmoothed import start_at
from jsmooth_core.verify import explanation

# Iterations without progress after which a run is left.
WARM_PATIENCE, PATIENCE, LONG_PATIENCE = 8, 12, 40
PROGRESS = 0.7
# Steps this short that stop shrinking are rounding noise, once the point is known to exist.
NOISY_STEP = 0.1
TAU_RANGE = 1e-25, 1e25  # in scaled units; far beyond what is of use


class Workspace:
    """What one search leaves for the next. The factors are those of `holder`."""

    def __init__(self) -> None:
        self.stages, self.kept, self.lock = KeptStages(), Kept(), threading.RLock()
        self.holder: object | None = None


class Search:
    """After `run`, `point` is the answer in scaled units, and `x` and `duals` in the user's."""

    def __init__(
        self, problem: Problem, tau: float, options: Options, workspace: Workspace
    ) -> None:
        self.problem, self.tau, self.workspace = problem, tau, workspace
        self._options, self._monitor = options, Monitor(options)
        self.sign = -1.0 if problem.maximize else 1.0
        self._limits = _Limits(self._monitor)
        self.warm_started = self.reused_analysis = False
        self._optimum: Result | None = None
        self._least_error = math.inf

    def run(self, restart: Restart) -> None:
        """The restart's duals are in the user's sense, as are `duals` afterwards."""
        if (message := explanation.crossed_bounds(self.problem)) is not None:
            raise ValueError(f"there is no smoothed point: the model is infeasible. {message}")
        self._monitor.log.size("Model", self.problem.A, self.problem.Q)
        try:
            with self.quietly():
                if self.tau:
                    self._find_smoothed_point(restart.point)
                else:
                    self._find_optimum(restart)
        except Stop as stop:
            raise RuntimeError(f"the smoothed point was not reached. {stop}") from None
        self._limits.monitor = None

    def quietly(self) -> AbstractContextManager[None]:
        return nullcontext() if is_small(self.problem) else single_threaded_blas()

    @cached_property
    def lines(self) -> FormLines:
        return FormLines(self.problem, self._back)

    def take_factors(self) -> None:
        """Factors the Newton matrix at the answer, unless the last factors are still this one's."""
        if self.workspace.holder is not self._limits:
            self.workspace.holder = None
            self._kkt.checkpoint = self._limits.checkpoint
            self._kkt.set_values(self._back.form.A, self._part, self._back.form.coupling)
            self.system.factor(self.point, self.residuals)
            self.workspace.holder = self._limits

    def _prepare(self) -> None:
        self.workspace.holder = None
        prepared = PreparedModel(minimisation_of(self.problem), self.workspace.stages)
        self._back = prepared.reformulation(None, USUAL)
        threads = 1 if is_small(self.problem) else usable_threads(self._options.threads)
        self._kkt, self.reused_analysis = prepared.kkt_solver(
            self._back, USUAL, threads, self._limits.checkpoint
        )
        self._part = self._kkt.part
        self.scaled_tau = self.tau / math.sqrt(self._back.form.objective_unit)

    def _new_system(self) -> NewtonSystem:
        form, ncp = self._back.form, self._options.ncp
        self.system = NewtonSystem(
            form, self._kkt, ncp, self._limits.begin_iteration, exacting=True
        )
        return self.system

    def _find_optimum(self, restart: Restart) -> None:
        result = solve_once(self.problem, self._options, restart, self.workspace.kept)
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            raise ValueError(f"there is no optimum: the model is {result.status}. {result.message}")
        if result.status is not Status.OPTIMAL:
            raise RuntimeError(f"the optimum was not reached. {result.message}")
        self._prepare()
        self.x, self.duals, self.basis = result.x, result.duals, result.basis
        self.iterations, self.warm_started = result.iterations, result.warm_started
        start = start_at(self._new_system(), *self._back.reduce(result.x, self.sign * result.duals))
        self.point, self.residuals = start.point, start.residuals

    def _find_smoothed_point(self, known: tuple[Vector, Vector] | None) -> None:
        self._prepare()
        if not TAU_RANGE[0] <= self.scaled_tau <= TAU_RANGE[1]:
            extreme = "small" if self.scaled_tau < 1 else "large"
            raise ValueError(f"tau is {self.tau:g}, which is too {extreme} beside the model's data")
        self.warm_started = known is not None and self._converges_from(*known, "warm start")
        if not self.warm_started:
            self._monitor.note("" if known is None else "cold start")
            self._from_cold()
        if centrality.is_lost_in_rounding(self.point, self._back.form.ordinary_cost):
            self._require_existence()
        self.x, y = self._back.restore(self.point.x, self.point.y)
        self.duals, self.basis = self.sign * y + 0.0, None
        self.iterations, self.workspace.holder = self._monitor.iterations, self._limits

    def _converges_from(self, x: Vector, duals: Vector, note: str) -> bool:
        system, (x, y) = self._new_system(), self._back.reduce(x, self.sign * duals)
        if (
            start := smoothed_start(system, x, y if duals.any() else None, self.scaled_tau)
        ) is None:
            return False
        self._monitor.note(note)
        patience = WARM_PATIENCE if self._optimum is None else LONG_PATIENCE
        return self._converges(PathFollowing(system, start, self.scaled_tau), patience)

    def _from_cold(self) -> None:
        system = self._new_system()
        method = PathFollowing(system, cold_start(system), self.scaled_tau)
        if self._converges(method, PATIENCE):
            return
        optimum = self._require_existence()
        self._monitor.note("resuming")
        method.stay_inside()
        if self._converges(method, LONG_PATIENCE):
            return
        if not self._converges_from(optimum.x, optimum.duals, "restart from the optimum"):
            raise RuntimeError(
                "the smoothed point was not reached: progress stopped at a relative error of "
                f"{self._least_error:.1e}, above the tolerance of {self._options.tolerance:g}"
            )

    def _require_existence(self) -> Result:
        """This takes up to three ordinary solves, and returns that of the model itself."""
        if self._optimum is None:
            self._optimum = self._solve(self.problem)
            if (cause := obstacle(self._optimum, self.lines, self._solve)) is not None:
                raise ValueError(f"there is no smoothed point: {cause}")
        return self._optimum

    def _converges(self, method: PathFollowing, patience: int) -> bool:
        tolerance, mu = self._options.tolerance, self.scaled_tau**2
        point, residuals = self.point, self.residuals = method.point, method.residuals
        least_tau = least_step = math.inf
        idle, exists = 0, self._optimum is not None
        while idle < patience:
            method.step()
            self._record(method)
            step = centrality.relative_step(self.system.smoothing, point, method.direction)
            error = centrality.relative_residual(point, residuals, mu)
            self._least_error = min(self._least_error, error)
            is_noise = exists and PROGRESS * least_step < step < NOISY_STEP
            # Newton's method squares the error, so this step has left well under the tolerance.
            if error <= tolerance and (step * step <= tolerance or is_noise):
                return True
            idle += 1
            if method.tau < PROGRESS * least_tau:
                least_tau, least_step, idle = method.tau, math.inf, 0
            if step < PROGRESS * least_step:
                least_step, idle = step, 0
        return False

    def _record(self, method: PathFollowing) -> None:
        residuals, unit = method.residuals, self._back.form.objective_unit
        errors = residuals.primal_error, residuals.dual_error, residuals.gap
        objective, tau = self.sign * unit * residuals.objective, method.tau * math.sqrt(unit)
        self._monitor.record(objective, *errors, tau, method.step_length)

    def _solve(self, problem: Problem) -> Result:
        limit = self._options.time_limit
        left = None if limit is None else max(0.0, limit - self._monitor.elapsed)
        options = Options(time_limit=left, threads=self._options.threads)
        result = solve_once(problem, options, Restart(), Kept())
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        return result


class _Limits:
    """Those of the search. Derivatives are taken later, and are free of them."""

    def __init__(self, monitor: Monitor) -> None:
        self.monitor: Monitor | None = monitor

    def checkpoint(self) -> None:
        if self.monitor is not None:
            self.monitor.checkpoint()

    def begin_iteration(self) -> None:
        if self.monitor is not None:
            self.monitor.begin_iteration()
