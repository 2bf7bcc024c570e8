"""Refuses an allocation that the machine could not back, before the system kills the process.

What is available is the least that the machine, the cgroups and the process's own limits leave.
"""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from jsmooth_core.native.cgroups import cgroup_folders

# Smaller requests are granted without the cost of asking the system.
UNCHECKED_BYTES = 1 << 26
# Per cgroup version: its names for the limit, the usage, and the file cache that can be reclaimed.
CGROUP_NAMES = {
    1: (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
    2: ("memory.max", "memory.current", ("active_file", "inactive_file")),
}

# Each limit on the process: its resource, its usage in /proc/self/status, and its name.
PROCESS_LIMITS: list[tuple[int, str, str]] = []
if sys.platform != "win32":
    import resource

    PROCESS_LIMITS += [
        (resource.RLIMIT_AS, "VmSize:", "address space (ulimit -v)"),
        (resource.RLIMIT_DATA, "VmData:", "data (ulimit -d)"),
    ]


def require_memory(size: int, subject: str) -> None:
    """Raise MemoryError, naming the subject and its size, unless `size` bytes are available."""
    if size <= UNCHECKED_BYTES:
        return
    available = available_memory()
    if size > available:
        raise MemoryError(
            f"{subject} needs {size / 2**30:.2f} GiB of memory, "
            f"but only {available / 2**30:.2f} GiB is available{_describe_process_limits()}"
        )


def allocation_error(subject: str) -> MemoryError:
    """The error for an allocation that the system has refused."""
    return MemoryError(f"There is no memory for {subject}{_describe_process_limits()}")


def naming_limits(error: MemoryError) -> MemoryError:
    """Any allocation may be the first to fail, and NumPy's errors do not say why they did."""
    limits = _describe_process_limits()
    return error if limits in str(error) else MemoryError(f"{str(error) or 'No memory'}{limits}")


def available_memory(root: Path = Path("/")) -> float:
    """Bytes that this process can still use; infinite if the system does not say."""
    headrooms = _machine_headroom(root), available_address_space(root), *_cgroup_headrooms(root)
    return max(0.0, min(headrooms))


def available_address_space(root: Path = Path("/")) -> float:
    """Bytes that the process's own limits let it map, whether or not it then touches them."""
    headrooms = [
        limit - 1024 * _read_table(root / "proc/self/status").get(usage, 0)
        for limit, usage, _ in _process_limits()
    ]
    return max(0.0, min(headrooms, default=math.inf))


def _process_limits() -> Iterator[tuple[int, str, str]]:
    for kind, usage, name in PROCESS_LIMITS:
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit, usage, name


def _describe_process_limits() -> str:
    return "".join(
        f"; the process is limited to {limit / 2**20:.0f} MiB of {name}"
        for limit, _, name in _process_limits()
    )


def _machine_headroom(root: Path) -> float:
    with suppress(KeyError):
        return 1024 * _read_table(root / "proc/meminfo")["MemAvailable:"]
    with suppress(OSError, ValueError, AttributeError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return math.inf


def _cgroup_headrooms(root: Path) -> Iterator[int]:
    """What is left under each group's limit. A usage or cache that cannot be read counts as 0."""
    for version, folder in cgroup_folders(root, "memory"):
        limit_file, usage_file, caches = CGROUP_NAMES[version]
        if (limit := _read_number(folder / limit_file)) is not None:
            statistics = _read_table(folder / "memory.stat")
            cache = sum(statistics.get(name, 0) for name in caches)
            yield limit - max(0, (_read_number(folder / usage_file) or 0) - cache)


def _read_number(path: Path) -> int | None:
    try:
        return int(path.read_text())
    except (OSError, ValueError):  # no such file, or a limit of "max"
        return None


def _read_table(path: Path) -> dict[str, int]:
    """The lines that begin with a name and a number."""
    try:
        lines = [line.split() for line in path.read_text(errors="replace").splitlines()]
    except OSError:
        return {}
    return {words[0]: int(words[1]) for words in lines if len(words) > 1 and words[1].isdecimal()}
