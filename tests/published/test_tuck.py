from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, results_of, waal

from waal.config.hindcast import Biology, Hindcast
from waal.config.study import load_study
from waal.errors import StudyError, StudyWarning
from waal.published.tuck import checks as tuck
from waal.published.tuck.descent import descend
from waal.published.tuck.fitting import Problem, bootstrap, fit_model
from waal.published.tuck.model import run_model
from waal.published.tuck.noise import redrawn_errors
from waal.published.tuck.sentences import hindcast_spread
from waal.published.tuck.study import counts_in_span, hindcast_problems
from waal.published.tuck.tables import (
    all_parameters,
    check_table,
    deaths_table,
    error_table,
    parameter_table,
    with_spread,
    yearly_table,
    years_within,
)
from waal.steps.step import Results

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


def test_adult_survival_is_the_mean_over_breeders_and_all_resting_birds():
    history = run(np.array([[0], [0.1], [0.02]]))
    breeding = 1000 / history.females()["adult_females"].item()
    expected = breeding * np.exp(-0.12) + (1 - breeding) * np.exp(-0.04)
    assert history.series()["adult_survival"].item() == pytest.approx(expected)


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


def test_each_series_is_weighted_by_one_over_its_own_best_sum_of_squares():
    both = simulated(0.03, ["pairs", "fledglings"], starts=2)
    alone = [fit_model(replace(both, counts=both.counts[[name]])) for name in both.counts]
    squares = [((fit.problem.counts - fit.fitted) ** 2).sum().item() for fit in alone]
    assert 1 / fit_model(both).weights == pytest.approx(squares, rel=0.01)


def test_only_starts_that_end_within_a_thousandth_of_the_best_agree(monkeypatch):
    ends = SimpleNamespace(objective=np.array([1.5, 1, 1.0005]), position=[0] * 3, jacobian=[0] * 3, converged=[1] * 3)
    monkeypatch.setattr("waal.published.tuck.fitting.descend", lambda *given: ends)
    assert fit_model(simulated(0, ["pairs"], starts=3)).starts_agreeing == 2


def test_redrawn_errors_are_in_the_units_of_the_residuals():
    years, residuals = np.arange(20), np.random.default_rng(0).standard_normal(20)
    large, small = (
        redrawn_errors(years, unit * residuals, np.vander(years, 2), 5, np.random.default_rng(1)) for unit in (1, 1e-3)
    )
    assert small == pytest.approx(1e-3 * large)


def test_the_intervals_of_an_exact_fit_to_survival_have_no_width():
    fit = held(years=12, resamples=20)
    assert np.ptp(bootstrap(fit)) < 1e-4


def test_intervals_hold_the_truth_when_errors_correlate():
    exact, truth, covered = simulated(0, ["pairs"], resamples=40, starts=1), pd.Series(TRUTH), []
    rng, mixing = np.random.default_rng(0), np.linalg.cholesky(0.5 ** np.abs(np.subtract.outer(*[range(55)] * 2)))
    for _ in range(12):
        fit = fit_model(replace(exact, counts=exact.counts * np.exp(0.02 * mixing @ rng.standard_normal((55, 1)))))
        table = parameter_table(fit, bootstrap(fit)).set_index("parameter")
        covered.append((table.lower <= truth) & (truth <= table.upper))
        assert table.upper.equilibrium_pairs - table.lower.equilibrium_pairs < 300
    assert np.mean(covered) >= 0.92


@pytest.mark.parametrize("correlation", [0, 0.5, 0.8])
def test_redrawn_errors_give_a_fitted_line_its_true_uncertainty(correlation):
    rng, years = np.random.default_rng(0), np.delete(np.arange(40), [3, 4, 20])
    line, mixing = np.vander(years, 2), np.linalg.cholesky(correlation ** np.abs(years[:, None] - years))
    slope, covered = np.linalg.pinv(line)[0], []
    for errors in rng.standard_normal((250, len(years))) @ mixing.T:
        residuals = errors - line @ np.linalg.lstsq(line, errors)[0]
        redrawn = redrawn_errors(years, residuals, line, 200, rng)
        covered.append(abs(slope @ errors) <= np.quantile(abs(redrawn @ slope), 0.95))
    assert 0.92 <= np.mean(covered) <= 0.985


def test_many_problems_descend_to_their_own_minima_within_bounds():
    targets = np.array([[0.2, 0.7], [-0.5, 0.4], [0.5, 1.5]])
    found = descend(lambda x, which: (x - targets[which]) @ [[1, 1], [0, 1]], np.full((3, 2), 0.5))
    # With x held at 0, (x + 0.5) + (y - 0.4) is least at y = 0. With y held at 1, x = 0.5 + 0.25.
    assert found.position == pytest.approx(np.array([[0.2, 0.7], [0, 0], [0.75, 1]]), abs=1e-3)
    assert found.objective == pytest.approx([0, 0.26, 0.125], abs=1e-5)
    assert found.converged.all()


def held(catchability=0.1, gamma=0.0, years=1, **settings):
    """A fit at these values, with an exposure of 1 for every bird."""
    settings = Hindcast(fixed={"gamma": gamma, "equilibrium_pairs": 1577}, starts=1, **settings)
    problem = Problem(settings, ["a"], np.zeros((1, 2, 3, years)), pd.DataFrame(index=YEARS[:years]))
    problem.exposure[0, 0] = 1
    values = {"catchability a": catchability, "gamma": gamma, "equilibrium_pairs": 1577.0}
    truth = problem.run({name: np.array([value]) for name, value in values.items()}).series()
    return fit_model(
        replace(problem, counts=pd.DataFrame({"adult_survival": truth["adult_survival"][0]}, YEARS[:years]))
    )


def test_juveniles_are_half_again_as_catchable():
    assert held().history.fishing[0, :, 0] == pytest.approx([0.15, 0.1, 0.1])


def test_hooks_under_no_fitted_mitigation_count_in_full():
    problem = held().problem
    swapped = replace(problem, exposure=problem.exposure[:, ::-1])
    assert swapped.run(held().problem.parameters(held().position[None])).fishing[0, 1, 0] == pytest.approx(0.1)


def test_one_series_is_weighted_by_its_own_sum_of_squares():
    assert held(years=3).weights == pytest.approx([1 / (3 * np.exp(-0.24))])


@pytest.mark.parametrize(("slope", "flag"), [(1.9, "not identified"), (2.1, "")])
def test_a_parameter_is_identified_if_it_moves_the_fit_by_twice_the_noise(slope, flag):
    fit = replace(held(), position=np.array([0.5]), objective=4.0, jacobian=np.array([[slope], [0], [0], [0], [0]]))
    assert fit.flags == {"catchability a": flag}


def test_deaths_of_both_sexes_by_hand():
    # The paper's equilibrium has 3054 adult females. Juveniles are spared here.
    fit, caught = held(biology={"juvenile_catchability": 0}), (1 - np.exp(-0.12)) * 0.1 / 0.12
    inputs = SimpleNamespace(years=(1950, 1960), colony=SimpleNamespace(individuals=10_000))
    own, other = check_table(fit, fit.position * np.array([[0.5], [2]]), inputs, 300).to_dict("records")
    assert (own["first_year"], own["last_year"], other["per_capita"]) == (1960, 1960, 0.03)
    assert own["bycatch"] == pytest.approx(2 * 3054 * caught, rel=1e-3)
    assert own["adult_per_capita"] == pytest.approx(caught)
    assert own["per_capita"] == pytest.approx(caught * 3054 / (3054 + 1771), rel=1e-3)
    assert own["bycatch_lower"] == pytest.approx(2 * 3054 * (1 - np.exp(-0.07)) * 0.05 / 0.07, rel=1e-3)
    assert (own["adult_per_capita_lower"], own["adult_per_capita_upper"]) == pytest.approx(
        (own["bycatch_lower"] / 6108, own["bycatch_upper"] / 6108), rel=1e-3
    )
    assert own["bycatch_upper"] == pytest.approx(2 * 3054 * (1 - np.exp(-0.22)) * 0.2 / 0.22, rel=1e-3)
    assert yearly_table(held(years=5)).unfished_pairs.to_numpy() == pytest.approx(1577)


def test_every_fit_has_its_deaths_and_the_range_is_quoted_with_the_main_one():
    fit = held(
        biology={"juvenile_catchability": 0}, sensitivity={"natural_mortality": [0.04], "juvenile_catchability": []}
    )
    deaths = deaths_table({("mapped", "all"): fit, ("uniform", "all"): held(0.3)}, (1960, 1960))
    assert list(deaths.change) == ["", "", "natural mortality 0.04"]
    # The same survival with twice the natural mortality leaves 0.08 of the 0.12 to fishing.
    assert list(deaths.adult_per_capita[[0, 2]]) == pytest.approx((1 - np.exp(-0.12)) * np.array([0.1, 0.08]) / 0.12)
    assert list(deaths.not_believable) == ["", "adult survival falls to 0.73", ""]
    check = with_spread(pd.DataFrame({"source": ["hindcast", "step 03c"]}), deaths)
    assert (
        hindcast_spread(check.iloc[0])
        == f"All 3 fits range from {deaths.bycatch[2]:.0f} to {deaths.bycatch[1]:,.0f} birds a year."
    )


def test_a_fit_that_needs_juveniles_to_thrive_is_not_believed():
    fit = held(0.03, 7, 30, sensitivity={"natural_mortality": [0.5], "juvenile_catchability": []})
    with pytest.warns(StudyWarning, match="not refitted with natural mortality 0.5"):
        deaths = deaths_table({("mapped", "all"): fit}, (1960, 1990))
    assert list(deaths.change) == ["", "gamma 0"]
    assert deaths.not_believable[0].startswith("survival to age 5 rises from 0.19 to 0.7")
    assert deaths.highest_juvenile_survival[1] == pytest.approx(deaths.unfished_juvenile_survival[1] * np.exp(-0.18))
    assert "not believable" in hindcast_spread(with_spread(pd.DataFrame({"source": ["hindcast"]}), deaths).iloc[0])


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
    tiny.write("hindcast.yaml", {"years": [1995, 2004], "mitigation": {"year": 2001, "fleet": "Taiwan"}})
    results = results_of(tiny.run("00"))
    with pytest.warns(StudyWarning, match="no hooks from it in 2002-2004"):
        problems = hindcast_problems(results, counts_in_span(results))
    in_2001 = {key[0]: problem.exposure[0, :, 1, 6] for key, problem in problems.items()}
    assert in_2001["mapped"] == pytest.approx([6e6 / 720, 5e6 / 720])
    assert in_2001["follows_effort"] == pytest.approx([6e6, 2e6])
    # A 5-degree square at 42.5S is 228,000 km2, and the sea between 30S and 60S is 88 million.
    assert in_2001["uniform"][0] == pytest.approx(6e6 * 228e3 / 88e6, rel=0.02)


def test_counts_outside_the_years_and_cohorts_too_young_to_judge_are_counted_and_left_out(tiny):
    tiny.write(
        "counts.csv", "year,pairs,juvenile_survival\n" + "".join(f"{year},500,0.5\n" for year in range(1990, 2003))
    )
    tiny.inputs["counts"] = "counts.csv"
    tiny.write("hindcast.yaml", {"years": [1992, 2001]})
    with pytest.warns(StudyWarning, match="^10 counts lie outside"):
        counts = counts_in_span(results_of(tiny.run("00")))
    assert (list(counts.count()), counts.juvenile_survival.last_valid_index()) == ([10, 6], 1997)


def test_catchability_follows_groups_by_fleet_year_and_region(tiny):
    tiny.write("counts.csv", "year,pairs\n" + "".join(f"{year},500\n" for year in range(1994, 2002)))
    tiny.inputs["counts"] = "counts.csv"
    tiny.write("hindcast.yaml", {"years": [1994, 2001], "catchability": "by_group"})
    tiny.write("regions.yaml", {"regions": {"cut": {"box": {"west": -35, "east": -30, "south": -45, "north": -40}}}})
    groups = {"there": {"region": "cut", "years": [2000, 2001]}, "taiwan": {"fleet": "TW"}, "others": {}}
    tiny.write("calibration.yaml", {"groups": {name: own | {"fishery": "pelagic"} for name, own in groups.items()}})
    results = results_of(tiny.run("00"))
    problem = hindcast_problems(results, counts_in_span(results))["mapped", "all fisheries"]
    hooks = dict(zip(problem.fisheries, 720 * problem.exposure[:, 0, 1].sum(axis=1), strict=True))
    assert hooks == pytest.approx({"there": 4e6, "taiwan": 13e6, "others": 7e6})


@pytest.mark.slow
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


def test_a_forecast_needs_eight_counts_up_to_its_year_and_one_after(tiny):
    results, counts = results_of(tiny.run("00")), pd.DataFrame({"pairs": 500}, range(1993, 2002))

    def problems(year):
        study = replace(results.study, hindcast=Hindcast(test_after=year))
        return hindcast_problems(Results(study, tiny.out), counts)

    assert len(problems(2000)) == 3
    from_1999 = hindcast_problems(results, counts.loc[1999:])["mapped", "all fisheries"]
    assert 720 * from_1999.exposure[0, 0, 1] == pytest.approx([1e6, 12e6, 11e6])
    for year in (1999, 2001):
        with pytest.raises(StudyError, match="needs 8 counts up to it, and one after"):
            problems(year)


def test_the_error_is_the_root_mean_square_and_only_the_main_fit_has_intervals():
    fit = held(years=2)
    off = replace(fit, problem=replace(fit.problem, counts=fit.fitted.add([0.01, -0.07], axis=0)))
    assert error_table(off, None)[0].rmse[0] == pytest.approx(0.05)
    table = all_parameters({("main", "all"): fit, ("other", "all"): fit}, np.tile(fit.position, (5, 1)))
    assert set(table.query("flag != 'fixed'").dropna(subset="lower").hypothesis) == {"main"}


def test_mitigation_cannot_raise_catchability():
    assert simulated().bounds["mitigation_factor"][1] == 1


def test_one_catchability_may_serve_all_the_fisheries():
    apart = simulated()
    values = {
        name: np.array([value]) for name, value in (TRUTH | {"catchability b": 0.02, "catchability": 0.02}).items()
    }
    shared = replace(apart, settings=apart.settings.model_copy(update={"catchability": "shared"}))
    assert shared.run(values).fishing == pytest.approx(apart.run(values).fishing)


def test_a_window_holds_both_its_ends():
    assert list(YEARS[:5][years_within(held(years=5), (1961, 1963))]) == [1961, 1962, 1963]


def test_redrawn_errors_do_not_depend_on_the_units_of_the_parameters():
    years, residuals = np.arange(12), np.random.default_rng(0).normal(size=12)
    slopes = np.column_stack([np.ones(12), years])
    usual, rescaled = (
        redrawn_errors(years, residuals, slopes * units, 5, np.random.default_rng(1)) for units in (1, [1e-9, 1e4])
    )
    assert rescaled == pytest.approx(usual)


def test_the_error_of_a_forecast_starts_in_the_year_after_its_last_count():
    fit = held(years=4)
    off = replace(fit, problem=replace(fit.problem, counts=fit.fitted.add([0, 0, -0.04, -0.02], axis=0)))
    assert error_table(off, 1961)[0].bias_after[0] == pytest.approx(0.03, abs=1e-4)


def test_mitigation_by_a_whole_fishery_covers_every_fleets_hooks_from_its_year(tiny):
    tiny.write("counts.csv", "year,pairs\n" + "".join(f"{year},500\n" for year in range(1995, 2005)))
    tiny.inputs["counts"] = "counts.csv"
    tiny.write("hindcast.yaml", {"years": [1995, 2004], "mitigation": {"year": 2001, "fishery": "pelagic"}})
    results = results_of(tiny.run("00"))
    problems = {key[0]: problem for key, problem in hindcast_problems(results, counts_in_span(results)).items()}
    by_mitigation_and_year = problems["mapped"].exposure[0, :, 1, 5:7]
    assert 720 * by_mitigation_and_year == pytest.approx(np.array([[12e6, 0], [0, 11e6]]))
