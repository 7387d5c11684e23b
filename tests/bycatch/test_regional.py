import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import COARSE, HOOKS, default, random_birds, random_hooks
from hypothesis import given, strategies as st

from waal.bycatch import regional
from waal.bycatch.balance import mass_balance
from waal.bycatch.methods import estimate_bycatch
from waal.config.base import Box
from waal.config.effort import PolygonFile
from waal.config.regions import Regions
from waal.errors import StudyWarning, attempt
from waal.io.polygons import read_polygons
from waal.spatial.grid import Grid
from waal.spatial.regions import assign_regions

BPUE = {"pelagic": 0.0085, "demersal": 0.01542}
HALVES = assign_regions(COARSE, {"pacific": Box(west=120, east=-60), "rest": Box()})
generators = st.integers(0, 10_000).map(np.random.default_rng)


def rates(regions, values):
    return xr.DataArray(values, {"region": regions.names, "fishery": list(BPUE)})


def region_at(regions, lat, lon):
    return regions.names[int(regions.index.sel(lat=lat, lon=lon, method="nearest"))]


def test_the_default_regions_cover_every_cell_in_their_stated_order():
    regions = assign_regions(Grid(5), {name: area.box for name, area in default("regions", Regions).regions.items()})
    assert len(regions.names) == 5
    assert [region_at(regions, -42, lon) for lon in (-40, 70, 178, -178, -100)] == [
        *("south_atlantic", "indian_ocean", "western_pacific", "western_pacific", "eastern_pacific")
    ]
    assert region_at(regions, -62, -40) == "southern_ocean"


def test_the_commissions_polygons_work_across_180_degrees(shared):
    shapes = {
        name: read_polygons(PolygonFile(path=shared / f"data/areas/RFB_{name}.shp"))[""] for name in ("IATTC", "WCPFC")
    }
    regions = assign_regions(Grid(1, -70, -10), shapes)
    assert [region_at(regions, -35, lon) for lon in (179.5, -179.5, -140, 0)] == [
        "WCPFC",
        "WCPFC",
        "IATTC",
        "elsewhere",
    ]


@pytest.mark.slow
@given(generators, st.sampled_from(["local_share", "catchability"]))
def test_one_region_reproduces_the_global_method(rng, allocation):
    hooks, birds, one = random_hooks(rng), random_birds(rng), assign_regions(COARSE, {"all": Box()})
    estimate = regional.estimate_regional(hooks, birds, one, rates(one, [list(BPUE.values())]), allocation)
    xr.testing.assert_allclose(
        estimate.deaths, estimate_bycatch(allocation, hooks, birds, BPUE).deaths, rtol=1e-13, atol=0
    )


@given(generators)
def test_each_region_kills_its_bpue_times_its_hooks(rng):
    hooks, bpue = random_hooks(rng), rates(HALVES, rng.random((2, 2)))
    estimate = regional.estimate_regional(hooks, random_birds(rng), HALVES, bpue, "local_share")
    table = regional.regional_catchability(estimate, HALVES, bpue)
    assert list(table.all_population_bycatch) == pytest.approx(list(bpue.to_numpy().ravel() * table.hooks / 1000))
    assert table.hooks.sum() == pytest.approx(float(hooks.sum()))
    assert list(table.beta * table.encounters) == pytest.approx(list(table.all_population_bycatch))


def test_a_region_with_hooks_and_no_birds_is_reported_and_gives_no_nan():
    rng = np.random.default_rng(0)
    hooks, birds, bpue = random_hooks(rng), random_birds(rng), rates(HALVES, np.full((2, 2), 0.01))
    birds.population_maps.to_numpy()[:, HALVES.index == 0] = 0
    estimate = regional.estimate_regional(hooks, birds, HALVES, bpue, "local_share")
    table = regional.regional_catchability(estimate, HALVES, bpue)
    assert list(table.status) == ["no_birds", "no_birds", "ok", "ok"]
    assert regional.regional_bycatch_table(estimate, HALVES, table).notna().all(axis=None)
    assert list(mass_balance(estimate).unallocated) == pytest.approx(list(table.hooks[:2] * 1e-5))
    with pytest.warns(StudyWarning, match="pacific: .* meet no bird"):
        regional.check_against_global(table, HALVES, estimate_bycatch("local_share", hooks, birds, BPUE))


def test_a_regional_study_by_hand(tiny):
    # A year's hooks are 5 million in the Atlantic, 4 in the Indian Ocean and 1 in the western Pacific.
    tiny.write("studies.csv", 'citation,fishery,area,birds,hooks\nSynthetic,pelagic,"30-50S, 10-50W",4,1000000')
    tiny.inputs["bpue_studies"] = "studies.csv"
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "regional"})
    tiny.run("05")
    assert tiny.table("bycatch_04b_by_fleet").groupby("fleet").bycatch.sum().to_dict() == pytest.approx(
        {"JP": 10, "TW": 21.25}
    )
    assert tiny.table("bycatch_04b").percent_of_total.sum() == pytest.approx(100)
    gaps = tiny.table("bpue_gaps")
    assert list(zip(gaps.region, gaps.colony_bycatch.round(9), strict=True)) == [
        ("indian_ocean", 17),
        ("western_pacific", 4.25),
    ]
    assert tiny.table("mortality").bycatch_mortality[0] == pytest.approx(31.25 / 2125)


def test_with_no_study_table_every_region_takes_the_global_rate(tiny):
    review = tiny.run("04").table("regional_bpue")
    assert set(zip(review.bpue_per_1000_hooks, review.source, strict=True)) == {(0.0085, "global rate: no study")}


def test_hooks_of_other_years_in_a_region_with_no_beta_are_named(tiny, capsys):
    tiny.write("hooks.csv", HOOKS + "1999,1,JP,-42.5,-92.5,700000\n")
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "regional"})
    tiny.run("05b")
    assert "eastern_pacific has no pelagic beta in the study's years, so its 700,000 hooks" in capsys.readouterr().err


@pytest.mark.parametrize(("times", "deaths", "is_suspect"), [(20, 5, True), (20, 0.5, False), (2, 5, False)])
def test_a_region_is_suspect_only_if_its_beta_is_far_too_high_and_kills_a_bird(times, deaths, is_suspect):
    rng = np.random.default_rng(0)
    overall = estimate_bycatch("local_share", random_hooks(rng), random_birds(rng), BPUE)
    row = {"region": "pacific", "fishery": "pelagic", "status": "ok", "colony_bycatch": deaths}
    table = pd.DataFrame([row | {"beta": times * overall.beta.sel(fishery="pelagic").item()}])
    warned = attempt(lambda: regional.check_against_global(table, HALVES, overall)).warned
    assert ["beta is 20 times the global one" in each for each in warned] == [True] * is_suspect
