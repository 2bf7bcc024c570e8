"""One run of the method towards one goal. It can be paused at a stall and taken up again."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from jsmooth_core.driver.goals import Goal
from jsmooth_core.driver.monitor import Monitor
from jsmooth_core.driver.prepared import Preparation
from jsmooth_core.driver.stall import Progress
from jsmooth_core.linalg.kkt.solver import KktSolver
from jsmooth_core.model.arrays import Vector
from jsmooth_core.native.cores import available_cores
from jsmooth_core.options import Options
from jsmooth_core.smoothing.classic import ClassicSmoothing
from jsmooth_core.smoothing.newton import NewtonSystem
from jsmooth_core.smoothing.path import PathFollowing
from jsmooth_core.smoothing.point import Point
from jsmooth_core.smoothing.residuals import Residuals
from jsmooth_core.smoothing.start import Start, cold_start, warm_start
from jsmooth_core.transform.presolve import Presolved
from jsmooth_core.verify.evidence import Evidence

Method: TypeAlias = PathFollowing | ClassicSmoothing

# The classic method advances by many short steps, which are no sign of a stall.
CLASSIC_PATIENCE = 8


@dataclass(frozen=True, slots=True)
class Attempt:
    """How a run goes about it. The note explains it in the log."""

    note: str = ""
    start: tuple[Vector, Vector] | None = None
    preparation: Preparation = Preparation()
    damping: float = 1.0


@dataclass(slots=True)
class Context:
    """What the runs of one solve share, and what the first of them has to report."""

    options: Options
    monitor: Monitor
    evidence: Evidence
    warm_started: bool = False
    reused_analysis: bool | None = None
    factor_nonzeros: int = 0
    factor_flops: float = 0.0


class Run:
    """Whatever a run finds goes to the context's evidence."""

    def __init__(self, context: Context, goal: Goal, attempt: Attempt) -> None:
        self._context, self._goal, self._attempt = context, goal, attempt
        self._monitor = context.monitor
        self._progress = Progress(context.options.tolerance)
        self._method: Method | None = None
        self._best: tuple[Vector, Vector] | None = None
        self._last_gap = self.best_error = math.inf

    def proceed(self, patience: int) -> None:
        """Iterates until the goal is met, or `patience` iterations in a row gain nothing."""
        if not self._goal.open:
            return
        self._monitor.checkpoint()
        if self._context.options.algorithm == "classic":
            patience *= CLASSIC_PATIENCE
        try:
            method = self._begin() if self._method is None else self._resume(self._method)
            while method is not None and self._goal.open and self._progress.idle < patience:
                method.step()
                self._review(method)
        finally:
            if self._best is not None and self._goal.open:
                self._goal.settle_for(self._back, *self._best)

    def _begin(self) -> Method | None:
        """None if there is nothing to iterate on."""
        options, attempt = self._context.options, self._attempt
        self._monitor.note(attempt.note)
        presolved = self._presolve() if attempt.preparation.presolve and options.presolve else None
        if not self._goal.open:
            return None
        self._back = self._goal.prepared.reformulation(
            presolved, attempt.preparation.scaling_passes
        )
        form = self._back.form
        if form.A.shape == (0, 0):
            self._context.warm_started |= (
                attempt.start is not None and self._monitor.iterations == 0
            )
            self._goal.consider(self._back, np.zeros(0), np.zeros(0), 0.0)
            return None
        # The objective is held to 1 + |objective| in the user's units too.
        objective_floor = min(1.0, 1 / self._back.objective_unit)
        system = NewtonSystem(
            form, self._analyse(), options.ncp, objective_floor, self._monitor.begin_iteration
        )
        system.damping = attempt.damping
        if (start := self._start(system)) is None:
            return None
        if options.algorithm == "classic":
            self._method = ClassicSmoothing(system, start)
        else:
            self._method = PathFollowing(system, start, self._is_solved)
        self._review(self._method)
        return self._method

    def _resume(self, method: Method) -> Method:
        self._monitor.note("resuming")
        self._kkt.set_values(self._back.form.A)  # another run may have shared the analysis
        return method

    def _presolve(self) -> Presolved | None:
        """None if presolve found a certificate; should that not hold up, the run goes without."""
        presolved = self._goal.prepared.presolved(self._monitor.checkpoint)
        if presolved.farkas is None and presolved.ray is None:
            self._monitor.log.size("Presolved", presolved.reduced.A.shape, presolved.reduced.A.nnz)
            return presolved
        self._goal.consider_proof(presolved)
        return None

    def _analyse(self) -> KktSolver:
        context, cores = self._context, available_cores()
        threads = min(int(context.options.threads or cores), cores)
        kkt, reused = self._goal.prepared.kkt_solver(
            self._back.form, self._attempt.preparation, threads, self._monitor.checkpoint
        )
        self._monitor.log.line(f"Factor: {kkt.factor_nonzeros} nonzeros ({kkt.description})")
        if context.reused_analysis is None:
            context.reused_analysis = reused
            context.factor_nonzeros, context.factor_flops = kkt.factor_nonzeros, kkt.factor_flops
        self._kkt = kkt
        return kkt

    def _start(self, system: NewtonSystem) -> Start | None:
        if self._attempt.start is None:
            return cold_start(system)
        first_run = self._monitor.iterations == 0
        x, y = self._back.reduce(*self._attempt.start)
        has_duals = self._attempt.start[1].any() or not system.form.c.any()
        start = warm_start(system, x, y if has_duals else None)
        self._context.warm_started |= first_run and start is not None
        return start

    def _review(self, method: Method) -> None:
        point, residuals = method.point, method.residuals
        if residuals.error < self.best_error:
            self.best_error, self._best = residuals.error, (point.x.copy(), point.y.copy())
        proof = math.inf
        closing, self._last_gap = residuals.gap < self._last_gap / 2, residuals.gap
        if not (self._is_solved(point, residuals) or closing):
            proof = self._goal.consider_direction(self._back, residuals, method.direction)
        self._progress.update(residuals, method.tau, proof)
        objective = residuals.objective * self._back.objective_unit
        self._monitor.record(
            self._goal.sign * objective,
            residuals.primal_error,
            residuals.dual_error,
            residuals.gap,
            method.tau,
            method.step_length,
        )

    def _is_solved(self, point: Point, residuals: Residuals) -> bool:
        if self._goal.open:
            self._goal.consider(self._back, point.x, point.y, residuals.error)
        return not self._goal.open
