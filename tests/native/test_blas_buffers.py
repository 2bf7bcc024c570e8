"""Solves under ulimit -v and ulimit -d, in fresh processes where BLAS has no buffer to spare."""

import re
import sys

import pytest

from jsmooth_core import Problem, solve
from jsmooth_core.driver import pipeline
from jsmooth_core.native import memory
from tests.native.children import output_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the limits are Linux's")

AMPLE = 2000


def outcomes(limit, entry, threads, spares):
    return output_of("limited_solve", limit, entry, threads, *spares)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("limit", "flag"), [("RLIMIT_AS", "-v"), ("RLIMIT_DATA", "-d")])
def test_a_solve_gives_the_usual_answer_or_names_the_limit(limit, flag, threads):
    *tight, usual = outcomes(limit, "solve", threads, [3, 12, 24, 36, 48, 60, 72, 96, AMPLE])
    assert usual.startswith("optimal")
    for outcome in tight:
        assert outcome == usual or re.fullmatch(rf"MemoryError: .*\(ulimit {flag}\)", outcome)


@pytest.mark.parametrize("error", [MemoryError(), MemoryError("Unable to allocate 8 MiB"), None])
def test_the_limit_is_named_once_whichever_allocation_fails(error, monkeypatch):
    def fail(*_):
        raise error or memory.allocation_error("an array")

    monkeypatch.setattr(memory.resource, "getrlimit", lambda _: (2**40, 2**40))
    monkeypatch.setattr(pipeline, "PreparedModel", fail)
    with pytest.raises(MemoryError, match=r"^\w.*limited to 1048576 MiB") as caught:
        solve(Problem([1], [[1]], 1, 2))
    assert str(caught.value).count("ulimit -v") == 1


def test_room_for_one_thread_is_enough_for_a_solve_that_may_use_two():
    spares = [48, 64, 160, AMPLE]  # a buffer has 32 MiB in SciPy's wheels, and up to 128 elsewhere
    one, two = (outcomes("RLIMIT_AS", "solve", threads, spares) for threads in (1, 2))
    assert [line.split()[0] for line in two] == [line.split()[0] for line in one]


def test_a_model_too_small_for_blas_needs_no_buffer():
    assert outcomes("RLIMIT_AS", "tiny", 1, [4])[0].startswith("optimal")


def test_a_batch_runs_on_as_many_threads_as_fit():
    none, tight, usual = outcomes("RLIMIT_DATA", "solve_many", 1, [8, 250, AMPLE])
    assert re.fullmatch(r"MemoryError: .* a thread .*\(ulimit -d\)", none)
    assert tight == usual and usual.startswith("optimal")
