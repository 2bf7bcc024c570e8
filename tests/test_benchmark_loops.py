"""`python -m benchmarks loops`."""

import numpy as np
import pytest

from benchmarks import loop_models, loops
from benchmarks.__main__ import main
from tests.test_benchmarks import needs, tables

pytestmark = needs("pyomo", "cvxpy", "highspy")


def test_each_loop_has_a_row(capsys):
    main(["loops", "--quick"])
    [table] = tables(capsys.readouterr().out)
    assert [label.split(",")[0] for label in table] == [
        *("Pyomo: Battery", "Pyomo: Cutting planes", "CVXPY: CVaR", "CVXPY: Cutting planes")
    ]
    assert [row["solves"] for row in table.values()] == ["3", "5", "3", "5"]


def test_a_wrong_answer_stops_the_run(monkeypatch):
    monkeypatch.setattr(loops, "_in_cvxpy", lambda name, problem: (len(name), 1.0))
    with pytest.raises(SystemExit, match="disagree on cvar in CVXPY"):
        main(["loops", "--quick", "--only", "cvar"])


def test_every_cut_moves_the_optimum_of_highs_too_and_alike_in_both_frameworks():
    solve = loops._in_pyomo("highs")
    in_pyomo = [solve(model)[0] for model in loop_models.cuts_in_pyomo(10, 12)]
    in_cvxpy = [loops._in_cvxpy("highs", each)[0] for each in loop_models.cuts_in_cvxpy(10, 12)]
    assert (np.diff(in_pyomo) > 1e-6).all()
    assert in_cvxpy == pytest.approx(in_pyomo)
