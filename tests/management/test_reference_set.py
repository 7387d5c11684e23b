"""Chances pooled over a set of models, and the rule south of a line.

At a rate of 0.017 the tiny study kills 85 birds, 4% of each class. Of its 10 million hooks a year, 1 are at 45-50S,
5 at 40-45S and 4 at 35-40S.
"""

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, random_birds, results_of, write_raster

from waal.demography.census import trend_log_likelihood
from waal.management.latitude_line import chosen_line, poleward_areas
from waal.management.weights import Weights
from waal.spatial import Grid
from waal.steps.reference_set import MonteCarlo

FIELD = 0.9749412


def rate(value):
    return {"bycatch": {"bpue_per_1000_hooks": {"pelagic": value}}}


def study(tiny, axes=None, alternatives=None, rule=None, windows=None, **uncertainty):
    tiny.write("bycatch.yaml", rate(0.017)["bycatch"] | (windows or {}))
    tiny.write("scenarios.yaml", {"measures": {"lines": 0.9}, "projection": {"years": 2}, "latitude_line": rule or {}})
    tiny.write("uncertainty.yaml", {"draws": 60, "projection_draws": 12, "vary": [], **uncertainty})
    tiny.write("alternatives.yaml", {"reference_set": axes or {}, "alternatives": alternatives or {}})
    return tiny


def test_each_model_has_its_own_chance_and_the_pool_has_their_mean(tiny):
    # They kill 2, 4 and 10%. Over 2.5% makes no bycatch stable, and over 5.7% is impossible.
    axes = {"rate": {"low": rate(0.0085), "middle": {}, "absurd": rate(0.0425)}}
    study(tiny, axes, {"same": {}, "lower": rate(0.0085)}).run("07")
    models = tiny.table("reference_set")
    assert list(models.bycatch) == pytest.approx([42.5, 85, 212.5])
    assert list(models.weight) == pytest.approx([0.5, 0.5, 0])
    assert list(models.lambda_no_bycatch[:2]) == pytest.approx([FIELD / 0.98, FIELD / 0.96])
    assert list(models.note.fillna("") != "") == [False, False, True]

    chances = tiny.table("chances")
    unfished = chances[chances.scenario == "no_bycatch"].groupby("kind").chance_of_stability.agg(list)
    assert unfished.pooled == [0.5]
    assert unfished.model == pytest.approx([0, 1, np.nan], nan_ok=True)
    assert unfished.alternative == [1, 1, 0]
    assert list(chances[chances.kind == "pooled"].share_prevented) == [0, 1]
    levels = tiny.table("reference_axes").set_index("level")[:2]
    assert (list(levels.chance_with_no_bycatch), list(levels.chance_under_rule)) == ([0, 1], [0, 1])
    assert list(levels.bycatch) == pytest.approx([42.5, 85])
    shares = tiny.table("reference_shares").groupby("name").share.mean()
    assert (shares.pelagic, shares.south_atlantic) == pytest.approx((1, 0.5))
    # The low model can bear none; the middle one, the share 1 - 0.96 / FIELD of its 2,125 birds.
    bearable = tiny.table("uncertainty_bearable").iloc[0]
    assert (bearable.lower, bearable.upper) == pytest.approx((0, 2125 * (1 - 0.96 / FIELD)), rel=1e-4)


def test_a_level_that_changes_nothing_is_named(tiny, capsys):
    study(tiny, {"rate": {"as it is": {}, "the same": rate(0.017)}}).run("07")
    assert "only repeat another" in capsys.readouterr().err


@pytest.mark.slow
def test_a_models_row_equals_a_separate_run_of_its_settings(tiny):
    write_raster(tiny.folder / "young.tif", 0.5 + np.random.default_rng(1).random((10, 72)))
    young = {"map": {"raster": "young.tif"}}
    axes = {
        "map": {"even": {}, "patchy": {"inputs": {"colony": {"classes": {"IMM": young}}}}},
        "rate": {"a": {}, "b": rate(0.012)},
    }
    drawn = {"vary": ["bpue", "vital_rates", "space", "efficacy"]}

    def last_model():
        row, lines = tiny.run("07").table("reference_set").iloc[-1], tiny.table("latitude_line_models")
        own = lines[lines.model == row.model]
        return [row.bycatch, row["lambda"], row.lambda_no_bycatch, *own.chance_of_stability, *own.share_prevented]

    study(tiny, axes, draws=800, **drawn)
    in_the_set = last_model()
    study(tiny, windows=rate(0.012)["bycatch"], draws=200, **drawn)
    tiny.inputs["colony"]["classes"]["IMM"] |= young
    assert in_the_set == pytest.approx(last_model())


def test_the_rule_at_each_line_by_hand(tiny):
    lines = study(tiny, rule={"compliance": [1, 0.6]}).run("07").table("latitude_line")
    assert list(lines.latitude) == [-45, -45, -40, -40, -35, -35]
    assert list(lines.hooks[::2]) == pytest.approx([1e6, 6e6, 10e6])
    assert list(lines.share_prevented) == pytest.approx([0.09, 0.054, 0.54, 0.324, 0.9, 0.54])
    assert list(lines.chance_of_stability) == [0, 0, 0, 0, 1, 0]  # 61.7% must be prevented.
    assert list(chosen_line(lines).latitude) == [-35, -35]


def test_the_rule_keeps_to_its_fleet(tiny):
    lines = study(tiny, rule={"fleet": "Japan", "compliance": [1]}).run("07").table("latitude_line")
    assert lines[["latitude", "hooks", "share_prevented"]].to_numpy().tolist() == [pytest.approx([-40, 5e6, 0.45])]


def test_the_chosen_line_has_the_fewest_hooks_that_do_nearly_all_that_can_be_done():
    lines = pd.DataFrame({"latitude": [-35, -30, -25], "hooks": [1, 2, 9], "share_prevented": [0.75, 0.77, 0.8]})
    assert list(chosen_line(lines.assign(compliance=1)).latitude) == [-30]


@pytest.mark.slow
def test_hooks_that_meet_no_bird_change_no_advice(tiny):
    tiny.write("studies.csv", 'citation,fishery,years,area,birds,hooks\nA,pelagic,2000,"30-50S, 10-50W",15,1000000')
    tiny.inputs["bpue_studies"] = "studies.csv"
    tiny.inputs["populations"]["home"]["map"] = {"range": {"south": -60, "north": -30}}
    study(tiny, windows={"method": "calibrated"}, vary=["bpue", "vital_rates", "efficacy"], draws=200)
    wide = tiny.run("07").table("latitude_line")
    tiny.inputs["grid"]["north"] = -25
    pd.testing.assert_frame_equal(tiny.run("07").table("latitude_line"), wide)


def with_census(tiny, growth, later_growth, **uncertainty):
    """Survival was measured in 1975-1998, when 4.8% were killed; now, in 2001, 3.2% are."""
    years = np.arange(1975, 2025)
    tiny.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,12000000\n" for year in range(1975, 1999)))
    pairs = 5000 * np.where(years <= 1998, growth, later_growth) ** (years - 1998.0)
    tiny.write("counts.csv", pd.DataFrame({"year": years, "pairs": pairs.round()}).to_csv(index=False))
    tiny.inputs["counts"] = "counts.csv"
    windows = {"vital_rate_years": [1975, 1998], "scenario_years": [2001, 2001]}
    return study(tiny, windows=windows, **uncertainty).run("07").table("uncertainty").set_index("scenario")


def test_the_census_of_the_vital_rates_years_sets_growth_then_and_so_the_coverage_needed_now(tiny):
    drawn = with_census(tiny, 0.965, 1.02, vary=["vital_rates"], draws=4000, weigh_by_later_counts=False)
    unfished = 0.965 / (1 - 0.048)
    assert drawn.lambda_median.baseline == pytest.approx(unfished * (1 - 0.032), abs=0.001)
    to_prevent = 1 - (1 - 1 / unfished) / 0.032
    assert tiny.table("coverage_needed").coverage[0] == pytest.approx(to_prevent / 0.9, abs=0.03)


def test_the_census_says_nothing_of_the_catch_rate_but_later_counts_do(tiny):
    # Growth then is the field's, whatever the rate. Growth now is FIELD x (1 - h) / (1 - 1.5 h), with h the share killed now.
    now = FIELD * (1 - 0.02) / (1 - 0.03)
    drawn = with_census(tiny, FIELD, now, vary=["bpue"], draws=1000, weigh_by_later_counts=False).loc["baseline"]
    assert drawn.effective_draws == drawn.draws - drawn.impossible_draws
    assert drawn.bycatch_median > 50
    drawn = with_census(tiny, FIELD, now, vary=["bpue"], draws=1000, weigh_by_later_counts=True).loc["baseline"]
    assert drawn.bycatch_median == pytest.approx(0.02 * 2125, rel=0.1)


def test_deaths_are_scaled_by_the_census_of_the_years_when_the_colony_was_counted(tiny):
    tiny.write("counts.csv", "year,pairs\n1999,800\n2000,500\n2001,400")
    tiny.inputs["counts"] = "counts.csv"
    tiny.inputs["colony"]["counted_in"] = 1999
    study(tiny, windows={"scenario_years": [2001, 2001]}).run("05b")
    assert tiny.table("bycatch_by_year").groupby("year").bycatch_at_census.sum()[2001] == pytest.approx(68 / 2)
    assert list(tiny.table("colony_size").individuals) == pytest.approx([2125, 2125 / 2])


def test_hooks_are_ranked_by_the_growth_that_they_cost_and_not_by_deaths(tiny):
    # West meets only first-years, 6.9% of the colony. East meets only failed breeders, who are 6.0% but are worth more.
    tiny.write("hooks.csv", "year,fleet,lat,lon,hooks\n2000,West,-42.5,-32.5,1000\n2001,East,-42.5,62.5,1000")
    classes = tiny.inputs["colony"]["classes"]
    for name in classes:
        values = np.zeros((10, 72))
        values[4, {"J1": 29, "FB": 48}.get(name, 0)] = 1
        classes[name]["map"] = {"raster": write_raster(tiny.folder / f"{name}.tif", values).name}
    study(tiny, windows={"method": "catchability"}).run("07")
    fleets = tiny.table("riskiest_hooks").groupby("fleet", sort=False).bycatch.sum()
    assert list(fleets.index) == ["East", "West"]
    assert fleets.West / fleets.East == pytest.approx(0.0688 / 0.0596)


@pytest.mark.slow
def test_pooled_chances_come_true_that_often_when_the_truth_is_drawn_from_the_set(tiny):
    def draws(seed):
        axes = {"rate": {"low": rate(0.007), "middle": rate(0.011), "high": rate(0.016)}}
        study(tiny, axes, vary=["bpue", "vital_rates"], draws=3000, seed=seed).run("00")
        found = MonteCarlo(results_of(tiny)).pool().outcomes["no_bycatch"]
        return found[~found.impossible]

    pool, truths, rng = draws(1), draws(2).sample(1200, random_state=1), np.random.default_rng(1)
    stated = []
    for growth in truths.baseline_lambda:
        walk = np.cumsum(np.log(growth) + rng.normal(0, 0.03, 30))
        census = pd.Series(1000 * np.exp(walk + rng.normal(0, 0.05, 30)))
        stated.append(
            Weights(trend_log_likelihood(census, pool.baseline_lambda.to_numpy())).chance(pool["lambda"] >= 1)
        )
    for chance in (0.3, 0.7):
        near = np.abs(np.array(stated) - chance) < 0.1
        assert near.sum() > 100
        assert (truths["lambda"] >= 1)[near].mean() == pytest.approx(chance, abs=0.1)


def test_too_many_models_are_refused_at_once(tiny):
    axes = {f"axis {at}": {"low": rate(0.001), "high": {}} for at in range(8)}
    assert "makes 256 models, over the limit of 200" in study(tiny, axes).fault("00")


def test_a_northern_colonys_lines_run_from_the_north_pole():
    birds = random_birds(np.random.default_rng(1), Grid(5, 20, 35))
    assert [area.north_of for area in poleward_areas(birds).values()] == [30, 25, 20]


def test_least_coverage_is_given_by_fishery_only_where_there_are_several(tiny):
    assert study(tiny).run("06").table("least_coverage").fishery.nunique() == 1
    tiny.write("deep.csv", "year,lat,lon,hooks\n2000,-52.5,2.5,3000\n2001,-52.5,2.5,1000")
    tiny.inputs["effort"].append({"name": "deep", "fishery": "deep", "path": "deep.csv", "cell_size": 5})
    study(tiny, windows={"bpue_per_1000_hooks": {"pelagic": 0.017, "deep": 0.01}}).run("06")
    assert {"pelagic", "deep"} < set(tiny.table("least_coverage").fishery)
