"""The hardware and the versions that a measurement was made with."""

import os
import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version

from jsmooth_core import __version__

PACKAGES = ("numpy", "scipy", "highspy", "clarabel", "piqp", "cvxopt", "pyomo", "cvxpy")


@cache
def describe_machine() -> str:
    found = [f"Python {platform.python_version()}", f"jsmooth {__version__}"]
    for package in PACKAGES:
        try:
            found.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    return f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores; {', '.join(found)}"
