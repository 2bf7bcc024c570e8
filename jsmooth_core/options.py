"""The one definition of the solver's options, shared by every front end."""

import difflib
import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal, TextIO

import numpy as np

from jsmooth_core.result import Iteration

_FLAG_WORDS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


def _flag_or_auto(text: str) -> bool | str:
    return "auto" if text.lower() == "auto" else _FLAG_WORDS[text.lower()]


def _option(
    default: Any, kind: Callable[[str], Any] | None, meaning: str, choices: tuple[str, ...] = ()
) -> Any:
    return field(default=default, metadata={"kind": kind, "help": meaning, "choices": choices})


@dataclass(frozen=True)
class Options:
    """Validated settings. Each field's metadata holds its `kind`, `help` and `choices`."""

    algorithm: str = _option("path", str, "how the smoothing is reduced", ("path", "classic"))
    ncp: str = _option("min", str, "the NCP function", ("min", "fischer-burmeister"))
    tolerance: float = _option(1e-8, float, "largest relative error of an optimal answer")
    max_iterations: int = _option(500, int, "most factorizations of a Newton matrix")
    time_limit: float | None = _option(None, float, "most seconds to spend; no limit by default")
    presolve: bool = _option(True, bool, "simplify the model first")
    threads: int | None = _option(None, int, "most threads to use; every core by default")
    verbose: bool | TextIO = _option(False, bool, "print a line per iteration")
    callback: Callable[[Iteration], object] | None = _option(
        None, None, "called with each Iteration; returning True stops the solve"
    )
    crossover: bool | Literal["auto"] = _option(
        "auto", _flag_or_auto, "end at a basis: true, false, or auto (unless that is very costly)"
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata["choices"]
            if choices and not (isinstance(value, str) and value in choices):
                self._reject(option.name, " or ".join(map(repr, choices)))
        if not (_is_number(self.tolerance) and 0 < self.tolerance < 1):
            self._reject("tolerance", "a number between 0 and 1")
        if not (_is_whole(self.max_iterations) and self.max_iterations >= 0):
            self._reject("max_iterations", "a whole number, 0 or more")
        if not (self.time_limit is None or _is_number(self.time_limit) and self.time_limit >= 0):
            self._reject("time_limit", "a number of seconds, 0 or more")
        if not (self.threads is None or _is_whole(self.threads) and self.threads >= 1):
            self._reject("threads", "a whole number, 1 or more")
        if not _is_flag(self.presolve):
            self._reject("presolve", "True or False")
        if not (_is_flag(self.verbose) or hasattr(self.verbose, "write")):
            self._reject("verbose", "True, False or a text stream")
        if not (self.callback is None or callable(self.callback)):
            self._reject("callback", "a function")
        automatic = isinstance(self.crossover, str) and self.crossover == "auto"
        if not (automatic or _is_flag(self.crossover)):
            self._reject("crossover", "True, False or 'auto'")

    def _reject(self, name: str, expected: str) -> None:
        raise ValueError(f"option {name} must be {expected}, not {getattr(self, name)!r}")

    def updated(self, /, **changes: Any) -> "Options":
        """A copy with the given options changed. An unknown name is a ValueError."""
        for name in changes:
            _require_known(name)
        return Options(**{**vars(self), **changes}) if changes else self

    @staticmethod
    def parse(name: str, text: str) -> Any:
        """The value of an option that was given as text, as on a command line."""
        _require_known(name)
        kind = Options.__dataclass_fields__[name].metadata["kind"]
        try:
            return _FLAG_WORDS[text.strip().lower()] if kind is bool else kind(text.strip())
        except (KeyError, TypeError, ValueError):
            raise ValueError(f"option {name} cannot be {text!r}") from None


def _require_known(name: str) -> None:
    known = list(Options.__dataclass_fields__)
    if name not in known:
        nearest = "algorithm" if name == "method" else None
        nearest = nearest or difflib.get_close_matches(name.lower(), known, n=1, cutoff=0)[0]
        raise ValueError(
            f"unknown option {name!r}; did you mean {nearest!r}? Options: {', '.join(known)}"
        )


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value)


def _is_whole(value: Any) -> bool:
    return _is_number(value) and (isinstance(value, Integral) or float(value).is_integer())


def _is_flag(value: Any) -> bool:
    return isinstance(value, Integral | np.bool_) and value in (0, 1)
