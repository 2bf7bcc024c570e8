"""Builds every Cython module; all other metadata is in pyproject.toml.

A .py file is compiled if a .pxd beside it gives its C types.

JSMOOTH_CHECKS=bounds checks every index into a memoryview. JSMOOTH_CHECKS=sanitize adds
AddressSanitizer and UBSan, which see raw pointers too; .ci/sanitize shows how to run that build.
"""

import os
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKS = os.environ.get("JSMOOTH_CHECKS", "")
if CHECKS not in ("", "bounds", "sanitize"):
    raise SystemExit(f"JSMOOTH_CHECKS must be 'bounds' or 'sanitize', not {CHECKS!r}")

# Compensated sums are exact only if a * b + c is rounded twice, as written. MSVC, from its 2022
# release on, fuses the two only when asked to.
UNFUSED = "-ffp-contract=off"
FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-fno-wrapv", "-fno-plt", UNFUSED]
if os.name == "nt":
    FLAGS = ["/O2", "/fp:precise"]
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
if CHECKS == "sanitize":
    # Python's own flags make signed overflow wrap, which would hide it from UBSan.
    FLAGS = ["-O1", "-g1", "-fno-omit-frame-pointer", "-fno-wrapv", UNFUSED, *SANITIZERS]
# These modules hold no compensated sum, so they may fuse. Their loops are vectorised by hand, or
# are too short to gain from it.
KERNELS = ("ldl/outer_product.pyx", "ldl/panel.pyx", "ldl/triangular.pyx", "kkt/schur_solver.pyx")
KERNEL_FLAGS = FLAGS if os.name == "nt" else [*FLAGS, "-ffp-contract=fast", "-fno-tree-vectorize"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": bool(CHECKS),
    "wraparound": False,
    "initializedcheck": bool(CHECKS),
    "cdivision": True,
    "annotation_typing": False,  # annotations are for mypy
}
# Each kind of build has its own C files and objects, so that none is taken for another's.
BUILD = Path("build", CHECKS or "release")

CORE = Path("jsmooth_core")
TYPED = [path for path in CORE.rglob("*.py") if path.with_suffix(".pxd").exists()]
SOURCES = sorted([*CORE.rglob("*.pyx"), *TYPED])


class BuildExtensions(build_ext):
    """Leaves no module behind from another kind of build, or from a source that is gone."""

    def run(self) -> None:
        remove_modules(Path(self.build_lib), keep_current=True)
        super().run()

    def copy_extensions_to_source(self) -> None:
        # setuptools would keep a file that is newer than its replacement.
        remove_modules(Path(), keep_current=False)
        super().copy_extensions_to_source()


def remove_modules(folder: Path, keep_current: bool) -> None:
    """Those that were compiled for other versions of Python stay."""
    suffix = sysconfig.get_config_var("EXT_SUFFIX")
    for module in (folder / "jsmooth_core").rglob(f"*{suffix}"):
        name = module.relative_to(folder).with_name(module.name.removesuffix(suffix))
        if not (keep_current and any(name == source.with_suffix("") for source in SOURCES)):
            module.unlink()


extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        depends=["setup.py"],  # for the flags
        include_dirs=[numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_2_0_API_VERSION")],
        extra_compile_args=KERNEL_FLAGS if path.as_posix().endswith(KERNELS) else FLAGS,
        extra_link_args=SANITIZERS if CHECKS == "sanitize" else [],
    )
    for path in SOURCES
]
setup(
    ext_modules=cythonize(extensions, compiler_directives=DIRECTIVES, build_dir=str(BUILD / "c")),
    cmdclass={"build_ext": BuildExtensions},
    options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": os.cpu_count()}},
)
