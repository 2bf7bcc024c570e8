"""Builds every Cython module; all other metadata is in pyproject.toml.

JSMOOTH_CHECKS=bounds checks every index into a memoryview. JSMOOTH_CHECKS=sanitize adds
AddressSanitizer and UBSan, which see raw pointers too.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKS = os.environ.get("JSMOOTH_CHECKS", "")
if CHECKS not in ("", "bounds", "sanitize"):
    raise SystemExit(f"JSMOOTH_CHECKS must be 'bounds' or 'sanitize', not {CHECKS!r}")

FLAGS = ["/O2"] if os.name == "nt" else ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fno-wrapv"]
if CHECKS == "sanitize":
    FLAGS = ["-O1", "-g1", "-fno-omit-frame-pointer", *SANITIZERS]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": bool(CHECKS),
    "wraparound": False,
    "initializedcheck": bool(CHECKS),
    "cdivision": True,
}
# Each kind of build has its own C files and objects, so that none is taken for another's.
BUILD = Path("build", CHECKS or "release")

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS if CHECKS == "sanitize" else [],
    )
    for path in sorted(Path("jsmooth_core").rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(extensions, compiler_directives=DIRECTIVES, build_dir=str(BUILD / "c")),
    options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": os.cpu_count()}},
)
