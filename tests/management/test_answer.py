"""The rule's efficacy, the anchor, and faults that would bend the answer.

At a rate of 0.017 the tiny study kills 170 birds of the species. The colony has 85 of them, 4% of each class.
"""

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, results_of, slow, write_raster
from hypothesis import given, strategies as st

from waal.demography.census import trend_log_likelihood
from waal.demography.projection import Start, block_diagonal
from waal.management.anchor import anchored
from waal.management.fans import Future
from waal.report.page.findings import Findings
from waal.steps.reference_set import MonteCarlo

FIELD = 0.9749412


def rate(value):
    return {"bycatch": {"bpue_per_1000_hooks": {"pelagic": value}}}


def study(tiny, rule=None, bycatch=None, axes=None, scenarios=None, **uncertainty):
    tiny.write("bycatch.yaml", rate(0.017)["bycatch"] | (bycatch or {}))
    settings = {"measures": {"a": 0.5, "b": 0.8, "c": 0.9}, "projection": {"years": 10}, "latitude_line": rule or {}}
    tiny.write("scenarios.yaml", settings | (scenarios or {}))
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": [], **uncertainty})
    tiny.write("alternatives.yaml", {"reference_set": axes or {}})
    return tiny


def anchor(total, covers="species", **more):
    return {"published_estimate": {"source": "A", "covers": covers, "bycatch": total, "anchor": True, **more}}


def answers(tiny, catchability="own"):
    table = tiny.run("07").table("answer")
    return table[table.catchability == catchability].reset_index()


@pytest.mark.parametrize(
    ("rule", "left"),
    [
        ({}, 0.01),
        ({"measures": ["a", "b"]}, 0.1),
        slow({"efficacy": "60%"}, 0.4),
        slow({"efficacy": 0}, 1),
        ({"efficacy": ["20%", 0.4], "measures": ["a", "hook shields"]}, 0.7),
    ],
)
def test_a_rule_has_all_the_measures_or_those_it_names_or_its_own_efficacy(tiny, rule, left):
    row = answers(study(tiny, rule)).iloc[1]
    assert (row.bycatch_median, row.ratio_median) == pytest.approx((85 * left, ((1 - 0.04 * left) / 0.96) ** 10))


def test_a_rule_with_an_efficacy_needs_no_measures(tiny):
    assert answers(study(tiny, {"efficacy": 0.6}, scenarios={"measures": {}})).bycatch_median[1] == pytest.approx(34)


def test_a_range_of_efficacy_is_drawn_evenly_and_drives_the_ratio(tiny):
    row = answers(study(tiny, {"efficacy": [0.5, 0.9]}, vary=["efficacy"], draws=2000)).iloc[1]
    assert [row.bycatch_lower, row.bycatch_median, row.bycatch_upper] == pytest.approx([9.35, 25.5, 41.65], rel=0.01)
    needed = 1 - (1 - 0.96 / FIELD) / 0.04
    assert row.chance_of_stability == pytest.approx((0.9 - needed) / 0.4, abs=0.002)
    assert tiny.table("benefit_drivers").set_index("input").share_of_variance.efficacy > 0.98


@pytest.mark.parametrize(("rule", "left"), [({"efficacy": 0.8}, 0.2), ({"measures": "b"}, 0.2 / 0.5)])
def test_an_efficacy_is_over_todays_fishing_but_measures_replace_those_in_use(tiny, rule, left):
    tiny.write("studies.csv", 'citation,fishery,years,area,birds,hooks\nA,pelagic,2000,"30-50S, 10-50W",10,1000000')
    tiny.inputs["bpue_studies"] = "studies.csv"
    tiny.write("calibration.yaml", {"groups": {"all": {"fishery": "pelagic", "mitigation_in_use": 0.5}}})
    deaths = answers(study(tiny, rule, {"method": "calibrated"})).bycatch_median
    assert deaths[1] / deaths[0] == pytest.approx(left)


@pytest.mark.parametrize(
    ("rule", "bycatch", "cause"),
    [
        ({"measures": "d"}, {}, "no measure 'd'"),
        ({"measures": ["a", "a"]}, {}, "lists a measure twice"),
        ({"efficacy": [0.9, 0.5]}, {}, "runs backwards"),
        ({"efficacy": [72, 96]}, {}, "write 72%"),
        ({}, anchor({"pelagik": 9}), "Did you mean 'pelagic'"),
        ({}, anchor({"pelagic": 0}), "needs deaths above 0"),
        ({}, anchor({"pelagic": 9}, interval=[10, 20]), "from below its total of 9"),
        ({}, {"published_estimate": [anchor({"pelagic": 9})["published_estimate"]] * 2}, "Keep it on one"),
    ],
)
def test_faults_in_the_rule_and_the_anchor(tiny, rule, bycatch, cause):
    assert cause in study(tiny, rule, bycatch).fault("00")


def test_the_grid_by_hand_and_it_holds_the_answers_own_rows(tiny):
    """Of the hooks, 10%, 60% and all are south of 45S, 40S and 35S."""
    grid = study(tiny, {"measures": "c"}).run("07").table("rule_grid")
    assert list(grid.compliance) == [tenths / 10 for tenths in range(11)] * 3
    prevented = 0.9 * grid.compliance * grid.latitude.map({-45: 0.1, -40: 0.6, -35: 1})
    growth = FIELD * (1 - 0.04 * (1 - prevented)) / 0.96
    assert list(grid.pairs_median) == pytest.approx(list(500 * growth**10), rel=1e-6)
    assert list(grid.chance_of_stability) == list(growth >= 1)

    study(tiny, vary=["bpue", "vital_rates"], draws=300, demographic_noise=True, year_to_year_logit_sd=0.2).run("07")
    rule = tiny.table("answer").query("scenario == 'rule'").drop(columns=["scenario", "relative_likelihood"])
    same = rule[["latitude", "compliance"]].merge(tiny.table("rule_grid"))
    pd.testing.assert_frame_equal(same[list(rule)], rule.reset_index(drop=True))
    assert list(rule.chance_of_halving) == pytest.approx(list(tiny.table("benefit").chance_of_halving[2:5]))


@pytest.mark.parametrize(("covers", "deaths"), [("species", 30), ("population", 30), ("colony", 60)])
def test_the_anchor_covers_its_own_birds_and_scales_the_deaths_when_survival_was_measured_too(tiny, covers, deaths):
    """In 2001 there were 8 million hooks, against 12 in 2000."""
    windows = {"vital_rate_years": [2000, 2000], "scenario_years": [2001, 2001], **rate(0.0085)["bycatch"]}
    row = answers(study(tiny, bycatch=anchor({"pelagic": 60}, covers) | windows), "published").iloc[0]
    h = deaths / 2125
    assert (row.bycatch_median, row.pairs_median) == pytest.approx(
        (deaths, 500 * (FIELD * (1 - h) / (1 - 1.5 * h)) ** 10)
    )
    assert answers(tiny).bycatch_median[0] == pytest.approx(34)


@pytest.mark.parametrize(("covers", "deaths"), [("species", 15 * 0.8), ("colony", 30)])
def test_a_colony_that_has_shrunk_has_less_of_the_species_total_but_all_of_its_own(tiny, covers, deaths):
    tiny.write("counts.csv", "year,pairs\n1999,500\n2000,400\n2001,400")
    tiny.inputs["counts"], tiny.inputs["colony"]["counted_in"] = "counts.csv", 1999
    row = answers(study(tiny, bycatch=anchor({"pelagic": 30}, covers)), "published").iloc[0]
    assert row.bycatch_median == pytest.approx(deaths)


def test_the_anchor_is_a_normal_draw_and_leaves_other_fisheries_alone(tiny):
    tiny.write("deep.csv", HOOKS.replace("000000", "00000"))
    tiny.inputs["effort"].append({"name": "deep", "fishery": "deep", "path": "deep.csv", "cell_size": 5})
    bycatch = anchor({"pelagic": 60}, interval=[40, 80]) | {"bpue_per_1000_hooks": {"pelagic": 0.017, "deep": 0.01}}
    row = answers(
        study(tiny, None, bycatch, vary=["bpue"], draws=2000, bpue_cv={"pelagic": 0.3, "deep": 0}), "published"
    )
    assert list(row.iloc[0]["bycatch_median":"bycatch_upper"]) == pytest.approx([35, 25, 45], rel=0.005)


def test_a_fishery_that_kills_nothing_cannot_be_anchored(tiny):
    fault = study(tiny, bycatch=anchor({"pelagic": 60}) | rate(0)["bycatch"]).fault("07")
    assert "bycatch.yaml, line" in fault
    assert "pelagic hooks kill no birds" in fault


@pytest.mark.parametrize("method", [slow("overlap"), slow("local_share"), slow("regional"), "calibrated"])
def test_with_a_second_population_each_anchored_draw_is_a_study_that_has_the_total(tiny, method):
    """The colony's share of the species' deaths, for a draw's pair counts, comes from step 05b of such a study."""
    for at, name in enumerate(("birds", "away")):
        write_raster(tiny.folder / f"{name}.tif", np.random.default_rng(at).random((10, 72)) + 0.1)
    tiny.inputs["populations"]["away"] = {"pairs": 700, "map": {"raster": "away.tif"}}
    tiny.write("studies.csv", 'citation,fishery,years,area,birds,hooks\nA,pelagic,2000,"30-50S, 10-50W",10,1000000')
    tiny.inputs["bpue_studies"] = "studies.csv"
    bycatch = anchor({"pelagic": 50}, years=[2001, 2001]) | {"method": method, "scenario_years": [2001, 2001]}
    vary = ["bpue"] if method == "overlap" else ["pairs"]
    results = results_of(study(tiny, bycatch=bycatch | rate(0.005)["bycatch"], vary=vary, pairs_cv=0.3).run("05"))
    member = anchored(MonteCarlo(results).own, results.study.bycatch.anchor, 0.5, results.study.uncertainty)
    for population, pairs in zip(tiny.inputs["populations"].values(), member.draws.pairs[-1], strict=True):
        population["pairs"] = float(pairs)
    periods = tiny.run("05b").table("bycatch_by_period")
    share = periods.bycatch[periods.period == "scenario_years"].sum() / tiny.table("published_estimates").ours[0]
    assert member.outcomes["baseline"].bycatch.iloc[-1] == pytest.approx(50 * share)


def test_a_ladder_on_which_nothing_changes_has_one_rung(tiny):
    assert list(study(tiny).run("07").table("deaths_ladder").change) == ["the sum, for 2000–2001"]
    assert set(tiny.table("answer").relative_likelihood) == {1}


def test_each_model_is_scaled_to_recent_numbers_from_its_own_count(tiny):
    tiny.write("counts.csv", "year,pairs\n1998,800\n1999,500\n2000,400\n2001,400")
    tiny.inputs["counts"], tiny.inputs["colony"]["counted_in"] = "counts.csv", 1999
    axes = {"size": {"later": {}, "earlier": {"inputs": {"colony": {"counted_in": 1998, "individuals": 3400}}}}}
    row = answers(study(tiny, axes=axes)).iloc[0]
    assert (row.bycatch_lower, row.bycatch_upper) == pytest.approx((85 * 0.5, 85 * 0.8))
    assert tiny.table("deaths_ladder").birds.iloc[-1] == pytest.approx(1700)


def test_pairs_that_halve_and_then_recover_have_halved():
    pairs = np.array([[100, 100], [49, 60], [90, 51]])
    future, start = Future(pairs, pairs, np.log([1, 3])), Start(np.arange(3), 100, "")
    assert list(future.chance_of_halving(start)) == [0, 0.25, 0.25]
    assert future.chance_of_ever_halving(start) == 0.25


def test_the_share_prevented_goes_by_the_weights(tiny):
    """The rule reaches half the deaths of one model. It would reach 8 in 9 of the other's, which is impossible."""
    tiny.write("deep.csv", HOOKS)
    tiny.inputs["effort"].append({"name": "deep", "fishery": "deep", "path": "deep.csv", "cell_size": 5})
    bycatch = {"bpue_per_1000_hooks": {"pelagic": 0.005, "deep": 0.005}}
    same = {"scenarios": {"same": [{"mitigate": {"fishery": "pelagic", "efficacy": 1}}]}}
    study(tiny, {"fishery": "pelagic", "efficacy": 1}, bycatch, {"rate": {"low": {}, "absurd": rate(0.04)}}, same).run(
        "07"
    )
    assert tiny.table("latitude_line").share_prevented.max() == pytest.approx(0.5)
    assert tiny.table("chances").share_prevented[1] == pytest.approx(0.5)


def with_later_counts(tiny):
    """Growth now is FIELD x (1 - h) / (1 - 1.5 h), and the counts after 1998 follow that of h = 1.2%."""
    years = np.arange(1975, 2015)
    tiny.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,12000000\n" for year in range(1975, 1999)))
    census = pd.Series(500 * np.where(years <= 1998, FIELD, 0.981) ** (years - 1998.0), years, name="pairs").round()
    tiny.write("counts.csv", census.to_csv(index_label="year"))
    tiny.inputs["counts"] = "counts.csv"
    windows = {"vital_rate_years": [1975, 1998], "scenario_years": [2001, 2001], **rate(0.011)["bycatch"]}
    return census, windows


def test_the_forecast_is_not_weighed_on_the_counts_that_it_forecasts(tiny):
    census, windows = with_later_counts(tiny)
    axes = {"rate": {"fits": rate(0.0064), "far off": rate(0.019)}}
    study(tiny, bycatch=windows, axes=axes, weigh_by_later_counts=True).run("07")
    assert tiny.table("reference_set").weight[1] < 0.01
    h, last = np.array([0.0064, 0.019]) * 4000 / 2125, tiny.table("forecast").iloc[-1]
    assert [last.pairs_lower, last.pairs_upper] == pytest.approx(
        500 * (FIELD * (1 - h) / (1 - 1.5 * h)) ** 16, rel=1e-5
    )
    assert [last.year, last.census, last.trend] == pytest.approx([2014, census[2014], 500 * FIELD**16], rel=0.002)


def test_resampled_projections_keep_the_censuss_weights(tiny):
    """With only the catch rate drawn, the ratio with no bycatch is a rising function of deaths, so their medians agree."""
    census, windows = with_later_counts(tiny)
    study(
        tiny, bycatch=windows, vary=["bpue"], bpue_cv=0.4, draws=4000, projection_draws=400, weigh_by_later_counts=True
    )
    h = MonteCarlo(results_of(tiny.run("07"))).own.outcomes["baseline"].query("~impossible").bycatch.to_numpy() / 2125
    weights = np.exp(trend_log_likelihood(census.loc[1998:], FIELD * (1 - h) / (1 - 1.5 * h)))
    expected = np.quantile(h, [0.5, 0.025, 0.975], weights=weights, method="inverted_cdf")
    ratios = tiny.table("answer").iloc[-1]["ratio_median":"ratio_upper"].to_numpy(float)
    assert 1 - ratios ** (-1 / 10) == pytest.approx(expected, rel=0.03)
    assert expected[0] < 0.8 * np.median(h)


def test_the_drivers_are_those_of_the_ratio_and_not_of_the_pairs(tiny):
    """On an even map the vital rates move the pairs, and cancel in the ratio."""
    study(tiny, bycatch=rate(0.005)["bycatch"], vary=["bpue", "vital_rates"], draws=500).run("07")
    shares = tiny.table("benefit_drivers").set_index("input").share_of_variance
    assert shares["pelagic catch rate"] > 0.98
    assert shares["vital rates"] < 0.02


def test_the_range_over_the_models_is_at_one_line_and_compliance(tiny):
    """Both models are stable at full compliance on the widest line, and neither is at 50%."""
    study(tiny, axes={"rate": {"high": {}, "higher": rate(0.018)}}).run("07")
    found = Findings({name: tiny.table(name) for name in ("latitude_line", "latitude_line_models")}, None)
    assert [list(found.stability_under(found.rule.iloc[at]).by_model) for at in (0, 2)] == [[1, 1], [0, 0]]


@given(st.integers(0, 99), st.integers(1, 5))
def test_a_block_diagonal_matrix_projects_each_of_its_stack(seed, size):
    rng = np.random.default_rng(seed)
    matrices = rng.random((2, 3, size, size)) * (rng.random((2, 3, size, size)) < 0.4)
    females = rng.random((2, 3, size))
    projected = block_diagonal(matrices) @ np.moveaxis(females, -1, 0).ravel()
    assert projected == pytest.approx(np.einsum("abij,abj->iab", matrices, females).ravel())
