"""A user's script that forgets to import the plugin. It prints what happened, as JSON."""

import io
import json
import sys

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept


def workshop(sense):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=lambda _, j: ((0, 0, 5)[j], None), initialize=7)
    x = model.x
    model.used = pyo.Expression(expr=4 * x[0] + x[1] + 2 * x[2])
    model.wood = pyo.Constraint(expr=model.used <= 70)
    model.labour = pyo.Constraint(expr=-3 * x[0] - 2 * x[1] - x[2] >= -75)
    profit = 70 * x[0] + 30 * x[1] + 20 * x[2] - 200
    model.goal = pyo.Objective(expr=profit if sense == pyo.maximize else -profit, sense=sense)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.sstatus = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def outcome(solver, model, **arguments):
    with LoggingIntercept(io.StringIO(), "pyomo") as log:
        try:
            results = solver.solve(model, **arguments)
        except ApplicationError:
            return {"refusal": log.getvalue()}
    return {
        "condition": str(results.solver.termination_condition),
        "message": results.solver.message,
        "x": [variable.value for variable in model.x.values()],
        "duals": [model.dual.get(row) for row in (model.wood, model.labour)],
        "rc": [model.rc.get(variable) for variable in model.x.values()],
        "sstatus": [model.sstatus.get(part) for part in (*model.x[:], model.wood, model.labour)],
    }


def outcomes(solver):
    yield "maximize", outcome(solver, workshop(pyo.maximize))
    yield "minimize", outcome(solver, workshop(pyo.minimize))
    yield "no crossover", outcome(solver, workshop(pyo.maximize), options={"crossover": False})
    yield "limit", outcome(solver, workshop(pyo.maximize), options={"time_limit": 0})

    model = workshop(pyo.maximize)
    model.greedy = pyo.Constraint(expr=model.x[0] + model.x[1] >= 100)
    yield "infeasible", outcome(solver, model, symbolic_solver_labels=True)

    model = workshop(pyo.maximize)
    model.x[2].setlb(None)
    yield "unbounded", outcome(solver, model)

    model = workshop(pyo.maximize)
    model.x[0].domain = pyo.Integers
    yield "integer", outcome(solver, model)

    model = workshop(pyo.maximize)
    model.curved = pyo.Constraint(expr=model.x[0] * model.x[1] <= 9)
    yield "nonlinear", outcome(solver, model)


if __name__ == "__main__":
    solver = pyo.SolverFactory("jsmooth")
    report = dict(outcomes(solver), version=solver.version(), available=solver.available())
    json.dump(report | {"plugin imported": "jsmooth_pyomo" in sys.modules}, sys.stdout)
