"""The ratio of pairs, the draws behind it, and the stored models."""

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, results_of, write_raster
from scipy import special

from waal.config.demography import Projection
from waal.config.scenarios import Scenarios
from waal.demography.census import walk_and_noise
from waal.errors import StudyWarning
from waal.management.benefit import driver_shares
from waal.management.closures import plan_closure
from waal.management.sobol import Uniforms
from waal.management.weights import Weights, resampled
from waal.report.sentences import closure_sentence
from waal.steps.models import census_walk
from waal.steps.reference_set import MonteCarlo


def pooled(tiny, scenario):
    return tiny.table("benefit").query("kind == 'pooled' and scenario == @scenario").iloc[0]


@pytest.mark.parametrize(("projection", "years"), [({}, 30), ({"years": 12}, 12), ({"compare_after": 7}, 7)])
def test_with_nothing_varied_it_is_the_ratio_of_step_05s_projections(tiny, tmp_path, projection, years):
    write_raster(tiny.folder / "young.tif", 0.2 + np.random.default_rng(0).random((10, 72)))
    tiny.inputs["colony"]["classes"]["IMM"]["map"] = {"raster": "young.tif"}
    tiny.write("scenarios.yaml", {"projection": projection})
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": []})
    pairs = tiny.run("07").table("projection").pivot_table("pairs", "year", "scenario").iloc[years]
    row = pooled(tiny, "no_bycatch")
    assert [row.ratio_lower, row.ratio_median, row.ratio_upper] == pytest.approx(
        [pairs.no_bycatch / pairs.baseline] * 3
    )
    assert tiny.table("benefit_drivers").empty


def test_a_comparison_beyond_the_projection_is_refused(tiny):
    tiny.write("scenarios.yaml", {"projection": {"years": 10, "compare_after": 11}})
    assert "compares after 11 years, but only 10" in tiny.fault("00")
    assert Scenarios(projection=Projection(years=9)).projection.years_compared == 9


def test_a_scenario_with_its_own_baseline_is_compared_with_that(tiny):
    hidden = {"cryptic_deaths": {"multiplier": 2}}
    scenarios = {"unseen": [hidden], "rule": [hidden, {"mitigate": {"efficacy": 0.5}}]}
    tiny.write("scenarios.yaml", {"scenarios": scenarios})
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": []})
    tiny.run("07")
    assert pooled(tiny, "unseen").ratio_median == pytest.approx(1)
    assert pooled(tiny, "rule").ratio_median == pytest.approx((0.98 / 0.96) ** 30)


def test_the_walk_widens_the_fans_and_cancels_in_the_ratio(tiny):
    counts = pd.Series(
        500 * np.exp(np.random.default_rng(1).normal(-0.025, 0.05, 30).cumsum()), range(1972, 2002)
    ).round()
    tiny.write("counts.csv", counts.rename("pairs").to_csv(index_label="year"))
    tiny.inputs["counts"] = "counts.csv"
    tiny.write("scenarios.yaml", {"projection": {"years": 25}})
    tiny.write("uncertainty.yaml", {"draws": 3000, "vary": [], "census_noise": True})
    last = tiny.run("07").table("uncertainty_pairs").iloc[-1]
    assert np.log(last.upper / last.lower) == pytest.approx(2 * 1.96 * 5 * walk_and_noise(counts)[0], rel=0.05)
    row = pooled(tiny, "no_bycatch")
    assert [row.ratio_lower, row.ratio_upper] == pytest.approx([0.98**-25] * 2)


def test_a_simulated_walk_and_noise_are_recovered_across_gaps():
    rng, years = np.random.default_rng(0), np.arange(800)
    logs = 9 - 0.002 * years + rng.normal(0, 0.03, 800).cumsum() + rng.normal(0, 0.06, 800)
    assert walk_and_noise(pd.Series(np.exp(logs), years)[rng.random(800) < 0.6]) == pytest.approx(
        (0.03, 0.06), rel=0.15
    )


def test_bird_islands_walk_and_noise(shared):
    counts = pd.read_csv(shared / "data/counts/bird_island_pairs.csv", index_col=0).iloc[:, 0].dropna()
    assert walk_and_noise(counts) == pytest.approx((0.0314, 0.0445), abs=5e-5)


def test_the_bootstrap_leaves_each_window_its_own_deaths(tiny):
    """On an even map no weighting of blocks can change deaths, though the windows' hooks are in different blocks."""
    tiny.write("hooks.csv", HOOKS + "1999,1,JP,-52.5,122.5,9000000\n")
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "vital_rate_years": [1999, 1999]})
    tiny.write("uncertainty.yaml", {"draws": 50, "vary": ["space"]})
    draws = MonteCarlo(results_of(tiny.run("05"))).own.outcomes["no_bycatch"]
    assert draws["lambda"].to_numpy() == pytest.approx(0.9749412 / 0.98)


def test_each_input_is_spread_evenly_and_apart_from_the_others():
    uniforms = Uniforms(seed=3, count=256)
    columns = np.array([*(uniforms.next() for _ in range(130)), uniforms.spare("mine")])
    assert (np.sort((256 * columns).astype(int)) == np.arange(256)).all()
    assert np.abs(np.corrcoef(columns[[0, 1, 2, 128, 129, 130]]) - np.eye(6)).max() < 0.2


@pytest.mark.parametrize("seed", range(3))
def test_a_resample_keeps_the_weight_and_the_mean(seed):
    rng = np.random.default_rng(seed)
    values = np.sort(rng.normal(size=5000))
    logs = np.where(values > 2, -np.inf, values)
    picked, correction = resampled(logs, 500, rng)
    assert len(picked) <= 500
    assert np.exp(logs[picked] + correction).sum() == pytest.approx(np.exp(logs).sum())
    assert Weights(logs[picked] + correction).mean(values[picked]) == pytest.approx(
        Weights(logs).mean(values), abs=0.01
    )


def test_shares_of_variance_by_hand():
    """An axis of +-2 has a variance of 4; then come 3 x, and y squared, whose variance is 2."""
    uniforms = Uniforms(1, 8192)
    scores = pd.DataFrame({name: special.ndtri(uniforms.next()) for name in ("x", "y", "idle")})
    is_high = uniforms.next() > 0.5
    levels = pd.DataFrame({"axis": np.where(is_high, "high", "low")}, is_high)
    outcome = (4 * is_high + 3 * scores.x + scores.y**2).to_numpy()
    shares = driver_shares(outcome, levels, scores, Weights(np.zeros(8192))).set_index("input").share_of_variance
    assert shares.to_dict() == pytest.approx({"x": 9 / 15, "axis": 4 / 15, "y": 2 / 15, "idle": 0}, abs=0.005)
    assert list(shares.index) == ["x", "axis", "y", "idle"]


@pytest.mark.parametrize("seed", range(3))
def test_rounding_does_not_pick_among_cells_that_tie(seed):
    hooks = np.ones(100)
    deaths = (np.where(np.arange(100) >= 95, 2.0, 1) * (1 + 1e-9 * np.random.default_rng(seed).random(100)))[:, None]
    plan = plan_closure(hooks, deaths, lambda spared: 0.9 + 1e-3 * spared.sum(axis=-1), 0.25)
    assert sorted(plan.cells) == [*range(20), *range(95, 100)]
    assert "one of many: 20 of its cells" in closure_sentence(plan.summary)
    best = plan_closure(hooks, deaths, lambda spared: 0.9 + 1e-3 * spared.sum(axis=-1), 0.05)
    assert "one of many" not in closure_sentence(best.summary)


def test_a_long_closure_curve_is_thinned_but_spans_all_the_hooks():
    deaths = np.linspace(2, 1, 1000)[:, None]
    curve = plan_closure(np.ones(1000), deaths, lambda spared: 0.9 + 1e-4 * spared.sum(axis=-1), 0.1).curve
    assert len(curve) <= 400
    assert list(curve.share_of_hooks.iloc[[0, -1]]) == [0, 1]
    assert curve.share_of_hooks.diff().max() < 0.01


@pytest.mark.slow
def test_step_07_builds_no_model_and_only_a_new_area_renews_them(tiny, monkeypatch, capsys):
    def with_scenario(**selector):
        tiny.write("scenarios.yaml", {"scenarios": {"mine": [{"mitigate": selector}]}})
        capsys.readouterr()
        return "06b" in (tiny.run("07"), capsys.readouterr().out)[1]

    high = {"bycatch": {"bpue_per_1000_hooks": {"pelagic": 0.017}}}
    tiny.write("alternatives.yaml", {"reference_set": {"rate": {"low": {}, "high": high}}})
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": []})
    assert with_scenario(efficacy=0.5)
    assert [path.name for path in tiny.out.glob("models/strata*")] == ["strata_0.parquet"]
    assert with_scenario(efficacy=0.5, south_of=-40)
    monkeypatch.setattr("waal.steps.variants.build_strata", None)
    assert not with_scenario(efficacy=1, south_of=-40, fleet="JP", months=6)
    assert tiny.table("chances").query("scenario == 'mine'").share_prevented.to_numpy() == pytest.approx(0.3)


def test_no_census_or_a_short_one_adds_no_good_and_bad_years(tiny):
    tiny.write("uncertainty.yaml", {"census_noise": True})
    assert census_walk(results_of(tiny).study) == 0
    tiny.write("counts.csv", "year,pairs\n2000,500\n2001,450")
    tiny.inputs["counts"] = "counts.csv"
    with pytest.warns(StudyWarning, match="adds no good and bad years"):
        assert census_walk(results_of(tiny).study) == 0
