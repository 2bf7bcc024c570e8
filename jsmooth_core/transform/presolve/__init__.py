"""Presolve: a smaller program with the same answer, and the way between the two.

`engine.pyx` is the one compiled module. It includes `state/`, the data that the rules work on,
and `rules/`, where each rule stands beside its way back.
"""

from jsmooth_core.transform.presolve.presolved import NO_LINES, Lines, Presolved, presolve

__all__ = ["NO_LINES", "Lines", "Presolved", "presolve"]
