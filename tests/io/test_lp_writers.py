"""One model goes through each library's own writer, and must come back as the same."""

import numpy as np
import pytest
from numpy import inf

from jsmooth_core import Problem, read, solve, write

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")

NAMES = ["gen", "e1", "free", "fixed", "spare"]
C = np.array([-1.5, 2.25, 1e-3, 4.0, 0.0])
A = np.array([[1, 1, 1, 0, 0], [-1, 0, 1e6, 2, 0], [0, 3, -1, 0.125, 0]])
ROW_LOWER, ROW_UPPER = np.array([1, -inf, -2.5]), np.array([4, 7e6, -2.5])
LOWER, UPPER = np.array([-3, -inf, -inf, 2, 1]), np.array([inf, 5, inf, 2, 6])
Q = np.zeros((5, 5))
Q[:2, :2] = [[-4, 1], [1, -2]]


def model(quadratic, offset):
    sides = ROW_LOWER, ROW_UPPER, LOWER, UPPER
    return Problem(C, A, *sides, offset, True, Q=Q if quadratic else None, column_names=NAMES)


def objective(x, quadratic):
    linear = sum(float(C[j]) * x[j] for j in range(4))
    return linear - 2 * x[0] * x[0] + x[0] * x[1] - x[1] * x[1] if quadratic else linear


def inequalities(x):
    for entries, lower, upper in zip(
        A.tolist(), ROW_LOWER.tolist(), ROW_UPPER.tolist(), strict=True
    ):
        body = sum(a * x[j] for j, a in enumerate(entries) if a)
        if lower == upper:
            yield body == lower
            continue
        yield body <= upper
        if lower > -inf:
            yield body >= lower


def finite(bound):
    return float(bound) if np.isfinite(bound) else None


def by_pyomo(path, quadratic):
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x = pyo.Var(
        NAMES, bounds=lambda _, name: (LOWER[NAMES.index(name)], UPPER[NAMES.index(name)])
    )
    x = list(m.x.values())
    m.rows = pyo.ConstraintList()
    for row in zip(ROW_LOWER, A.tolist(), ROW_UPPER, strict=True):
        m.rows.add((finite(row[0]), sum(a * x[j] for j, a in enumerate(row[1])), finite(row[2])))
    m.goal = pyo.Objective(expr=objective(x, quadratic) + 7, sense=pyo.maximize)
    m.write(str(path), io_options={"symbolic_solver_labels": True})
    return 7, [f"x({name})" for name in NAMES]


def by_pulp(path, quadratic):
    pulp = pytest.importorskip("pulp")
    lp = pulp.LpProblem("sample", pulp.LpMaximize)
    x = list(map(lp.add_variable, NAMES, map(finite, LOWER), map(finite, UPPER)))
    lp += objective(x, quadratic)
    for inequality in inequalities(x):
        lp += inequality
    lp.writeLP(str(path))
    return 0, NAMES


def by_linopy(path, quadratic):
    m = pytest.importorskip("linopy").Model()
    x = [m.add_variables(LOWER[j], UPPER[j], name=name) for j, name in enumerate(NAMES)]
    for inequality in inequalities(x):
        m.add_constraints(inequality)
    m.add_objective(objective(x, quadratic), sense="max")
    m.to_file(path, progress=False)
    return 0, [f"x{j}" for j in range(5)]


def by_highs(path, quadratic):
    highs = pytest.importorskip("highspy").Highs()
    highs.setOptionValue("output_flag", False)
    write(model(quadratic, 7), path.with_suffix(".mps"))
    highs.readModel(str(path.with_suffix(".mps")))
    highs.writeModel(str(path))
    return 7, NAMES


def by_glpk(path, quadratic):
    glpk = pytest.importorskip("swiglpk")
    sides = ROW_LOWER, ROW_UPPER, LOWER, UPPER
    write(Problem(C, A, *sides, column_names=NAMES), path.with_suffix(".mps"))
    lp = glpk.glp_create_prob()
    assert glpk.glp_read_mps(lp, glpk.GLP_MPS_FILE, None, str(path.with_suffix(".mps"))) == 0
    glpk.glp_set_obj_dir(lp, glpk.GLP_MAX)
    assert glpk.glp_write_lp(lp, None, str(path)) == 0
    glpk.glp_delete_prob(lp)
    return 0, NAMES


@pytest.mark.parametrize(
    ("writer", "quadratic"),
    [(writer, False) for writer in (by_pyomo, by_pulp, by_linopy, by_highs, by_glpk)]
    + [(writer, True) for writer in (by_pyomo, by_linopy, by_highs)],
)
def test_the_model_comes_back(tmp_path, writer, quadratic):
    offset, names = writer(tmp_path / "model.lp", quadratic)
    problem, expected = read(tmp_path / "model.lp"), model(quadratic, offset)
    # Writers leave out an unused variable, split a range, and add variables of their own.
    used = [problem.column_names.index(name) for name in names[:4]]
    for field in ("c", "lower", "upper"):
        assert getattr(problem, field)[used].tolist() == getattr(expected, field)[:4].tolist()
    assert {tuple(row) for row in problem.A.toarray()[:, used]} == {tuple(row[:4]) for row in A}
    if quadratic:
        np.testing.assert_array_equal(problem.Q.toarray()[np.ix_(used, used)], Q[:4, :4])
    ours, theirs = solve(problem), solve(expected)
    assert ours.status == theirs.status == "optimal"
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-8)
