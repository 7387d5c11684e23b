from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, results_of, waal

from waal.config.hindcast import Biology, Hindcast
from waal.config.study import load_study
from waal.demography.tuck.fitting import Problem, bootstrap, fit_model
from waal.demography.tuck.model import run_model
from waal.demography.tuck.tables import error_table, parameter_table
from waal.errors import StudyWarning
from waal.pipeline.hindcast import counts_in_span, hindcast_problems
from waal.pipeline.step import Results
from waal.validation import tuck

TRUTH = {
    "catchability a": 0.02,
    "catchability b": 0.03,
    "gamma": 2.5,
    "equilibrium_pairs": 900,
    "mitigation_factor": 0.4,
}
YEARS = pd.RangeIndex(1960, 2015, name="year")


def run(fishing, gamma=2.0):
    return run_model(
        Biology(), np.array([1000.0]), np.array([gamma]), np.broadcast_to(fishing, (1, 3, np.shape(fishing)[-1]))
    )


def test_the_four_published_equilibria():
    assert [each.status for each in tuck.comparisons()] == ["match"] * 7


@pytest.mark.parametrize("gamma", [0, 3])
def test_without_fishing_the_population_holds_still_for_200_years(gamma):
    history = run(np.zeros(200), gamma)
    for values in (*history.females().values(), history.series()["pairs"]):
        assert values == pytest.approx(values[0, 0], rel=1e-10)


def test_one_fished_year_by_hand():
    history = run(np.array([0.1, 0]))
    females, series = history.females(), history.series()
    assert series["fledglings"][0, 0] == pytest.approx(1000 * np.exp(-0.4 - 0.12 - 0.12))
    assert series["adult_survival"][0, 0] == pytest.approx(np.exp(-0.12))
    assert females["adult_female_deaths"][0, 0] == pytest.approx(
        females["adult_females"][0, 0] * (1 - np.exp(-0.12)) * 0.1 / 0.12
    )


def test_fishing_takes_its_share_of_the_juveniles():
    # At a rate of 0.01, Baranov's catch is within natural mortality of 1% of the birds.
    females = run(np.array([[0.01], [0], [0]])).females()
    assert 0.0085 < females["juvenile_female_deaths"].item() / females["juvenile_females"].item() < 0.01
    assert females["adult_female_deaths"].item() == 0


def test_juveniles_survive_better_in_a_depleted_colony():
    history = run(np.append(np.full(20, 0.05), np.zeros(10)))
    series = history.series()
    crowding, usual = series["pairs"][0, 22] / 1000, -np.log(run(np.zeros(5)).series()["juvenile_survival"][0, 0])
    assert series["juvenile_survival"][0, 22] == pytest.approx(np.exp(-0.08 - (usual - 0.08) * crowding**2))


def simulated(noise=0.0, series=("pairs", "fledglings", "juvenile_survival", "adult_survival"), **settings):
    rng, exposure = np.random.default_rng(3), np.zeros((2, 2, 3, len(YEARS)))
    exposure[0, 0], exposure[1, 0] = np.interp(YEARS, [1960, 1975, 2014], [0, 1, 0.8]), (YEARS > 1995) & (YEARS < 2005)
    exposure[0, :, :, 30:] = exposure[0, ::-1, :, 30:].copy()
    problem = Problem(Hindcast(mitigation={"year": 1990}, **settings), ["a", "b"], exposure, pd.DataFrame())
    truth = problem.run({name: np.array([value]) for name, value in TRUTH.items()}).series()
    counts = pd.DataFrame({name: truth[name][0] * rng.lognormal(0, noise, len(YEARS)) for name in series}, YEARS)
    return replace(problem, counts=counts.mask(rng.random(counts.shape) < 0.2))


def test_known_parameters_are_recovered_from_series_with_gaps():
    fit = fit_model(simulated())
    assert fit.parameters == pytest.approx(TRUTH, rel=1e-3)
    assert not any(fit.flags.values())


def test_bootstrap_intervals_usually_hold_the_truth():
    exact, truth, rng, covered = (
        simulated(0, ["pairs"], resamples=20, starts=1),
        pd.Series(TRUTH),
        np.random.default_rng(0),
        [],
    )
    for _ in range(6):
        fit = fit_model(replace(exact, counts=exact.counts * rng.lognormal(0, 0.02, exact.counts.shape)))
        table = parameter_table(fit, bootstrap(fit)).set_index("parameter")
        covered.append((table.lower <= truth) & (truth <= table.upper))
        assert table.upper.equilibrium_pairs - table.lower.equilibrium_pairs < 60
    assert np.mean(covered) >= 0.7


def test_the_forecast_never_sees_the_later_years():
    problem = simulated(0, ["pairs"], fixed={"mitigation_factor": 0.4}, starts=3)
    shifted = problem.counts.add(100 * (YEARS > 2005), axis=0)
    errors, _ = error_table(fit_model(replace(problem, counts=shifted)), 2005)
    assert (errors.rmse_before[0], errors.rmse_after[0], errors.bias_after[0]) == pytest.approx((0, 100, -100), abs=0.1)


def test_parameters_that_the_data_cannot_settle_are_flagged():
    flags = fit_model(simulated(0.002, ["adult_survival"])).flags
    assert "not identified" in flags["equilibrium_pairs"]
    assert flags["catchability b"] == ""
    problem = simulated(0, ["pairs"])
    floor = problem.settings.model_copy(
        update={"mitigation": Hindcast(mitigation={"year": 1990, "least_factor": 0.6}).mitigation}
    )
    assert "at lower bound" in fit_model(replace(problem, settings=floor)).flags["mitigation_factor"]


def test_exposure_under_each_hypothesis_by_hand(tiny):
    tiny.write("counts.csv", "year,pairs\n" + "".join(f"{year},500\n" for year in range(1995, 2005)))
    tiny.inputs["counts"] = "counts.csv"
    tiny.write("hindcast.yaml", {"years": [1995, 2004], "mitigation": {"year": 2001, "fleet": "TW"}})
    results = results_of(tiny.run("00"))
    with pytest.warns(StudyWarning, match="Effort from fleet ends in 2001"):
        problems = hindcast_problems(results, counts_in_span(results))
    in_2001 = {key[0]: problem.exposure[0, :, 1, 6] for key, problem in problems.items()}
    assert in_2001["mapped"] == pytest.approx([6e6 / 720, 5e6 / 720])
    assert in_2001["follows_effort"] == pytest.approx([6e6, 2e6])
    # A 5-degree square at 42.5S is 228,000 km2, and the sea between 30S and 60S is 88 million.
    assert in_2001["uniform"][0] == pytest.approx(6e6 * 228e3 / 88e6, rel=0.02)


def test_bird_island_fits_far_better_with_demersal_hooks(shared, tmp_path, no_figures):
    folder = ROOT / "config/southern_ocean"
    waal("run", "00", "--config", folder, "--data", shared / "data", "--out", tmp_path)
    results = Results(load_study(folder, ROOT / "config", shared / "data"), tmp_path)
    problems = hindcast_problems(results, counts_in_span(results))
    with_it, without = (
        error_table(fit_model(problems["mapped", effort]), 2000)[0].iloc[0]
        for effort in ("all fisheries", "without demersal")
    )
    assert with_it.observations == 42
    assert with_it.rmse <= 60 < without.rmse
