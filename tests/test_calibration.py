"""Calibrated catchability. In the tiny study B is 1/720 everywhere, and 11.5 million hooks a year are on the grid."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, results_of, waal, write_raster
from scipy import stats

from waal.bycatch.intervals import bootstrap_interval, pooled_ratio
from waal.confidence import Z_95
from waal.config.study import load_study
from waal.io.results import read_result
from waal.management.draws import fixed_inputs
from waal.management.monte_carlo import Sample
from waal.steps.scenarios import build_scenarios, monte_carlo_model
from waal.steps.step import Results

HEADING = "citation,fishery,fleet,years,area,birds,hooks,quality\n"
ATLANTIC, EVERYWHERE = '"30-50S, 10-50W"', '"-70, -20, -180, 180"'


def calibrated(tiny, rows, groups=None, **bycatch):
    tiny.write("studies.csv", HEADING + "\n".join(rows))
    tiny.inputs["bpue_studies"] = "studies.csv"
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "calibrated", **bycatch})
    if groups:
        tiny.write("calibration.yaml", {"groups": groups})
    return tiny


@pytest.mark.parametrize("limit", [-40, -20])
def test_one_study_by_hand_whatever_the_northern_limit(tiny, limit):
    calibrated(tiny, [f"A,pelagic,,2000-2001,{ATLANTIC},4,1000000,"], north_limit=limit).run("05")
    group = tiny.table("catchability_04c").iloc[0]
    assert (group.beta, group.studies) == (pytest.approx(4e-6 * 720), 1)
    assert (group.lower, group.upper) == pytest.approx(stats.chi2.ppf([0.025, 0.975], [8, 10]) / 2 * 720e-6)
    assert tiny.table("bycatch_04c").bycatch.sum() == pytest.approx(0.5 * 4 * 11.5)
    assert tiny.table("mortality").bycatch_mortality[0] == pytest.approx(23 / 2125)
    assert tiny.table("bycatch_04c_by_fleet").set_index("fleet").bycatch.to_dict() == pytest.approx(
        {"TW": 13, "JP": 10}
    )


def test_encounters_follow_the_fleets_own_hooks_and_studies_are_weighed_by_quality(tiny):
    birds = np.ones((10, 72))
    birds[4, 29], birds[0, :2] = 3, 0  # JP's ground in 2000.
    write_raster(tiny.folder / "birds.tif", birds)
    rows = [f"A,pelagic,Japan,2000,{EVERYWHERE},30,1000000,high", f"B,pelagic,TW,2000,{EVERYWHERE},2,1000000,medium"]
    calibrated(tiny, rows).run("04c")
    assert list(tiny.table("studies_04c").beta) == pytest.approx([10 * 720e-6, 2 * 720e-6])
    assert tiny.table("catchability_04c").beta[0] == pytest.approx((30 + 1) / (3 + 0.5) * 720e-6)


def test_a_study_is_shared_among_groups_and_a_group_with_none_borrows(tiny, capsys):
    groups = {"old": {"fishery": "pelagic", "years": [1990, 1999]}, "japan": {"fishery": "pelagic", "fleet": "JPN"}}
    rows = [
        f"A,pelagic,,2000,{EVERYWHERE},12,1000000,",
        f"B,pelagic,JP,2001,{ATLANTIC},0,1000000,",
        "C,pelagic,,2000,,5,1000,",
    ]
    table = calibrated(tiny, rows, groups).run("04c").table("catchability_04c").set_index("group")
    # A third of A's hooks are JP's.
    assert (table.beta / 720e-6).to_dict() == pytest.approx({"old": 6, "japan": 4 / (4 / 3), "rest of pelagic": 12})
    assert list(table.studies) == [0, 2, 1]
    said = capsys.readouterr()
    assert "borrowed from all pelagic studies" in said.out
    assert "Left out, with no area: C" in said.out
    assert "They form a group of their own" in said.err


def test_groups_can_select_by_region(tiny):
    rows = [f"A,pelagic,,2000-2001,{ATLANTIC},8,1000000,", 'B,pelagic,,2000,"30-50S, 50-70E",2,1000000,']
    groups = {"atlantic": {"fishery": "pelagic", "region": "south_atlantic"}, "rest": {"fishery": "pelagic"}}
    deaths = calibrated(tiny, rows, groups).run("04c").table("bycatch_04c_by_group").set_index("group").bycatch
    assert deaths.to_dict() == pytest.approx({"atlantic": 0.5 * 8 * 5, "rest": 0.5 * 2 * 6.5})


def test_no_birds_is_a_result_with_an_upper_bound(tiny):
    group = calibrated(tiny, [f"A,pelagic,,2000,{ATLANTIC},0,1000000,"]).run("04c").table("catchability_04c").iloc[0]
    assert (group.beta, group.lower, group.upper) == pytest.approx((0, 0, -np.log(0.025) * 720e-6))


def test_with_no_usable_study_it_is_skipped_unless_it_is_the_method(tiny, capsys):
    tiny.run("04c")
    assert "Skipped: no study of catches can be used" in capsys.readouterr().out
    fault = calibrated(tiny, [f"Old,pelagic,,1950,{ATLANTIC},3,1000,"]).fault("05")
    assert "bycatch.yaml, line 3: the method is calibrated" in fault
    assert "Old: no reported effort" in fault


@pytest.mark.parametrize(
    ("group", "cause"),
    [
        ({"fleet": "KOR"}, "fleet 'KOR', which sets no"),
        ({"years": [1950, 1960]}, "has no hooks"),
        ({"region": "x"}, "no region"),
    ],
)
def test_a_group_that_selects_nothing_is_refused(tiny, group, cause):
    assert cause in calibrated(
        tiny, [f"A,pelagic,,2000,{ATLANTIC},1,1000,"], {"it": {"fishery": "pelagic", **group}}
    ).fault("04c")


def test_scenarios_closures_and_draws_use_each_groups_beta(tiny):
    rows = [f"A,pelagic,JP,2000-2001,{EVERYWHERE},40,5000000,", f"B,pelagic,TW,2000-2001,{EVERYWHERE},0,1000000,"]
    groups = {"japan": {"fishery": "pelagic", "fleet": "JP"}, "rest": {"fishery": "pelagic"}}
    tiny.write(
        "scenarios.yaml", {"scenarios": {"no_jp": [{"close": {"fleet": "JP"}}]}, "planner": {"hooks_given_up": 0.2}}
    )
    tiny.write("uncertainty.yaml", {"draws": 8000, "vary": ["bpue"], "projection_draws": 10})
    calibrated(tiny, rows, groups).run("06", "07")
    assert list(tiny.table("scenarios").bycatch) == pytest.approx([20, 0, 0])
    assert tiny.table("closure_plan").deaths_prevented[0] == pytest.approx(8)  # JP's smaller ground fits the budget.
    drawn, stated = tiny.table("uncertainty_rates"), tiny.table("catchability_04c")
    for bound in ("lower", "upper"):
        assert list(drawn[bound]) == pytest.approx(list(stated[bound]), rel=0.08)
    assert tiny.table("uncertainty").bycatch_upper[1] == pytest.approx(0.5 * 3.689 * 6.5, rel=0.08)


def test_a_draw_of_pairs_equals_a_calibration_with_them(tiny):
    write_raster(tiny.folder / "away.tif", 0.1 + np.random.default_rng(0).random((10, 72)))
    tiny.inputs["populations"]["away"] = {"pairs": 700, "map": {"raster": "away.tif"}}
    results = results_of(calibrated(tiny, [f"A,pelagic,,2000,{ATLANTIC},4,1000000,"]).run("04c"))
    fishing, scenarios = build_scenarios(results)
    model = monte_carlo_model(results, fishing)
    draws = replace(fixed_inputs(model.units, model.pairs, model.cycle, {}, 1), pairs=np.array([[1000.0, 3000]]))
    tiny.inputs["populations"]["away"]["pairs"] = 3000
    rerun = tiny.run("04c").table("bycatch_04c").bycatch
    assert Sample(model, draws).deaths(scenarios["baseline"], np.zeros(0))[0] == pytest.approx(list(rerun))


def observed_programme(rng, beta):
    """Thirty trips whose catch rates vary with a CV of 1. Returns birds, their variance as the review has it, and encounters."""
    hooks, density = rng.uniform(2e4, 8e4, 30), rng.uniform(1e-4, 5e-4)
    birds = rng.poisson(beta * density * hooks * rng.gamma(1, 1, 30))
    lower, upper, _ = bootstrap_interval(birds, hooks, 200, rng)
    return (
        birds.sum(),
        max(((upper - lower) / (2 * Z_95) * hooks.sum() / 1000) ** 2, birds.sum()),
        density * hooks.sum(),
    )


def coverage_of_beta(studies, disagreement, replicates):
    rng, covered = np.random.default_rng(studies), 0
    for _ in range(replicates):
        own = 0.1 * rng.gamma(disagreement**-2, disagreement**2, studies)
        _, lower, upper = pooled_ratio(*np.transpose([observed_programme(rng, beta) for beta in own]), np.ones(studies))
        covered += lower <= 0.1 <= upper
    return covered / replicates


@pytest.mark.parametrize("studies", [3, 6])
def test_the_interval_covers_a_known_beta_with_clustered_catches_and_studies_that_disagree(studies):
    assert 0.92 <= coverage_of_beta(studies, 0.5, 600) <= 0.98


def test_the_seasonal_case_gives_all_four_tables(shared, tmp_path, no_figures):
    case = shared / "cases/by_season"
    waal("run", "03c", "05b", "--config", case, "--out", tmp_path)
    for path in (case / "expected").glob("*.csv"):
        expected, ours = pd.read_csv(path), read_result(tmp_path / "tables" / path.name)
        *keys, column = expected
        both = expected.merge(ours, on=keys)
        assert len(both) == len(expected) == len(ours)
        assert list(both[f"{column}_y"]) == pytest.approx(list(both[f"{column}_x"]), rel=1e-6)


def test_the_whole_species_case_is_a_known_miss_with_a_known_cause(shared, tmp_path, no_figures):
    """The case's 757 takes B as birds per km2. waal's B is a share per cell, and cells shrink towards the pole."""
    case = shared / "cases/whole_species"
    waal("run", "04c", "--config", case, "--data", shared / "data", "--out", tmp_path)
    results = Results(load_study(case, ROOT / "config", shared / "data"), tmp_path)
    table, grid = results.effort.table, results.grid
    japan = replace(results.effort, table=table[(table.fleet == "JPN") & table.year.between(2003, 2016)])
    observed = japan.maps().where(lambda hooks: (hooks.lat > -60) & (hooks.lat < -25), 0)

    def deaths(birds):
        return float(359 / 33.5e6 * (results.all_hooks * birds).sum() / ((observed * birds).sum() / observed.sum()))

    assert results.table("bycatch_04c").bycatch.sum() == pytest.approx(deaths(results.birds.density))
    assert deaths(results.birds.density) == pytest.approx(792, abs=1)
    assert deaths(results.birds.density / grid.areas_km2) == pytest.approx(757, rel=0.02)
