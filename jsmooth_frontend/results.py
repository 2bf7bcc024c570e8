"""What a library may load from a result that is not optimal."""

from jsmooth_core import Result, Status


def has_point(result: Result) -> bool:
    return result.status not in (Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_ERROR)


def is_feasible(result: Result, tolerance: float) -> bool:
    if result.status is Status.OPTIMAL:
        return True
    return has_point(result) and result.primal_residual <= tolerance
