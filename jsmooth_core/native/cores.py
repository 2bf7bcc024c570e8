"""How many cores this process may use: its CPU affinity, capped by its cgroups' CPU quotas."""

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from jsmooth_core.native.cgroups import cgroup_folders

# Per cgroup version: the files that together hold the quota and then its period.
QUOTA_FILES = {1: ("cpu.cfs_quota_us", "cpu.cfs_period_us"), 2: ("cpu.max",)}


def available_cores(root: Path = Path("/")) -> int:
    """The number of threads that can run at once. A quota of 1.5 cores counts as two."""
    if hasattr(os, "sched_getaffinity"):
        return min([len(os.sched_getaffinity(0)), *_quotas(root)])
    return os.cpu_count() or 1


@cache
def _quotas(root: Path) -> tuple[int, ...]:
    """Read once, as the files would cost a good share of a tiny solve."""
    quotas = []
    for version, folder in cgroup_folders(root, "cpu"):
        with suppress(OSError, ValueError):  # no such file, or a quota of "max"
            text = " ".join((folder / name).read_text() for name in QUOTA_FILES[version])
            quota, period = map(int, text.split())
            if quota > 0 and period > 0:  # version 1 writes -1 for no quota
                quotas.append(math.ceil(quota / period))
    return tuple(quotas)


def usable_threads(most: int | None) -> int:
    return available_cores() if most is None else min(int(most), available_cores())
