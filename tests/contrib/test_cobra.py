import numpy as np
import pytest

cobra = pytest.importorskip("cobra")

from cobra import flux_analysis  # noqa: E402

import jsmooth_contrib.optlang  # noqa: E402, F401


@pytest.fixture(scope="module")
def textbook():
    return cobra.io.load_model("textbook")


@pytest.fixture
def models(textbook):
    ours, theirs = textbook.copy(), textbook.copy()
    ours.solver, theirs.solver = "jsmooth", "glpk"
    return ours, theirs


def test_flux_balance(models):
    ours, theirs = (model.optimize() for model in models)
    assert ours.status == "optimal" and ours.objective_value == pytest.approx(
        theirs.objective_value
    )
    for name in ("EX_glc__D_e", "ATPM"):
        assert ours.fluxes[name] == pytest.approx(theirs.fluxes[name])
        assert ours.reduced_costs[name] == pytest.approx(theirs.reduced_costs[name])
    assert ours.shadow_prices["glc__D_e"] == pytest.approx(theirs.shadow_prices["glc__D_e"])
    ours, theirs = (flux_analysis.pfba(model).objective_value for model in models)
    assert ours == pytest.approx(theirs)


@pytest.mark.parametrize("processes", [1, 2])
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_flux_variability(models, processes):
    settings = {"fraction_of_optimum": 0.9, "processes": processes}
    ours, theirs = (flux_analysis.flux_variability_analysis(m, **settings) for m in models)
    np.testing.assert_allclose(ours, theirs, atol=1e-6)
    assert models[0].slim_optimize() == pytest.approx(models[1].slim_optimize())


@pytest.mark.parametrize("kind", ["gene", "reaction"])
def test_deletions(models, kind):
    def growth(model):
        table = getattr(flux_analysis, f"single_{kind}_deletion")(model, processes=1)
        return dict(zip(map(frozenset, table.ids), table.growth, strict=True))

    assert growth(models[0]) == pytest.approx(growth(models[1]), abs=1e-7, nan_ok=True)


def test_changes_within_a_context_are_undone(models):
    def growths(model):
        with model:
            model.remove_reactions(["PGI", "ATPM"])
            model.add_boundary(model.metabolites.pyr_c, "sink", lb=-2)
            model.reactions.PFK.add_metabolites({"atp_c": -0.5})
            yield model.slim_optimize()
        yield model.slim_optimize()
        yield model.copy().slim_optimize()

    assert list(growths(models[0])) == pytest.approx(list(growths(models[1])))
    models[0].solver = "glpk"
    assert models[0].slim_optimize() == pytest.approx(models[1].slim_optimize())


def test_moma_is_solved_as_a_quadratic_program(models):
    model = models[0]
    wild = flux_analysis.pfba(model)
    model.reactions.PGI.knock_out()
    quadratic, linear = (flux_analysis.moma(model, wild, linear=flag) for flag in (False, True))
    distances = [((found.fluxes - wild.fluxes) ** 2).sum() for found in (quadratic, linear)]
    assert quadratic.status == "optimal" and distances[0] < distances[1]
    assert quadratic.objective_value == pytest.approx(distances[0])
