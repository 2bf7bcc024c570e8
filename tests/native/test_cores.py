import os

import pytest

from jsmooth_core.native.cores import available_cores
from tests.native.mock_root import mock_root


@pytest.fixture(autouse=True)
def eight_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)


def version_2(inner, outer="max 100000"):
    return {
        "proc/self/cgroup": "0::/outer/inner\n",
        "sys/fs/cgroup/outer/inner/cpu.max": f"{inner}\n",
        "sys/fs/cgroup/outer/cpu.max": f"{outer}\n",
    }


def version_1(quota):
    return {
        "proc/self/cgroup": "5:cpuset:/other\n4:cpu,cpuacct:/hidden/by/the/container\n0::/\n",
        "sys/fs/cgroup/cpu/cpu.cfs_quota_us": f"{quota}\n",
        "sys/fs/cgroup/cpu/cpu.cfs_period_us": "50000\n",
    }


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8),
        (version_2("max 100000"), 8),
        (version_2("200000 100000"), 2),
        (version_2("250000 100000"), 3),
        (version_2("1000 100000"), 1),
        (version_2("6400000 100000"), 8),
        (version_2("600000 100000", outer="400000 100000"), 4),
        (version_2("", outer="5 0"), 8),
        (version_1(-1), 8),
        (version_1(150000), 3),
    ],
)
def test_the_tightest_of_affinity_and_quotas_counts(files, expected, tmp_path):
    assert available_cores(mock_root(tmp_path, files)) == expected


def test_quotas_are_read_once_and_the_affinity_each_time(tmp_path, monkeypatch):
    assert available_cores(mock_root(tmp_path, version_1(150000))) == 3
    assert available_cores(mock_root(tmp_path, version_1(50000))) == 3
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    assert available_cores(tmp_path) == 2
