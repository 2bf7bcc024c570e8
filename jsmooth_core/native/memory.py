"""Refuses an allocation that the machine could not back, before the system kills the process."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# Smaller requests are granted without the cost of asking the system.
UNCHECKED_BYTES = 1 << 26
# Per cgroup version: its folder, and its names for the limit, the usage and the reclaimable cache.
CGROUP_V2 = ("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file")
CGROUP_V1 = (
    "sys/fs/cgroup/memory",
    "memory.limit_in_bytes",
    "memory.usage_in_bytes",
    "total_inactive_file",
)


def require_memory(size: int, subject: str) -> None:
    """Raise MemoryError, naming the subject and its size, unless `size` bytes are available."""
    if size <= UNCHECKED_BYTES:
        return
    available = available_memory()
    if size > available:
        raise MemoryError(
            f"{subject} needs {size / 2**30:.2f} GiB of memory, "
            f"but only {available / 2**30:.2f} GiB is available"
        )


def available_memory(root: Path = Path("/")) -> float:
    """Bytes that this process can still use; infinite if the system does not say."""
    return max(0.0, min([_machine_headroom(root), *_cgroup_headrooms(root)]))


def _machine_headroom(root: Path) -> float:
    with suppress(OSError, ValueError, KeyError):
        return 1024 * _read_table(root / "proc/meminfo")["MemAvailable:"]
    with suppress(OSError, ValueError, AttributeError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return float("inf")


def _cgroup_headrooms(root: Path) -> Iterator[int]:
    """What is left under the limit of each group that holds this process."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except (OSError, ValueError):
        return
    for membership in memberships:
        controllers, _, path = membership.partition(":")[2].partition(":")
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, limit, usage, cache = CGROUP_V1 if controllers else CGROUP_V2
        group = Path(path.lstrip("/"))
        for level in (group, *group.parents):
            folder = root / mount / level
            with suppress(OSError, ValueError):  # no such file, or a limit of "max"
                left = int((folder / limit).read_text()) - int((folder / usage).read_text())
                yield left + _read_table(folder / "memory.stat").get(cache, 0)


def _read_table(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value, *_ in map(str.split, path.read_text().splitlines())}
