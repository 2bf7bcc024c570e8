"""A result as strict JSON, with every vector keyed by name."""

import json
import math
from collections.abc import Sequence

from jsmooth_core.model.arrays import Vector
from jsmooth_core.problem import Problem
from jsmooth_core.result import Result, Status

FORMAT_VERSION = 1


def encode(problem: Problem, result: Result, solver: str) -> bytes:
    rows, columns = problem.row_names, problem.column_names
    document = {
        "format_version": FORMAT_VERSION,
        "solver": solver,
        "status": result.status,
        "message": result.message,
        "maximize": problem.maximize,
        "objective": _number(result.objective),
        "iterations": int(result.iterations),
        "time": result.time,
        "primal_residual": _number(result.primal_residual),
        "dual_residual": _number(result.dual_residual),
        "gap": _number(result.gap),
        "x": _by_name(columns, result.x),
        "reduced_costs": _by_name(columns, result.reduced_costs),
        "activities": _by_name(rows, problem.A @ result.x),
        "duals": _by_name(rows, result.duals),
        "certificate": _certificate(problem, result),
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()


def _certificate(problem: Problem, result: Result) -> dict[str, object] | None:
    if result.certificate is None:
        return None
    if result.status == Status.UNBOUNDED:
        return {"kind": "ray", "values": _by_name(problem.column_names, result.certificate)}
    return {"kind": "farkas", "values": _by_name(problem.row_names, result.certificate)}


def _by_name(names: Sequence[str] | None, values: Vector) -> dict[str, float | None]:
    keys = map(str, range(len(values))) if names is None else names
    return dict(zip(keys, map(_number, values.tolist()), strict=True))


def _number(value: float) -> float | None:
    """JSON has no infinity. Adding zero turns -0.0 into 0.0."""
    return value + 0.0 if math.isfinite(value) else None
