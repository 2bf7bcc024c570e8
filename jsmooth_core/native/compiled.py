"""Fails on import, saying what to do, if this copy of the package has not been compiled.

That happens inside a clone after `pip install .`: Python finds the sources before the installation.
"""

from importlib.util import find_spec
from pathlib import Path

if find_spec("jsmooth_core.native.arena") is None:
    raise ImportError(
        f"jsmooth's sources in {Path(__file__).parents[2]} are not compiled. "
        "Run `pip install -e .` in that folder, or, if jsmooth is already installed, "
        "start Python from another folder."
    )
