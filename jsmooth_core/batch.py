"""Many independent problems at once, on local threads or on any executor."""

import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TextIO
from uuid import uuid4

import numpy as np

from jsmooth_core.driver.pipeline import without_point
from jsmooth_core.native.cores import available_cores
from jsmooth_core.native.memory import allocation_error, available_address_space
from jsmooth_core.options import Options
from jsmooth_core.problem import Problem
from jsmooth_core.result import Iteration, Result, Status
from jsmooth_core.solver import solve

# A wait with no end cannot be broken by Ctrl-C on every platform.
_WAKE_SECONDS = 0.1
# What a solving thread may map before it holds any data: a stack, a heap and a buffer for BLAS.
_THREAD_BYTES = 1 << 28
# Python waits for ever for a thread that gets its stack, but then runs out of memory as it starts.
_THREAD_START_BYTES = 1 << 25


def solve_many(
    problems: Iterable[Problem], executor: Executor | None = None, **options: Any
) -> list[Result]:
    """Solve each problem, and return the results in the same order.

    The problems run on local threads, or on any `concurrent.futures` executor, which is left
    open. Options apply to each solve, except that `threads` is 1 unless given and `verbose`
    draws a progress bar. A scenario that fails has the status `numerical_error`, with the cause
    in its message. Ctrl-C keeps the finished results; the rest are `interrupted`.
    """
    settings = Options().updated(**options)
    if not isinstance(problems, Iterable):
        raise ValueError(f"problems must be a list or other iterable of Problems, not {problems!r}")
    if not (executor is None or isinstance(executor, Executor)):
        raise ValueError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
            "for Dask, pass client.get_executor()"
        )
    batch = _Batch(list(problems), settings)
    if executor is not None:
        return batch.run(executor)
    workers = max(1, _threads_that_fit() // batch.options["threads"])
    local_threads = ThreadPoolExecutor(workers, thread_name_prefix="jsmooth")
    try:
        return batch.run(local_threads)
    finally:
        local_threads.shutdown(wait=False)


def _threads_that_fit() -> int:
    room = available_address_space()
    if room < _THREAD_START_BYTES:
        raise allocation_error("a thread to solve on")
    return int(min(available_cores(), room / _THREAD_BYTES))


class _Batch:
    """The state of one call. Scenarios are known by their position."""

    def __init__(self, problems: list[Any], settings: Options) -> None:
        self.problems = problems
        self.stop = _StopSignal(settings.callback)
        self.options: dict[str, Any] = vars(settings) | {
            "threads": int(settings.threads or 1),
            "verbose": False,
            "callback": self.stop,
        }
        self.progress = _ProgressBar(len(problems), settings.verbose)
        self.results: dict[int, Result] = {}
        self.pending: dict[int, Future[Result]] = {}

    def run(self, executor: Executor) -> list[Result]:
        try:
            for position, item in enumerate(self.problems):
                if not isinstance(item, Problem):
                    self._fail(position, TypeError(f"a {type(item).__name__} is not a Problem"))
            positions = [at for at in range(len(self.problems)) if at not in self.results]
            self._recover(executor, self._attempt(executor, positions))
        except KeyboardInterrupt:
            self._abandon_pending()
            with suppress(KeyboardInterrupt):
                self._collect_pending(wait=isinstance(executor, ThreadPoolExecutor))
        finally:
            self._abandon_pending()
            self.progress.close()
        return [
            self.results.get(position)
            or _without_answer(problem, Status.INTERRUPTED, "interrupted before it was solved")
            for position, problem in enumerate(self.problems)
        ]

    def _attempt(self, executor: Executor, positions: Sequence[int]) -> dict[int, BaseException]:
        """Run these scenarios, and return those that the executor lost, each with the cause."""
        lost: dict[int, BaseException] = {}
        finished: SimpleQueue[int] = SimpleQueue()

        def note_finished(position: int, _: Future[Result]) -> None:
            finished.put(position)

        for position in positions:
            try:
                future = executor.submit(
                    _solve_scenario, self.problems[position], self.options, uuid4().hex
                )
            except Exception as error:
                lost[position] = error
            else:
                self.pending[position] = future
                future.add_done_callback(partial(note_finished, position))
        while self.pending:
            try:
                position = finished.get(timeout=_WAKE_SECONDS)
            except Empty:
                continue
            try:
                result = self.pending[position].result()
            except Exception as error:
                lost[position] = error
            else:
                self._record(position, result)
            del self.pending[position]
        return lost

    def _recover(self, executor: Executor, lost: dict[int, BaseException]) -> None:
        """A dying worker takes other scenarios with it: retry halves until the culprit is alone."""
        positions = sorted(lost)
        if len(positions) == 1:
            self._fail(positions[0], lost[positions[0]])
        elif positions:
            middle = len(positions) // 2
            for half in (positions[:middle], positions[middle:]):
                self._recover(executor, self._attempt_again(executor, half))

    def _attempt_again(self, executor: Executor, positions: list[int]) -> dict[int, BaseException]:
        if not (isinstance(executor, ProcessPoolExecutor) and getattr(executor, "_broken", False)):
            return self._attempt(executor, positions)
        # The death of one process ruins its pool for good, so a like pool stands in.
        workers = min(len(positions), getattr(executor, "_max_workers", 1))
        stand_in = ProcessPoolExecutor(workers, getattr(executor, "_mp_context", None))
        try:
            return self._attempt(stand_in, positions)
        finally:
            stand_in.shutdown(wait=not self.pending)

    def _abandon_pending(self) -> None:
        for future in reversed(self.pending.values()):
            future.cancel()
        self.stop.raised = True

    def _collect_pending(self, wait: bool) -> None:
        """Keep what has finished. Only solves in this process see the signal and end soon."""
        for position, future in self.pending.items():
            if (wait or future.done()) and not future.cancelled() and future.exception() is None:
                self.results[position] = future.result()

    def _record(self, position: int, result: Result) -> None:
        self.results[position] = result
        self.progress.show(len(self.results))

    def _fail(self, position: int, error: BaseException) -> None:
        self._record(position, _failure(self.problems[position], error))


class _StopSignal:
    """A callback that ends the solves in this process once raised, and calls the user's own."""

    def __init__(self, callback: Callable[[Iteration], object] | None) -> None:
        self.callback = callback
        self.raised = False

    def __call__(self, iteration: Iteration) -> object:
        return self.raised or (self.callback is not None and self.callback(iteration))


def _solve_scenario(problem: Problem, options: dict[str, Any], _attempt: str) -> Result:
    """Dask answers a repeated call from memory, failure included, so each attempt is named."""
    try:
        return solve(problem, **options)
    except (Exception, SystemExit) as error:
        return _failure(problem, error)


def _failure(item: Any, error: BaseException) -> Result:
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    return _without_answer(item, Status.NUMERICAL_ERROR, f"the scenario failed with {cause}")


def _without_answer(item: Any, status: Status, message: str) -> Result:
    problem = item if isinstance(item, Problem) else Problem([], None, None, None)
    return without_point(problem, status, message, np.nan)


class _ProgressBar:
    """Redrawn in place on a terminal; elsewhere, a new line for each tenth of the work."""

    WIDTH = 30

    def __init__(self, total: int, verbose: bool | TextIO) -> None:
        stream: Any = verbose if hasattr(verbose, "write") else sys.stdout if verbose else None
        self.stream: Any = stream if total else None
        self.in_place = hasattr(stream, "isatty") and stream.isatty()
        self.total = total
        self.last_step = -1
        self.show(0)

    def show(self, done: int) -> None:
        if self.stream is None:
            return
        step = done if self.in_place else 10 * done // self.total
        if step != self.last_step:
            self.last_step = step
            filled = "#" * (self.WIDTH * done // self.total)
            bar = f"[{filled:.<{self.WIDTH}}] {done}/{self.total} problems"
            self._write(f"\r{bar}" if self.in_place else f"{bar}\n")

    def close(self) -> None:
        if self.stream is not None and self.in_place:
            self._write("\n")

    def _write(self, text: str) -> None:
        self.stream.write(text)
        if hasattr(self.stream, "flush"):
            self.stream.flush()
