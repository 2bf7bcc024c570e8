"""`jsmooth stub.nl -AMPL name=value`: how Pyomo calls a solver that it finds on PATH."""

import os
import re
from pathlib import Path
from typing import Any

from jsmooth_core import Options, __version__, read, solve
from jsmooth_core.cli.console import Console, ExitCode
from jsmooth_core.io import output, sol

_OPTIONS_VARIABLE = "jsmooth_options"


def run(arguments: list[str], console: Console) -> ExitCode:
    """Any solve succeeds, because the caller reads the status from the .sol file."""
    words = [word for word in arguments if word != "-AMPL"]
    if not words:
        raise ValueError("-AMPL needs a model: jsmooth STUB.nl -AMPL [name=value ...]")
    stub = words[0].removesuffix(".nl")
    model, answer = Path(stub + ".nl"), Path(stub + ".sol")
    relax, options = _settings(" ".join([os.environ.get(_OPTIONS_VARIABLE, ""), *words[1:]]))
    output.check(answer, model=model)
    problem = read(model, relax=relax)
    result = solve(problem, **{**options, "verbose": options.get("verbose", True) and console})
    output.write(answer, sol.encode(problem, result, f"jsmooth {__version__}"))
    return ExitCode.SUCCESS


def _settings(text: str) -> tuple[bool, dict[str, Any]]:
    """Whether to relax, and the solver's options. Of two values for a name, the later holds."""
    given = {}
    for setting in re.sub(r"\s*=\s*", "=", text).split():
        name, equals, value = setting.partition("=")
        if not equals:
            raise ValueError(f"expected name=value, found {setting!r}")
        given[name] = value.strip("\"'")
    # Callers add wantsol to ask for the .sol file, which is always written.
    given.pop("wantsol", None)
    relax = given.pop("relax", "0").lower()
    if relax not in ("0", "1", "false", "true"):
        raise ValueError(f"option relax must be 0 or 1, not {relax!r}")
    options = {name: Options.parse(name, value) for name, value in given.items()}
    Options(**options)  # Refuses a bad value before a large file is read.
    return relax in ("1", "true"), options
