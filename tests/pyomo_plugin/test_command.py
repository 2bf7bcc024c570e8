"""`pyomo solve --solver=jsmooth`, in a process that never imports the plugin by hand."""

import inspect
import json
import os
import subprocess
import sys
import tomllib
from importlib.metadata import entry_points
from pathlib import Path

import pytest

from tests.pyomo_plugin.models import close, workshop

ROOT = Path(__file__).parents[2]


@pytest.fixture
def pyomo_solve(tmp_path):
    if "jsmooth" not in entry_points(group="pyomo.command").names:
        declare_entry_points(tmp_path)
    source = f"import pyomo.environ as pyo\n{inspect.getsource(workshop)}\nmodel = workshop()\n"
    (tmp_path / "plan.py").write_text(source)

    def run(*arguments):
        command = [sys.executable, "-m", "pyomo.scripting.pyomo_main", "solve", "--solver=jsmooth"]
        path = [str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")]), str(ROOT)]
        finished = subprocess.run(
            [*command, "--save-results=out.json", "--results-format=json", *arguments, "plan.py"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
            capture_output=True,
            text=True,
        )
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return json.loads((tmp_path / "out.json").read_text()), finished.stdout

    return run


def declare_entry_points(folder):
    """What installing the project would have written."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [f"{name} = {to}" for name, to in project["entry-points"]["pyomo.command"].items()]
    info = folder / "jsmooth-0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: jsmooth\nVersion: 0\n")
    (info / "entry_points.txt").write_text("\n".join(["[pyomo.command]", *lines]))


def test_the_results_file_holds_the_solution(pyomo_solve):
    results, _ = pyomo_solve("--solver-suffix=dual", "--solver-options=tolerance=1e-9 presolve=off")
    solution = results["Solution"][1]
    assert results["Solver"][0]["Termination condition"] == "optimal"
    assert solution["Objective"]["profit"]["Value"] == close(36)
    assert solution["Variable"]["windows"]["Value"] == close(6)
    assert solution["Constraint"]["wood"]["Dual"] == close(1.5)


def test_the_results_file_holds_the_ranges(pyomo_solve):
    results, _ = pyomo_solve("--solver-suffix=sensrhshi")
    constraints = results["Solution"][1]["Constraint"]
    assert constraints["wood"] == {"Sensrhshi": close(18)}
    assert constraints["metal"] == {"Sensrhshi": float("inf")}


def test_crossover_can_be_turned_off(pyomo_solve):
    results, shown = pyomo_solve("--solver-suffix=sstatus", "--solver-options=crossover=false")
    assert results["Solver"][0]["Pivots"] == 0 and "no basis" in shown


def test_solver_options_reach_the_solver(pyomo_solve):
    results, shown = pyomo_solve("--solver-options=max_iterations=1 presolve=False")
    assert results["Solver"][0]["Termination condition"] == "maxIterations"
    assert "iteration_limit" in shown
