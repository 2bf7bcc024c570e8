import gc
import pickle
import weakref

import numpy as np
import pytest

from jsmooth_core import conflict, read, solve

linopy = pytest.importorskip("linopy")

import pandas as pd  # noqa: E402

from jsmooth_contrib.linopy import Jsmooth  # noqa: E402

QUIET = {"log_to_console": False}


def dispatch(demand=(30, 50, 80), sense="min", quadratic=False, folder=None):
    m = linopy.Model(solver_dir=folder)
    hours, plants = pd.RangeIndex(3, name="hour"), pd.Index(["coal", "gas", "oil"], name="plant")
    mask = pd.DataFrame(True, hours, plants)
    mask.loc[0, "oil"] = False
    power = m.add_variables(0, 35, [hours, plants], name="power", mask=mask)
    power = power.fillna(0)
    m.add_constraints(power.sum("plant") == pd.Series(demand, hours), name="balance")
    m.add_constraints(power.sel(plant="coal").sum() <= 90, name="fuel")
    m.add_constraints(power.sel(plant="gas", hour=0) >= 2, name="reserve")
    cost = (pd.Series([10.0, 20.0, 45.0], plants) * power).sum()
    if quadratic:
        cost += (0.5 * power * power).sum()
    m.add_objective(cost if sense == "min" else -cost, sense=sense)
    return m


@pytest.mark.parametrize("io_api", [None, "direct", "lp"])
@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("quadratic", [False, True])
def test_it_agrees_with_highs(tmp_path, io_api, sense, quadratic):
    ours, theirs = (dispatch(sense=sense, quadratic=quadratic, folder=tmp_path) for _ in range(2))
    assert ours.solve("jsmooth", io_api, **QUIET) == ("ok", "optimal")
    theirs.solve("highs", **QUIET)
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    for name in ours.constraints:
        duals = ours.constraints[name].dual, theirs.constraints[name].dual
        np.testing.assert_allclose(*duals, atol=1e-4)
    if quadratic:
        np.testing.assert_allclose(ours.solution.power, theirs.solution.power, atol=1e-4)
    assert not list(tmp_path.iterdir())


def test_it_is_listed_and_is_not_the_default():
    assert "jsmooth" in linopy.solvers.quadratic_solvers
    assert list(linopy.available_solvers).index("jsmooth") > 0


def test_a_changed_model_restarts_from_its_last_solution():
    m, seen = dispatch(), []
    options = {"callback": seen.append, "presolve": False, **QUIET}
    m.solve("jsmooth", **options)
    cold, first = len(seen), m.solver_model
    m.constraints["fuel"].update(rhs=89)
    m.solve("jsmooth", **options)
    assert m.solver_model is first and len(seen) - cold < cold / 2
    assert m.objective.value == pytest.approx(2560)
    m.solve("jsmooth", warm_start=False, **options)
    assert len(seen) >= 2 * cold - 1
    gone = weakref.ref(first)
    del m, first
    gc.collect()
    assert gone() is None


def test_one_solver_object_follows_other_models():
    solver = Jsmooth.from_model(dispatch(), io_api="direct", options=QUIET)
    first = solver.solve().solver_model
    other = dispatch(demand=(30, 50, 81))
    assert solver.solve(other, assign=True).solver_model is first
    assert other.objective.value == pytest.approx(2595)
    assert pickle.loads(pickle.dumps(solver)).solve(other).solution.objective == pytest.approx(2595)


def test_statuses():
    m = dispatch(demand=(30, 50, 200))
    assert m.solve("jsmooth", explicit_coordinate_names=True, **QUIET) == ("warning", "infeasible")
    assert "balance" in str(conflict(m.solver_model.problem))
    limited = dispatch().solve("jsmooth", max_iterations=0, presolve=False, **QUIET)
    assert limited == ("warning", "iteration_limit")
    m = linopy.Model()
    m.add_objective(1 * m.add_variables(name="x"))
    assert m.solve("jsmooth", **QUIET) == ("warning", "unbounded")


def test_integers_and_unknown_options_are_refused():
    m = dispatch()
    with pytest.raises(ValueError, match="unknown option 'solver'"):
        m.solve("jsmooth", solver="ipm")
    m.add_variables(binary=True, name="running")
    with pytest.raises(ValueError, match="only continuous problems, and 'running'"):
        m.solve("jsmooth")


def test_the_log_and_the_files(tmp_path, capsys):
    files = {"log_fn": "run.log", "problem_fn": "theirs.lp", "write_model": "ours.mps"}
    paths = {name: tmp_path / file for name, file in files.items()}
    dispatch(folder=tmp_path).solve("jsmooth", keep_files=True, **paths)
    assert paths["log_fn"].read_text() in capsys.readouterr().out
    assert "optimal" in paths["log_fn"].read_text()
    for name in ("problem_fn", "write_model"):
        assert solve(read(paths[name])).objective == pytest.approx(2550)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_pypsa_network():
    pypsa = pytest.importorskip("pypsa")

    def optimised(solver_name):
        rng, n = np.random.default_rng(0), pypsa.Network()
        n.set_snapshots(range(24))
        n.add("Carrier", "AC")
        buses = n.add("Bus", ["north", "south", "west"], return_names=True)
        n.add("Line", buses, bus0=buses, bus1=np.roll(buses, 1), x=0.1, r=0.01, s_nom=40)
        n.add("Load", buses, bus=buses, p_set=rng.uniform(20, 60, (24, 3)))
        wind = {"p_nom_extendable": True, "capital_cost": 300, "p_max_pu": rng.random(24)}
        n.add("Generator", "wind", bus="north", marginal_cost=0.1, **wind)
        n.add("Generator", buses, bus=buses, p_nom=60, marginal_cost=[50, 60, 75])
        n.add("StorageUnit", "battery", bus="west", p_nom=15, max_hours=4, efficiency_store=0.9)
        assert n.optimize(solver_name=solver_name, **QUIET) == ("ok", "optimal")
        return n

    ours, theirs = optimised("jsmooth"), optimised("highs")
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-8)
    np.testing.assert_allclose(ours.generators.p_nom_opt, theirs.generators.p_nom_opt, rtol=1e-6)
    prices = ours.buses_t.marginal_price, theirs.buses_t.marginal_price
    np.testing.assert_allclose(*prices, atol=1e-5)
