"""Calibrated catchability. In the tiny study B is 1/720 everywhere, and 11.5 million hooks a year are on the grid."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import results_of, waal, write_raster
from scipy import stats

from waal.bycatch.intervals import bootstrap_interval, pooled_ratio
from waal.confidence import Z_95
from waal.io.results import read_result
from waal.management.draws import fixed_inputs
from waal.management.monte_carlo import Sample
from waal.steps.scenarios import build_scenarios, monte_carlo_model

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


def coverage_of_beta(studies, disagreement, replicates, least_cv=0):
    rng, covered = np.random.default_rng(studies), 0
    for _ in range(replicates):
        own = 0.1 * rng.gamma(disagreement**-2, disagreement**2, studies)
        _, lower, upper = pooled_ratio(
            *np.transpose([observed_programme(rng, beta) for beta in own]), np.ones(studies), least_cv
        )
        covered += lower <= 0.1 <= upper
    return covered / replicates


@pytest.mark.parametrize("studies", [2, 3, 6])
def test_the_interval_covers_a_known_beta_with_clustered_catches_and_studies_that_disagree(studies):
    assert 0.90 <= coverage_of_beta(studies, 0.5, 400) <= 0.99


def test_one_studys_interval_covers_more_often_with_a_larger_least_cv_but_not_95_per_cent():
    assert coverage_of_beta(1, 0.5, 400, 0.3) + 0.08 < coverage_of_beta(1, 0.5, 400, 0.5) < 0.93


def test_two_studies_cannot_blow_up_the_interval():
    """Leaving either out moves beta by a third, so the jackknife's CV is the root of 2/9. Four parts in five are 0.4."""
    birds = np.array([1000.0, 2000])
    _, _, upper = pooled_ratio(birds, birds, np.ones(2), np.ones(2), least_cv=0.4)
    assert upper == pytest.approx(1500 * (1 + 2.570582 * np.sqrt((2 / 9 + 4 * 0.16) / 5) / 2) ** 2)


def test_least_cv_widens_the_interval_of_one_large_study(tiny):
    calibrated(tiny, [f"A,pelagic,,2000,{ATLANTIC},4000,1000000000,"]).write("calibration.yaml", {"least_cv": 0.3})
    group = tiny.run("04c").table("catchability_04c").iloc[0]
    assert (group.lower / group.beta, group.upper / group.beta) == pytest.approx((0.706**2, 1.294**2), rel=1e-4)
    tiny.write("uncertainty.yaml", {"draws": 4000, "vary": ["bpue"], "projection_draws": 2})
    tiny.write(
        "alternatives.yaml", {"reference_set": {"colony": {"larger": {"inputs": {"colony": {"individuals": 3000}}}}}}
    )
    pooled = tiny.run("07").table("uncertainty").iloc[0]
    assert pooled.bycatch_upper / pooled.bycatch_median == pytest.approx(1.294**2, rel=0.05)
    drawn = tiny.table("uncertainty_rates").iloc[0]
    assert (drawn.lower / drawn.rate, drawn.upper / drawn.rate) == pytest.approx((0.706**2, 1.294**2), rel=0.05)


def test_per_km2_gives_beta_in_km2_whatever_the_grid(tiny):
    """The birds are even over the band from 70S to 20S, so beta is the catch rate x its area."""
    band_km2 = 2 * np.pi * 6371.0088**2 * (np.sin(np.radians(70)) - np.sin(np.radians(20)))
    write_raster(tiny.folder / "birds.tif", np.ones((10, 72)))
    tiny.inputs["populations"]["home"]["map"]["values"] = "density"
    calibrated(tiny, [f"A,pelagic,,2000,{ATLANTIC},4,1000000,"]).write("calibration.yaml", {"per_km2": True})
    for resolution in (5, 2.5):
        tiny.inputs["grid"]["resolution"] = resolution
        group = tiny.run("04c").table("catchability_04c").iloc[0]
        assert (group.beta, group.unit) == (pytest.approx(4e-6 * band_km2), "km2 a hook")
        assert tiny.table("bycatch_04c").bycatch.sum() == pytest.approx(23)


BORROWING = {
    "japan": {"fishery": "pelagic", "fleet": "JP", "mitigation_in_use": "60%"},
    "rest": {"fishery": "pelagic", "borrow_from": "japan", "factor": 0.5, "mitigation_in_use": "20%"},
}


def test_a_borrowed_catchability_and_measures_that_replace_those_in_use(tiny):
    """Japan's 4 birds a million hooks are 10 without mitigation, so the rest kill 10 x 0.5 x 0.8 = 4 too."""
    half = {"mitigate": {"efficacy": 0.5}}
    scenarios = {"half": [half], "twice": [half, half], "some": [{"mitigate": {"efficacy": 0.9, "compliance": 0.5}}]}
    tiny.write("scenarios.yaml", {"measures": {"half": 0.5}, "scenarios": scenarios})
    tiny.write("uncertainty.yaml", {"draws": 2000, "vary": ["bpue"], "projection_draws": 10})
    calibrated(tiny, [f"A,pelagic,JP,2000,{ATLANTIC},4,1000000,"], BORROWING).run("06", "07")
    assert list(tiny.table("catchability_04c").beta) == pytest.approx([4e-6 * 720] * 2)
    left = [(1, 1), (1, 0.5 / 0.8), (0.25 / 0.4, 0.25 / 0.8), (0.5 + 0.05 / 0.4, 0.5 + 0.05 / 0.8), (0, 0)]
    assert list(tiny.table("scenarios").bycatch) == pytest.approx([10 * japan + 13 * rest for japan, rest in left])
    growth = tiny.table("scenarios")["lambda"][1]
    assert tiny.table("least_coverage").lambda_at_full_coverage[0] == pytest.approx(growth)
    assert tiny.table("efficacy_coverage").set_index(["efficacy", "coverage"])["lambda"][0.5, 1] == pytest.approx(
        growth
    )
    # With one draw between them, the total's interval is as wide as each group's.
    rates, drawn = tiny.table("uncertainty_rates").iloc[0], tiny.table("uncertainty").iloc[0]
    assert drawn.bycatch_upper / 23 == pytest.approx(rates.upper / rates.rate, rel=0.01)


def test_a_group_with_no_study_takes_the_pooled_catchability_without_mitigation(tiny):
    groups = {"japan": BORROWING["japan"], "rest": {"fishery": "pelagic"}}
    calibrated(tiny, [f"A,pelagic,JP,2000,{ATLANTIC},4,1000000,"], groups).run("04c")
    assert list(tiny.table("catchability_04c").beta / 720e-6) == pytest.approx([4, 10])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"borrow_from": "japna"}, "Did you mean 'japan'"),
        ({"borrow_from": "rest"}, "circle"),
        ({"borrow_from": None}, "no `borrow_from`"),
    ],
)
def test_faults_in_borrowing(tiny, change, cause):
    assert cause in calibrated(tiny, [], BORROWING | {"rest": BORROWING["rest"] | change}).fault("00")


@pytest.mark.parametrize(("bounds", "hooks"), [(",", 0.1), (f"{0.01 - 0.002 * Z_95},{0.01 + 0.002 * Z_95}", 2.5)])
def test_a_rate_with_no_sample_size_counts_as_its_interval_says(tiny, bounds, hooks):
    """A CV of 0.2 is that of 25 birds, which at this rate are caught on 2.5 million hooks."""
    calibrated(tiny, [])
    rows = [f"A,pelagic,2000,{ATLANTIC},4,1000000,,,,", f"B,pelagic,2000,{ATLANTIC},,,0.01,per 1000 hooks,{bounds}"]
    tiny.write("studies.csv", "\n".join(["citation,fishery,years,area,birds,hooks,rate,unit,lower,upper", *rows]))
    assert tiny.run("04c").table("studies_04c").beta[1] == pytest.approx(10 * 720e-6)
    assert tiny.table("catchability_04c").beta[0] == pytest.approx((4 + 10 * hooks) / (1 + hooks) * 720e-6)


def test_hooks_with_no_flag_are_named_so_and_cast_doubt_on_a_fleets_study(tiny, capsys):
    tiny.write("more.csv", "year,lat,lon,hooks\n2000,-37.5,-22.5,12000000")
    tiny.inputs["effort"].append({"name": "Agency", "fishery": "pelagic", "path": "more.csv", "cell_size": 5})
    tiny.write("scenarios.yaml", {"scenarios": {"stop": [{"close": {"fleet": "Agency"}}]}})
    calibrated(tiny, [f"A,pelagic,JP,2000,{ATLANTIC},4,1000000,"]).run("06")
    assert "75% of the hooks have no flag" in capsys.readouterr().err
    assert tiny.table("bycatch_04c_by_fleet").set_index("fleet").bycatch["no flag (Agency)"] == pytest.approx(12)
    assert tiny.table("scenarios").bycatch[1] == pytest.approx(23)


def test_the_ruled_case(shared, tmp_path, no_figures):
    case = shared / "cases/ruled"
    waal("run", "05b", "06", "--config", case, "--out", tmp_path)
    for path in (case / "expected").glob("*.csv"):
        expected = pd.read_csv(path)
        *keys, column = expected
        ours = read_result(tmp_path / "tables" / path.name).groupby(keys, as_index=False)[column].sum()
        assert list(expected[keys].merge(ours)[column]) == pytest.approx(list(expected[column]), rel=1e-6)


def test_the_seasonal_case_gives_all_four_tables(shared, tmp_path, no_figures):
    case = shared / "cases/by_season"
    waal("run", "03c", "05b", "--config", case, "--out", tmp_path)
    for path in (case / "expected").glob("*.csv"):
        expected, ours = pd.read_csv(path), read_result(tmp_path / "tables" / path.name)
        *keys, column = expected
        both = expected.merge(ours, on=keys)
        assert len(both) == len(expected) == len(ours)
        assert list(both[f"{column}_y"]) == pytest.approx(list(both[f"{column}_x"]), rel=1e-6)


def test_the_whole_species_case(shared, tmp_path, no_figures):
    (tmp_path / "inputs.yaml").write_text(f"based_on: {shared / 'cases/whole_species'}")
    (tmp_path / "calibration.yaml").write_text("per_km2: true")
    waal("run", "04c", "--config", tmp_path, "--data", shared / "data", "--out", tmp_path / "out")
    assert read_result(tmp_path / "out/tables/bycatch_04c.csv").bycatch.sum() == pytest.approx(757, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("species", "deaths"), [("gibsons", 171), ("tristan", 63.4)])
def test_other_species_on_the_observers_positions(shared, tmp_path, no_figures, species, deaths):
    waal(
        "run", "04c", "--config", shared / "cases/other_species" / species, "--data", shared / "data", "--out", tmp_path
    )
    assert read_result(tmp_path / "tables/bycatch_04c.csv").bycatch.sum() == pytest.approx(deaths, rel=0.015)


@pytest.mark.parametrize(
    ("listed_as", "text"),
    [
        ("observed_effort", "lat,lon,hooks\n-57.5,2.5,300\n-57.5,7.5,100\n-22.5,2.5,900"),
        ("observed_effort", "year,lat,lon,hooks\n2000,-57.5,2.5,300\n2000,-57.5,7.5,100\n2005,-57.5,2.5,900"),
        ("observer", "lat,lon,hooks,birds\n-57.5,2.5,3000,0\n-57.5,7.5,1000,0"),
    ],
)
def test_a_study_takes_its_observers_positions(tiny, capsys, listed_as, text):
    """Japan's reported hooks meet a hundredth of the usual birds. Its observers' meet 3 x 2 + 1 x 6 in 4."""
    birds = np.ones((10, 72))
    birds[4, 29], birds[7, 36:38] = 0.01, (2, 6)
    write_raster(tiny.folder / "birds.tif", birds)
    row = 'A,pelagic,Japan,2000,"-70, -30, -180, 180",6,1000000,'
    calibrated(tiny, [row], {"japan": {"fishery": "pelagic", "fleet": "JP"}}).run("04c")
    assert "could hardly have met its hooks" in capsys.readouterr().err
    hooks = tiny.table("effort_by_year").hooks.sum()
    tiny.write("watched.csv", text)
    tiny.write("studies.csv", f"{HEADING.strip()},observed_effort\n{row},watched")
    assert "lists under neither" in tiny.fault("00")
    tiny.inputs[listed_as] = [{"name": "watched", "path": "watched.csv"}]
    study = tiny.run("04c").table("studies_04c").iloc[0]
    assert (study.group, study.beta) == ("japan", pytest.approx(6e-6 * birds.sum() / 3))
    assert tiny.table("effort_by_year").hooks.sum() == hooks
    assert "hardly" not in capsys.readouterr().err


def test_a_study_where_nobody_fished_is_left_out_and_its_maps_are_not_doubted(tiny, capsys):
    rows = [f"A,pelagic,,2000-2001,{ATLANTIC},4,1000000,", 'B,pelagic,,2000-2001,"60-65S, 100-110E",4,1000000,']
    studies = calibrated(tiny, rows).run("04c").table("studies_04c")
    assert list(studies.status) == ["used", "no reported effort in its area and years"]
    assert "hardly have met" not in capsys.readouterr().err
