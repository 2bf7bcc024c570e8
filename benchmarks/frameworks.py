"""The whole `solve` call on a transport model in Pyomo and CVXPY, beside HiGHS.

Every run has a newly built model and solver, so it pays for translation both ways and is cold.
Building the model is not timed. HiGHS runs at the framework's default settings.
"""

import argparse
import math

from benchmarks.models import transport_data
from benchmarks.report import figure, print_table
from benchmarks.solvers import require, timed
from benchmarks.verdicts import TOLERANCE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--size", type=int, help="plants, and markets (300)")
    parser.add_argument("--repeat", type=int, default=3, help="keep the fastest of so many runs")


def run(arguments: argparse.Namespace) -> None:
    require(["highs-simplex"])
    size = arguments.size or (8 if arguments.quick else 300)
    rows = []
    for framework, solve_in in (("Pyomo", solve_in_pyomo), ("CVXPY", solve_in_cvxpy)):
        seconds, objectives = {"jsmooth": math.inf, "highs": math.inf}, []
        for solver in seconds:
            solve_in(solver, 3)  # so that no timed run pays for imports
        for solver in list(seconds) * max(1, arguments.repeat):
            objective, elapsed = solve_in(solver, size)
            seconds[solver] = min(seconds[solver], elapsed)
            objectives.append(objective)
        if not all(math.isclose(value, objectives[1], rel_tol=TOLERANCE) for value in objectives):
            raise SystemExit(f"the solvers disagree in {framework}: {objectives}")
        rows.append([framework, *map(figure, seconds.values())])
    title = f"The whole solve call, in seconds: {size} x {size} transport"
    print_table(title, ["Framework", "jsmooth", "HiGHS"], rows)


def solve_in_pyomo(solver_name: str, size: int) -> tuple[float, float]:
    import pyomo.environ as pyo

    import jsmooth_pyomo  # noqa: F401

    distance, supply, demand = (array.tolist() for array in transport_data(size))
    sites, m = range(size), pyo.ConcreteModel()
    m.flow = pyo.Var(sites, sites, domain=pyo.NonNegativeReals)
    m.supply = pyo.Constraint(
        sites, rule=lambda m, i: sum(m.flow[i, j] for j in sites) <= supply[i]
    )
    m.demand = pyo.Constraint(
        sites, rule=lambda m, j: sum(m.flow[i, j] for i in sites) >= demand[j]
    )
    m.cost = pyo.Objective(expr=sum(distance[i][j] * m.flow[i, j] for i, j in m.flow))
    solver = pyo.SolverFactory(solver_name)
    results, seconds = timed(lambda: solver.solve(m))
    pyo.assert_optimal_termination(results)
    return pyo.value(m.cost), seconds


def solve_in_cvxpy(solver_name: str, size: int) -> tuple[float, float]:
    import cvxpy as cp

    import jsmooth_cvxpy  # noqa: F401

    distance, supply, demand = transport_data(size)
    flow = cp.Variable((size, size), nonneg=True)
    problem = cp.Problem(
        cp.Minimize(cp.sum(cp.multiply(distance, flow))),
        [cp.sum(flow, axis=1) <= supply, cp.sum(flow, axis=0) >= demand],
    )
    objective, seconds = timed(lambda: problem.solve(solver=solver_name.upper()))
    return objective if problem.status == cp.OPTIMAL else math.nan, seconds
