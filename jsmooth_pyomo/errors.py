"""How the plugin refuses a model, warns, and adds a cause to Pyomo's own exceptions."""

import logging

from pyomo.contrib.solver.common.util import IncompatibleModelError

# Below Pyomo's logger, so that warnings go wherever the user has sent Pyomo's.
logger = logging.getLogger("pyomo.solvers.jsmooth")


class NotAnLPError(IncompatibleModelError, ValueError):
    """Pyomo's new interfaces refuse with the first base class, its classic ones with the second."""

    def __init__(self, message: str) -> None:
        ValueError.__init__(self, message)


def with_reason(kind: type[Exception], reason: str) -> Exception:
    """One of Pyomo's exceptions, whose stock text says what to do but not what went wrong."""
    error = kind()
    error.args = (f"{reason}\n{error}",)
    return error


def shown(text: str) -> str:
    """Escaped if it has control characters, which a terminal would obey. For a name, use `!r`."""
    return text if text.isprintable() else repr(text)
