"""Solves a reduced program with HiGHS, and checks what comes back on the original."""

import highspy
import numpy as np
import scipy.sparse as sp

from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.transform.presolve import presolve

INF = np.inf


def program_of(c, A, row_lower, row_upper, lower=0.0, upper=INF):
    A = sp.csc_array(A, dtype=float, copy=True)
    A.eliminate_zeros()
    A.sort_indices()
    A.indices, A.indptr = A.indices.astype(np.int32), A.indptr.astype(np.int32)
    rows, columns = A.shape
    sizes = (columns, rows, rows, columns, columns)
    vectors = [
        np.full(size, vector, dtype=float)
        for vector, size in zip((c, row_lower, row_upper, lower, upper), sizes, strict=True)
    ]
    for array in (*vectors, A.data, A.indices, A.indptr):
        array.flags.writeable = False
    return Minimisation(vectors[0], A, *vectors[1:])


def presolved(program):
    return presolve(program, lambda: None)


def highs_solution(program, interior=False):
    """An optimal (x, y), or None. With `interior` it is not a vertex."""
    if program.c.size == 0:
        feasible = (program.row_lower <= 0).all() and (program.row_upper >= 0).all()
        return (np.zeros(0), np.zeros(program.row_lower.size)) if feasible else None
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = program.A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.c, program.lower, program.upper
    lp.row_lower_, lp.row_upper_ = program.row_lower, program.row_upper
    entries = lp.a_matrix_
    entries.start_, entries.index_ = program.A.indptr, program.A.indices
    entries.value_ = program.A.data
    highs = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "small_matrix_value": 1e-12}
    options |= {f"{kind}_feasibility_tolerance": 1e-10 for kind in ("primal", "dual")}
    if interior:
        options |= {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-11}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = highs.getSolution()
    return np.clip(solution.col_value, program.lower, program.upper), np.array(solution.row_dual)


def support(multipliers, lower, upper):
    """The multipliers times the bounds they press on, and those that press on no bound."""
    bounds = np.where(multipliers > 0, lower, upper)
    finite = np.isfinite(bounds)
    return multipliers[finite] @ bounds[finite], np.abs(multipliers) * ~finite


def optimality_errors(program, x, y):
    activity, z = program.A @ x, program.c - program.A.T @ y
    z_size = 1 + np.abs(program.c) + abs(program.A).T @ np.abs(y)
    z[np.abs(z) <= 1e-13 * z_size] = 0
    from_rows, stray_y = support(y, program.row_lower, program.row_upper)
    from_columns, stray_z = support(z, program.lower, program.upper)
    violation = np.maximum(program.row_lower - activity, activity - program.row_upper)
    objective = program.c @ x
    errors = {
        "rows": violation / (1 + abs(program.A) @ np.abs(x)),
        "bounds": np.maximum(program.lower - x, x - program.upper) / (1 + np.abs(x)),
        "duals": np.r_[stray_y, stray_z / z_size],
        "gap": abs(objective - from_rows - from_columns) / (1 + abs(objective + program.offset)),
    }
    return {name: np.max(error, initial=0.0) for name, error in errors.items()}


def assert_optimal(program, x, y, tolerance=1e-8):
    errors = optimality_errors(program, x, y)
    assert all(error <= tolerance for error in errors.values()), errors


def assert_farkas(program, y):
    z = -(program.A.T @ y)
    z[np.abs(z) <= 1e-13 * (abs(program.A).T @ np.abs(y))] = 0
    from_rows, stray_y = support(y, program.row_lower, program.row_upper)
    from_columns, stray_z = support(z, program.lower, program.upper)
    proof = from_rows + from_columns
    assert proof > 0
    assert np.max(np.r_[stray_y, stray_z]) <= 1e-8 * proof


def assert_ray(program, x):
    gain, activity = -program.c @ x, program.A @ x
    assert gain > 0
    escapes = np.r_[
        -activity[np.isfinite(program.row_lower)],
        activity[np.isfinite(program.row_upper)],
        -x[np.isfinite(program.lower)],
        x[np.isfinite(program.upper)],
    ]
    assert np.max(escapes, initial=0.0) <= 1e-8 * gain


def assert_well_formed(reduced):
    A = reduced.A
    assert A.indices.dtype == A.indptr.dtype == np.int32
    assert A.has_canonical_format
    assert A.data.all()
    assert np.diff(A.indptr).all()
    assert np.bincount(A.indices, minlength=A.shape[0]).all()
    assert (reduced.lower < reduced.upper).all()
    assert (reduced.row_lower <= reduced.row_upper).all()
    assert (np.isfinite(reduced.row_lower) | np.isfinite(reduced.row_upper)).all()


def farkas_of(program):
    """The duals of the least total violation, if that is not zero."""
    rows, columns = program.A.shape
    identity = sp.eye_array(rows)
    elastic = program_of(
        np.r_[np.zeros(columns), np.ones(2 * rows)],
        sp.hstack([program.A, identity, -identity]),
        program.row_lower,
        program.row_upper,
        np.r_[program.lower, np.zeros(2 * rows)],
        np.r_[program.upper, np.full(2 * rows, INF)],
    )
    x, y = highs_solution(elastic)
    return y if elastic.c @ x > 1e-8 else None


def ray_of(program):
    """The steepest direction within the unit box, if it descends."""
    sides = (np.where(np.isfinite(s), 0, s) for s in (program.row_lower, program.row_upper))
    bounds = (np.where(np.isfinite(b), 0, np.sign(b)) for b in (program.lower, program.upper))
    x, _ = highs_solution(program_of(program.c, program.A, *sides, *bounds))
    return x if program.c @ x < -1e-8 else None


def settle(program, interior=False, outcome=None):
    """Solve through presolve, prove the answer on the original, and name it."""
    outcome = outcome or presolved(program)
    farkas, ray = outcome.farkas, outcome.ray
    if farkas is None and ray is None:
        reduced = outcome.reduced
        if not any(map(len, outcome.protected)):
            assert_well_formed(reduced)
        solution = highs_solution(reduced, interior) or highs_solution(reduced)
        if solution is not None:
            x, y = outcome.restore(*solution)
            assert_optimal(program, x, y)
            objective = reduced.c @ solution[0] + reduced.offset
            assert abs(program.c @ x + program.offset - objective) <= 1e-8 * (1 + abs(objective))
            return "optimal"
        if (farkas := farkas_of(reduced)) is not None:
            farkas = outcome.restore_farkas(farkas)
        else:
            ray = outcome.restore_ray(ray_of(reduced))
    if farkas is not None:
        assert_farkas(program, farkas)
        return "infeasible"
    assert_ray(program, ray)
    return "ray"
