"""What a model means: expressions, rows, bounds, blocks and kernel models."""

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
import scipy.sparse as sp
from pyomo.core.base import constraint as constraint_module
from pyomo.core.base.matrix_constraint import MatrixConstraint
from pyomo.core.expr.numeric_expr import LinearExpression

from jsmooth_pyomo.translation import translate
from tests.pyomo_plugin.models import add_suffixes, classic, close, ending, new, run_alone, workshop


def parts():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(0, 10))
    m.y = pyo.Var(bounds=(0, 10))
    m.held = pyo.Var()
    m.held.fix(3)
    m.off = pyo.Var()
    m.off.fix(0)
    m.p = pyo.Param(initialize=2.5, mutable=True)
    m.zero = pyo.Param(initialize=0, mutable=True)
    m.q = pyo.Param(range(2), initialize={0: -4, 1: 0.5}, mutable=True)
    m.named = pyo.Expression(expr=2 * m.x[0] - m.y + 1)
    m.rate = pyo.Expression(expr=m.p + 1)
    m.nested = pyo.Expression(expr=m.named - 3 * (m.named + m.x[1]))
    return m


EXPRESSIONS = {
    "repeats": lambda m: m.x[0] + m.x[0] - 5 * m.x[0] + m.y - m.y,
    "params": lambda m: m.p * m.x[0] + m.q[0] * m.q[1] * m.x[1] - m.p / m.q[1] + pyo.sqrt(m.p),
    "scaled sums": lambda m: m.p * (m.x[0] + 2) - (m.x[1] - m.y) / m.q[1] + (m.y + 1) * 3,
    "negation": lambda m: -(m.x[0] + -(m.y + 4)),
    "named": lambda m: m.named + 2 * m.nested - m.named / 4,
    "named coefficient": lambda m: m.rate * m.x[2] + m.named * m.rate,
    "fixed factor": lambda m: m.held * m.x[0] + m.y / m.held + m.held**2 + m.held,
    "function of fixed": lambda m: pyo.exp(m.held) * m.y + abs(m.held - 5),
    "power of one": lambda m: (m.x[0] + 1) ** (m.zero + 1),
    "switched off": lambda m: m.y + m.zero * (m.x[0] * m.x[1]) + m.zero * m.x[2] ** 2,
    "decided branch": lambda m: pyo.Expr_if(m.p >= 1, 2 * m.x[0], m.x[1]),
    "branch on equality": lambda m: pyo.Expr_if(m.p == 1, m.x[0] ** 2, m.x[1]),
    "branch on a range": lambda m: pyo.Expr_if(pyo.inequality(1, m.p, 3), m.y, m.x[1]),
    "branch on a fixed variable": lambda m: pyo.Expr_if(m.held <= m.p, m.y, m.x[1]),
    "branch between numbers": lambda m: pyo.Expr_if(m.p >= 1, 2, m.q[0]) * m.y,
    "zero first": lambda m: m.y + m.off * m.x[0] * m.x[1],
    "zero between": lambda m: m.y + m.x[0] * m.off * m.x[1] + m.x[0] * (m.off * m.x[2]),
    "zero last": lambda m: m.y + m.x[0] * m.x[1] * m.off,
    "zero param first": lambda m: m.y + m.zero * m.x[0] * m.x[1] * m.x[2],
    "zero in a factor": lambda m: (m.off * m.x[0] + 2) * m.y + m.x[1] * (m.zero * m.x[2] + 3),
    "zero in a function": lambda m: pyo.exp(m.off * m.x[0]) * m.y + (m.off * m.x[1]) ** 2,
    "zero in a quotient": lambda m: m.y / (2 + m.off * m.x[0]) + m.off * m.x[1] / m.x[2],
    "zero times a named one": lambda m: m.off * m.named * m.nested + m.named,
    "factor that cancels": lambda m: 2 * (m.x[0] + 3 - m.x[0]) * m.y,
    "numpy": lambda m: np.float32(1.5) * m.x[0] + np.int64(2) * m.x[1] + np.float64(3),
    "built by hand": lambda m: LinearExpression(
        constant=m.p, linear_coefs=[m.p, 2], linear_vars=[m.x[0], m.held]
    ),
}


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_a_linear_expression_has_the_value_that_pyomo_computes(name):
    m = parts()
    m.goal = pyo.Objective(expr=EXPRESSIONS[name](m))
    m.row = pyo.Constraint(expr=EXPRESSIONS[name](m) <= 100)
    translation = translate(m, 1e-8)
    problem = translation.problem
    for point in np.random.default_rng(0).uniform(1, 9, (5, 4)).tolist():
        for variable, value in zip([*m.x.values(), m.y], point, strict=True):
            variable.value = value
        x = np.array([variable.value for variable in translation.variables])
        assert problem.c @ x + problem.offset == pytest.approx(m.goal())
        assert problem.row_upper - problem.A @ x == pytest.approx([100 - m.goal()])


def test_expressions_may_nest_deeper_than_python_recurses():
    m = parts()
    level = m.y
    for _ in range(3000):
        level = 0.999 * (level + m.x[0])
    m.goal = pyo.Objective(expr=level)
    assert translate(m, 1e-8).problem.c == pytest.approx([999 * (1 - 0.999**3000), 0.999**3000])


def test_a_long_recurrence_of_named_expressions_is_read_once():
    m = parts()
    m.level = pyo.Expression(range(2000))
    m.level[0] = m.level[1] = m.y
    for t in range(2, 2000):
        m.level[t] = 0.5 * m.level[t - 1] + 0.5 * m.level[t - 2]
    m.goal = pyo.Objective(expr=m.level[1999])
    assert translate(m, 1e-8).problem.c == pytest.approx([1])


def test_variables_whose_coefficient_is_now_zero_still_get_values():
    m = parts()
    m.nothing = pyo.Expression(expr=m.zero)
    m.curve = pyo.Expression(expr=m.x[2] ** 2)
    m.goal = pyo.Objective(expr=m.y + m.zero * m.x[0] + m.nothing * m.x[1] + m.zero * m.curve + 1)
    classic().solve(m)
    assert m.goal() == close(1)


def test_a_product_is_linear_only_while_its_factor_is_zero():
    m, solver = parts(), classic()
    m.goal = pyo.Objective(expr=m.y + m.off * m.x[0] * m.x[1] + m.zero * m.x[2] * m.y + 1)
    solver.solve(m)
    assert m.goal() == close(1)
    m.off.fix(1e-300)
    with pytest.raises(ValueError, match="'goal'.*not convex"):
        solver.solve(m)


BRANCHES = """
import pyomo.environ as pyo, pytest
from pyomo.repn.linear import LinearRepnVisitor
from tests.pyomo_plugin.models import classic, close, workshop

m = workshop()
on_param = pyo.Expr_if({condition}, m.doors, 0)
if {after_pyomo}:
    try:
        LinearRepnVisitor({{}}).walk_expression(on_param)
    except AttributeError:
        pass
m.metal.set_value(on_param <= 1)
classic().solve(m)
assert m.profit() == close(33)
m.metal.set_value(pyo.Expr_if({on_variable}, m.doors, 0) <= 1)
with pytest.raises(ValueError, match="'metal' is nonlinear"):
    classic().solve(m)
"""


@pytest.mark.parametrize(
    ("condition", "after_pyomo"),
    [
        ("m.hours >= 1", False),
        ("m.hours >= 1", True),
        ("m.hours == 18", False),
        ("pyo.inequality(1, m.hours, 20)", False),
    ],
)
def test_a_branch_is_read_alike_whatever_the_process_read_before(condition, after_pyomo):
    on_variable = condition.replace("hours", "windows")
    run_alone(
        BRANCHES.format(condition=condition, on_variable=on_variable, after_pyomo=after_pyomo)
    )


def test_a_range_is_one_row_with_exact_sides():
    m = parts()
    m.row = pyo.Constraint(expr=(1, m.x[0] + m.y, 1e19))
    problem = translate(m, 1e-8).problem
    assert (problem.row_lower.tolist(), problem.row_upper.tolist()) == ([1], [1e19])


def test_a_huge_or_infinite_capacity_is_no_limit():
    m = workshop()
    m.spare = pyo.Param(initialize=np.inf, mutable=True)
    m.loose = pyo.Constraint(expr=m.doors <= m.windows + m.spare)
    m.looser = pyo.Constraint(expr=(3, m.doors, 1e30))
    classic().solve(m)
    assert m.profit() == close(31.5)


def test_names_are_not_built_unless_a_message_needs_them(monkeypatch):
    m = workshop()
    for kind in (type(m.doors), type(m.metal)):
        monkeypatch.setattr(kind, "getname", lambda *_, **__: pytest.fail("a name was built"))
    assert ending(classic().solve(m)) == "optimal"


def test_an_equality_has_its_shadow_price_as_dual():
    m = add_suffixes(pyo.ConcreteModel(), "dual", "rc")
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.total = pyo.Constraint(expr=m.x + m.y == 1)
    m.cost = pyo.Objective(expr=m.x + 2 * m.y)
    classic().solve(m)
    assert (m.dual[m.total], m.rc[m.x], m.rc[m.y]) == close((1, 0, 1))


def test_slack_is_side_minus_body():
    m = add_suffixes(workshop(), "slack")
    m.floor = pyo.Constraint(expr=m.doors + 1 >= 2)
    m.near_top = pyo.Constraint(expr=(0, m.windows, 7))
    m.near_bottom = pyo.Constraint(expr=(5, m.windows, 10))
    m.constant = pyo.Constraint(expr=m.hours <= 20)
    m.free = pyo.Constraint(expr=(None, m.doors, np.inf))
    classic().solve(m)
    expected = {"metal": 2, "wood": 0, "assembly": 0, "floor": -1, "constant": 2}
    expected |= {"near_top": -6, "near_bottom": 4}
    assert {row.name: slack for row, slack in m.slack.items()} == close(expected)


def test_a_fixed_variable_has_a_reduced_cost_unless_it_is_also_a_coefficient():
    m = add_suffixes(workshop(), "rc")
    m.doors.fix(1)
    classic().solve(m)
    assert m.rc[m.doors] == close(3)
    m.profit.expr += m.doors * m.windows
    classic().solve(m)
    assert m.profit() == close(39)
    assert m.doors not in m.rc


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    ("a", "b", "total", "expected"),
    [
        (0.1, 0.2, 0.3, "optimal"),
        (1e9 + 0.1, -1e9, 0.1, "optimal"),
        (0.1, 0.2, 0.3001, "infeasible"),
    ],
)
def test_constant_rows_are_checked_with_a_tolerance(a, b, total, expected, presolve):
    m = add_suffixes(workshop(), "dual")
    m.a, m.b = pyo.Var(), pyo.Var()
    m.a.fix(a)
    m.b.fix(b)
    m.check = pyo.Constraint(expr=m.a + m.b == total)
    results = classic().solve(m, options={"presolve": presolve})
    assert ending(results) == expected
    if expected == "optimal":
        assert (m.profit(), m.dual[m.check]) == close((36, 0))
    else:
        assert "check" in results.solver.message


def test_rows_of_params_alone_are_checked_with_a_tolerance():
    m = workshop()
    m.share = pyo.Param(initialize=0.1, mutable=True)
    m.check = pyo.Constraint(expr=m.share + 0.2 == 0.3)
    assert ending(classic().solve(m)) == "optimal"
    m.share = 0.11
    assert ending(classic().solve(m)) == "infeasible"


@pytest.mark.parametrize("make", [classic, new])
def test_a_model_without_columns_is_optimal(make):
    m = pyo.ConcreteModel()
    m.unused = pyo.Var()
    m.cost = pyo.Objective(expr=5)
    results = make().solve(m)
    pyo.assert_optimal_termination(results)
    assert m.unused.value is None
    assert (results.incumbent_objective if make is new else results.problem.upper_bound) == 5


def test_an_empty_model_is_optimal():
    assert ending(classic().solve(pyo.ConcreteModel())) == "optimal"


@pytest.mark.parametrize("used", [True, False])
def test_crossed_bounds_are_infeasible_and_named(used):
    m = workshop()
    m.stock = pyo.Var(["north", "south"], bounds=(0, 1))
    m.stock["south"].setlb(2)
    if used:
        m.profit.expr += m.stock["south"]
    results = classic().solve(m)
    assert ending(results) == "infeasible"
    assert "stock[south]" in results.solver.message


def test_unused_variables_may_be_integer_or_lack_data():
    m = workshop()
    m.unknown = pyo.Param(mutable=True)
    m.spare = pyo.Var(domain=pyo.Integers, bounds=(m.unknown, 1))
    assert ending(classic().solve(m)) == "optimal"
    assert m.spare.value is None


def test_a_value_fixed_outside_its_bounds_prevails_with_a_warning(caplog):
    m = workshop()
    m.doors.fix(-1, skip_validation=True)
    classic().solve(m)
    assert m.profit() == close(27)
    assert "'doors' is fixed outside its bounds" in caplog.text


def test_domains_and_bounds_both_apply():
    m = pyo.ConcreteModel()
    m.share = pyo.Var(domain=pyo.UnitInterval, bounds=(-5, 5))
    m.level = pyo.Var(domain=pyo.RangeSet(2, 9, 0), bounds=(None, 4))
    m.debt = pyo.Var(domain=pyo.NonPositiveReals)
    problem = translate(_with_sum_as_goal(m), 1e-8).problem
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 2, -np.inf], [1, 4, 0])


def _with_sum_as_goal(model):
    model.goal = pyo.Objective(expr=sum(model.component_data_objects(pyo.Var)))
    return model


def two_workshops():
    m = pyo.ConcreteModel()
    m.site = pyo.Block(range(2), rule=lambda block: workshop())
    for site in m.site.values():
        site.profit.deactivate()
    m.profit = pyo.Objective(expr=sum(site.profit for site in m.site.values()), sense=pyo.maximize)
    return m


def test_blocks_count_while_they_are_active():
    m = add_suffixes(two_workshops(), "dual")
    m.extra = pyo.Block()
    m.extra.limit = pyo.Constraint(expr=m.site[1].windows <= 0)
    classic().solve(m)
    assert (m.profit(), m.dual[m.site[0].wood], m.dual[m.extra.limit]) == close((48, 1.5, 5))
    m.extra.deactivate()
    classic().solve(m)
    assert m.profit() == close(72)
    assert m.extra.limit not in m.dual


def test_one_block_can_be_solved_alone_with_variables_from_outside():
    m = two_workshops()
    m.overtime = pyo.Var(bounds=(0, 3))
    site = m.site[1]
    site.assembly.set_value(site.assembly.body <= 18 + m.overtime)
    site.profit.activate()
    site.solutions.load_from(classic().solve(site, load_solutions=False))
    assert (site.profit(), m.overtime.value) == close((39, 3))
    assert m.site[0].doors.value is None


def test_a_reference_does_not_double_a_row_or_column():
    m = add_suffixes(two_workshops(), "dual")
    m.all_wood = pyo.Reference(m.site[:].wood)
    m.all_doors = pyo.Reference(m.site[:].doors)
    results = classic().solve(m)
    assert (results.problem.number_of_constraints, results.problem.number_of_variables) == (6, 4)
    assert m.dual[m.all_wood[0]] == close(1.5)


def test_templated_constraints_are_expanded(monkeypatch):
    monkeypatch.setattr(constraint_module, "TEMPLATIZE_CONSTRAINTS", True)
    m = pyo.ConcreteModel()
    m.items_ = pyo.RangeSet(3)
    m.x = pyo.Var(m.items_)
    m.floor = pyo.Constraint(m.items_, rule=lambda m, i: m.x[i] >= i)
    classic().solve(_with_sum_as_goal(m))
    assert [x.value for x in m.x.values()] == close([1, 2, 3])


def test_matrix_constraints():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, None))
    m.rows = MatrixConstraint([1, 2, 1], [0, 1, 0], [0, 2, 3], [4, 1], [None, 1], [*m.x.values()])
    classic().solve(_with_sum_as_goal(m))
    assert m.goal() == close(2.5)


def kernel_workshop():
    k = pmo.block()
    k.x = pmo.variable_list(pmo.variable(lb=0) for _ in range(2))
    k.price = pmo.parameter(5)
    k.shop = pmo.block()
    k.shop.limits = pmo.matrix_constraint(
        sp.csr_matrix([[1.0, 0], [0, 2]]), ub=np.array([4, 12]), x=k.x
    )
    k.assembly = pmo.linear_constraint(variables=k.x, coefficients=[3, 2], ub=18)
    k.sales = pmo.expression(3 * k.x[0] + k.price * k.x[1])
    k.profit = pmo.objective(k.sales, sense=pmo.maximize)
    k.dual = pmo.suffix(direction=pmo.suffix.IMPORT)
    k.rc = pmo.suffix(direction=pmo.suffix.IMPORT)
    return k


@pytest.mark.parametrize("make", [classic, new])
def test_kernel_models_get_values_and_suffixes(make):
    k = kernel_workshop()
    make().solve(k)
    assert [x.value for x in k.x] == close([2, 6])
    assert (k.dual[k.shop.limits[1]], k.dual[k.assembly], k.rc[k.x[0]]) == close((1.5, 1, 0))


def test_a_kernel_solution_can_be_loaded_later_beside_fixed_variables():
    k = kernel_workshop()
    k.x[0].fix(1)
    results = classic().solve(k, load_solutions=False)
    assert k.x[1].value is None
    k.load_solution(results.solution(0))
    assert (k.profit(), k.dual[k.shop.limits[1]]) == close((33, 2.5))
