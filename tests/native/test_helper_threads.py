"""Each case ends with two helpers in the pool, which must not keep the process from exiting."""

import sys

import pytest

from tests.native.children import output_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="threads are listed in /proc")


@pytest.fixture(autouse=True)
def no_blas_threads(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")


def test_many_solves_use_the_same_helpers():
    assert output_of("pool_threads", "reuse") == ["2"]


def test_idle_helpers_sleep_then_end_and_return_when_needed():
    assert output_of("pool_threads", "rest") == ["2"]


def test_refused_threads_change_no_answer_and_are_asked_for_again():
    assert output_of("pool_threads", "refuse") == ["2"]


def test_a_fork_ends_idle_helpers_and_both_processes_get_new_ones():
    assert output_of("pool_threads", "fork") == ["2"]
