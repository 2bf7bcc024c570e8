"""optlang's settings, and the options of jsmooth that they stand for."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from optlang import interface

from jsmooth_core import Options
from jsmooth_frontend.settings import Settings, settings_of


def _setting(name: str) -> Any:
    """A property, because only those are cloned. A wrong value is refused when it is set."""
    return property(lambda self: self._values[name], lambda self, value: self._set(name, value))


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`options` is a dict of jsmooth's own options, which prevail over the other settings."""

    verbosity, timeout, options = _setting("verbosity"), _setting("timeout"), _setting("options")

    def __init__(self, problem: Any = None, **settings: Any) -> None:
        tolerance = Options().tolerance
        self._values: dict[str, Any] = {"verbosity": 0, "timeout": None, "presolve": True}
        self._values |= {"feasibility": tolerance, "optimality": tolerance, "options": {}}
        super().__init__(problem)
        given = settings.pop("tolerances", {}) | settings
        for name in self._values.keys() & given.keys():
            self._set(name, given[name])

    @property
    def presolve(self) -> bool:
        """Never "auto", for which optlang would solve a second time after any other status."""
        return bool(self._values["presolve"])

    @presolve.setter
    def presolve(self, value: bool | str) -> None:
        self._set("presolve", value)

    def _tolerance_functions(self) -> dict[str, tuple[Callable[..., Any], ...]]:
        names = "feasibility", "optimality"
        return {name: (partial(self._values.get, name), partial(self._set, name)) for name in names}

    def _set(self, name: str, value: Any) -> None:
        value = dict(value) if name == "options" else value
        _settings_of(self._values | {name: value})
        self._values[name] = value

    def _settings(self) -> Settings:
        return _settings_of(self._values)

    def __getstate__(self) -> dict[str, Any]:
        return dict(self._values)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)


def _settings_of(values: Mapping[str, Any]) -> Settings:
    if values["verbosity"] not in range(4):
        raise ValueError(f"verbosity must be 0, 1, 2 or 3, not {values['verbosity']!r}")
    options = {
        "verbose": values["verbosity"] >= 2,
        "time_limit": values["timeout"],
        "presolve": values["presolve"] == "auto" or values["presolve"],
        "tolerance": min(values["feasibility"], values["optimality"]),
    }
    return settings_of(options | values["options"])
