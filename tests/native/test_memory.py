import pytest

from jsmooth_core.native import memory
from tests.linalg.matrices import analyse, scattered

MEMINFO = {"proc/meminfo": "MemTotal: 900 kB\nMemAvailable: 500 kB\nHugePages_Total: 0\n"}
VERSION_2 = {
    "proc/self/cgroup": "0::/outer/inner\n",
    "sys/fs/cgroup/outer/inner/memory.max": "max\n",
    "sys/fs/cgroup/outer/memory.max": "9000\n",
    "sys/fs/cgroup/outer/memory.current": "5000\n",
    "sys/fs/cgroup/outer/memory.stat": "anon 4000\ninactive_file 1000\n",
}
VERSION_1 = {
    "proc/self/cgroup": "5:cpu:/other\n4:memory:/hidden/by/the/container\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "7000\n",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": "5000\n",
    "sys/fs/cgroup/memory/memory.stat": "total_inactive_file 10\n",
}


@pytest.mark.parametrize("files, expected", [({}, 512_000), (VERSION_2, 5000), (VERSION_1, 2010)])
def test_the_tightest_limit_counts(files, expected, tmp_path):
    for name, text in (MEMINFO | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory.available_memory(tmp_path) == expected


def test_a_system_without_those_files_still_gets_an_answer(tmp_path):
    assert memory.available_memory(tmp_path) > 0


def test_a_factor_that_does_not_fit_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 2**26)
    with pytest.raises(MemoryError, match=r"The factor needs 0\.\d\d GiB .* only 0\.06 GiB"):
        analyse(scattered(8000, 30_000, 3))


def test_a_pattern_that_does_not_fit_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 2**26)
    with pytest.raises(MemoryError, match=r"The pattern of the normal equations needs 0\.\d\d GiB"):
        analyse(scattered(5000, 6000, 40))
