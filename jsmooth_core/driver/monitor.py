"""Counts iterations, records and reports them, and enforces the limits of one solve."""

import math
import sys
import time

import numpy as np

from jsmooth_core.io.log import IterationLog
from jsmooth_core.options import Options
from jsmooth_core.result import Iteration, Status


class Stop(Exception):
    """A limit was reached, or the callback asked to stop."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


class Monitor:
    def __init__(self, options: Options) -> None:
        self._began = time.perf_counter()
        self._options = options
        self._limit = math.inf if options.time_limit is None else options.time_limit
        self._notes: list[str] = []
        self.history: list[Iteration] = []
        self.iterations = self.pivots = 0
        self.setup_time: float | None = None
        stream = options.verbose if hasattr(options.verbose, "write") else sys.stdout
        self.log = IterationLog(stream if options.verbose else None)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def checkpoint(self) -> None:
        if self.elapsed >= self._limit:
            raise Stop(Status.TIME_LIMIT, f"Stopped at the time limit of {self._limit:g} s.")

    def begin_iteration(self) -> None:
        """Called before every factorization of a Newton matrix."""
        self.checkpoint()
        if self.iterations >= self._options.max_iterations:
            raise Stop(Status.ITERATION_LIMIT, f"Stopped after {self.iterations} iterations.")
        if self.setup_time is None:
            self.setup_time = self.elapsed
        self.iterations += 1

    def note(self, text: str) -> None:
        """Attaches a remark to the next iteration."""
        if text:
            self._notes.append(text)

    def record(
        self, objective: float, primal: float, dual: float, gap: float, tau: float, step: float
    ) -> None:
        note = "; ".join(self._notes)
        self._notes.clear()
        entry = Iteration(
            self.iterations, objective, primal, dual, gap, tau, step, self.elapsed, note
        )
        self.history.append(entry)
        self.log.iteration(entry)
        # Only True stops: a callback that logs may well return a count of characters.
        callback = self._options.callback
        answer = None if callback is None else callback(entry)
        if answer is True or answer is np.True_:
            raise Stop(Status.INTERRUPTED, "Stopped by the callback.")
