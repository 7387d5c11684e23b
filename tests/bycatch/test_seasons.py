"""The table of encounters, seasonal maps and range polygons."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from helpers import COARSE, TinyStudy, random_birds, results_of, waal, write_raster
from hypothesis import given, strategies as st
from scipy import sparse

from waal.bycatch import bycatch_table, encounters, estimate_bycatch
from waal.bycatch.balance import mass_balance
from waal.compat.glue import stratify
from waal.errors import StudyWarning
from waal.io.results import read_result
from waal.spatial import Effort
from waal.spatial.birds import Seasons

generators = st.integers(0, 10_000).map(np.random.default_rng)
SUMMER, REST = [12, 1, 2], list(range(3, 12))


def random_effort(rng, rows=60, places=9):
    footprints = rng.random((places, COARSE.size)) * (rng.random((places, COARSE.size)) < 0.3) + np.eye(
        places, COARSE.size
    )
    columns = {
        "fishery": rng.permutation(np.resize(["pelagic", "demersal"], rows)),
        "fleet": rng.choice(["A", "B"], rows),
        "year": rng.integers(2000, 2003, rows),
        "month": rng.integers(0, 13, rows),
        "cell": rng.integers(places, size=rows),
        "hooks": rng.uniform(1, 1e6, rows),
    }
    return Effort(pd.DataFrame(columns), sparse.csr_array(footprints / footprints.sum(axis=1)[:, None]), COARSE)


def seasonal_birds(rng):
    each, of_month = [random_birds(rng) for _ in range(3)], rng.permutation(np.arange(12) % 3)
    maps = [xr.concat([getattr(birds, name) for birds in each], "season") for name in ("population_maps", "class_maps")]
    return replace(each[0], seasons=Seasons(of_month, *maps)), [each[at] for at in of_month]


@given(generators)
def test_the_table_equals_a_loop_over_rows_and_months_however_it_is_cut(rng):
    effort, (birds, monthly), zones = random_effort(rng), seasonal_birds(rng), rng.integers(3, size=COARSE.shape)
    expected, placed = np.zeros((3, 3)), effort.footprints.toarray()
    for row in effort.table.itertuples():
        months = [row.month - 1] if row.month else range(12)
        maps = np.mean([monthly[month].population_maps.to_numpy() for month in months], axis=0).reshape(3, -1)
        expected += [maps @ (row.hooks * placed[row.cell] * (zones.ravel() == zone)) for zone in range(3)]
    for by in (["fishery"], ["fishery", "fleet", "year", "month"]):
        met = encounters(effort, birds, by, {"zone": zones})
        assert met.populations.groupby(met.rows.zone).sum().to_numpy() == pytest.approx(expected)
        assert met.rows.hooks.sum() == pytest.approx(effort.table.hooks.sum())


@given(generators, st.sampled_from(["overlap", "catchability", "local_share"]))
def test_with_seasons_the_maps_of_deaths_add_up_to_the_table_and_to_bpue_times_hooks(rng, method):
    effort = random_effort(rng)
    estimate = estimate_bycatch(method, effort, seasonal_birds(rng)[0], {"pelagic": 1, "demersal": 1})
    assert estimate.deaths.sum(["lat", "lon"]).to_numpy().ravel() == pytest.approx(
        list(bycatch_table(estimate).bycatch)
    )
    assert mass_balance(estimate).bpue_x_hooks.sum() == pytest.approx(effort.table.hooks.sum() / 1000)


def test_stratify_gives_each_fishery_its_own_maps():
    effort = random_effort(np.random.default_rng(0))
    per_hook = COARSE.label(np.repeat([2.0, 5], COARSE.size), fishery=["pelagic", "demersal"], layer=["one"])
    strata, sums = stratify(effort, ["month"], np.zeros(COARSE.shape, int), per_hook)
    assert sums[:, 0] == pytest.approx(list(strata.hooks * strata.fishery.map({"pelagic": 2, "demersal": 5})))
    assert set(strata.month) == set(effort.table.month)


@pytest.mark.slow
def test_twelve_equal_seasons_give_the_year_round_answer(tmp_path, no_figures):
    tables = []
    for name in ("year", "months"):
        (tmp_path / name).mkdir()
        study = TinyStudy(tmp_path / name / "study")
        for month in range(13):  # A file each, so that they are not seen to be one map.
            write_raster(study.folder / f"{month}.tif", (1 + month) * np.random.default_rng(0).random((10, 72)))
        months = {"seasons": [{"months": month, "raster": f"{month}.tif"} for month in range(1, 13)]}
        study.inputs["colony"]["classes"]["SB"]["map"] = months if name == "months" else {"raster": "0.tif"}
        tables.append(study.run("03c").table("bycatch_03c"))
    pd.testing.assert_frame_equal(*tables, rtol=1e-12)


def test_closures_displacement_and_the_ranking_of_months_use_each_months_birds(tiny):
    # In summer the birds are three times as dense where JP fishes in January. JP sets 2 million hooks then, of 10.
    summer = np.ones((10, 72))
    summer[4, 29], summer[0, :2] = 3, 0
    write_raster(tiny.folder / "summer.tif", summer)
    seasons = [{"months": SUMMER, "raster": "summer.tif"}, {"months": REST, "raster": "birds.tif"}]
    tiny.inputs["populations"]["home"]["map"] = {"seasons": seasons}
    closures = {"shut": [{"close": {"months": 1}}], "moved": [{"close": {"months": 1, "displace": True}}]}
    tiny.write("scenarios.yaml", {"scenarios": closures})
    deaths = tiny.run("01", "06").table("scenarios").set_index("scenario").bycatch
    assert list(deaths[:3]) == pytest.approx([42.5, 42.5 * 8 / 14, 42.5 * 10 / 14])
    months = tiny.table("priorities").query("kind == 'month'").set_index("name").bycatch
    assert months.to_dict() == pytest.approx({"6": 42.5 * 7 / 14, "1": 42.5 * 6 / 14, "7": 42.5 / 14})
    overlap = tiny.table("overlap_by_month").query("age_class == 'SB'").set_index("month").density_overlap
    assert list(overlap[[1, 2, 6]]) == pytest.approx([6e6 / 720, 0, 7e6 / 720])
    stored = results_of(tiny).birds.colony_map.sel(lat=-42.5, lon=-32.5)
    assert stored == pytest.approx((3 * 3 + 9) / 12 / 720)


@pytest.mark.parametrize(
    ("bird_map", "cause"),
    [
        ({"seasons": [{"months": SUMMER, "same_as": "home"}]}, "month 3 is in no season"),
        (
            {"seasons": [{"months": [2, *REST], "same_as": "home"}, {"months": SUMMER, "same_as": "home"}]},
            "month 2 is in more",
        ),
        ({"seasons": [{"same_as": "home"}]}, "no `months` for season 1"),
        ({"seasons": [{"months": SUMMER + REST, "same_as": "SB"}]}, "round in a circle"),
        ({"tracks": "tracks.csv", "months": 1}, "write `only_months`"),
        ({"tracks": "tracks.csv", "only_months": 3}, "Its fixes are in the months 1, 7"),
        ({"tracks": "undated.csv", "only_months": 3}, "needs dates"),
    ],
)
def test_seasons_that_cannot_work_are_refused(tiny, bird_map, cause):
    tiny.write("tracks.csv", "bird,lat,lon,date\na,-42,-22,2001-01-05\nb,-42,92,2001-07-05")
    tiny.write("undated.csv", "bird,lat,lon\na,-42,-22")
    tiny.inputs["colony"]["classes"]["SB"]["map"] = bird_map
    assert cause in tiny.fault("00")


def test_dated_tracks_can_be_limited_to_some_months(tiny, capsys):
    tiny.write("tracks.csv", "bird,lat,lon,date\na,-42,-22,2001-01-05\nb,-42,92,2001-07-05\nb,-42,93,2001-07-06")
    seasons = [
        {"months": SUMMER, "tracks": "tracks.csv", "only_months": SUMMER},
        {"months": REST, "tracks": "tracks.csv"},
    ]
    tiny.inputs["populations"]["home"]["map"] = {"seasons": seasons}
    summer, rest = results_of(tiny.run("00")).birds.by_season()
    assert [float(birds.colony_map.sel(lon=slice(0)).sum()) for birds in (summer, rest)] == pytest.approx([1, 0.5])
    assert tiny.table("track_ledger").query("outcome == 'other_month'").rows.item() == 2
    assert "33% of its fixes are dated outside the season" in capsys.readouterr().err


def test_hooks_with_no_month_are_spread_with_a_warning():
    effort = random_effort(np.random.default_rng(0))
    with pytest.warns(StudyWarning, match="100% of the hooks have no month"):
        replace(effort, table=effort.table.assign(month=0)).warn_of_missing_months()


@pytest.mark.parametrize(
    ("settings", "west_share"), [({}, 2 / 3), ({"density": "birds"}, 2 / 7), ({"field": "birds", "select": "5"}, 0)]
)
def test_range_polygons_are_even_or_follow_their_density(tiny, settings, west_share):
    # Open sea in one band of latitude, 20 and 10 degrees wide.
    boxes = {1: shapely.box(-140, -50, -120, -40), 5: shapely.box(90, -50, 100, -40)}
    features = [
        {"type": "Feature", "properties": {"birds": key}, "geometry": box.__geo_interface__}
        for key, box in boxes.items()
    ]
    tiny.write("range.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    tiny.inputs["populations"]["home"]["map"] = {"polygons": "range.geojson", **settings}
    shares = results_of(tiny.run("00")).birds.colony_map
    assert (float(shares.sel(lon=slice(0)).sum()), float(shares.sum())) == pytest.approx((west_share, 1))
    assert tiny.table("bird_maps").modelled.eq(1).all()


def test_quarterly_rasters_against_iccat_equal_a_plain_sum(shared, tiny):
    paths = sorted((shared / "data/rasters").glob("*_Q?.tif"))
    seasons = [{"months": [3 * at + 1, 3 * at + 2, 3 * at + 3], "raster": str(path)} for at, path in enumerate(paths)]
    effort = shared / "data/effort/iccat_task2_longline.csv"
    tiny.inputs |= {"grid": {"resolution": 5, "south": -90, "north": 0}, "years": [1990, 2009]}
    tiny.inputs["effort"] = [{"name": "ICCAT", "fishery": "pelagic", "format": "iccat", "path": str(effort)}]
    tiny.inputs["populations"]["home"]["map"] = {"seasons": seasons}
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "north_limit": 0})
    ours = tiny.run("01").table("overlap").density_overlap[0]

    rows = pd.read_csv(effort).query("1990 <= Year <= 2009 and Eff1Type == 'NO.HOOKS' and QuadID in (2, 3)")
    row, away = (rows.Lat // 5).astype(int), (rows.Lon // 5).astype(int)
    column, total = np.where(rows.QuadID == 2, 36 + away, 35 - away), 0
    for quarter, path in enumerate(paths):
        with rasterio.open(path) as file:
            birds = file.read(1, masked=True).filled(0).astype(float)
        period = rows.TimePeriodID
        in_quarter = (
            ((period - 1) // 3 == quarter)
            + (period == 13 + quarter)
            + (period == 17) / 4
            + (period == 18 + quarter // 2) / 2
        )
        total += (rows.Effort * in_quarter * birds[row, column] / birds.sum()).sum() / 20
    assert ours == pytest.approx(total, rel=1e-9)


def test_the_seasonal_case(shared, tmp_path, no_figures):
    case, study = shared / "cases/by_season", tmp_path / "study"
    study.mkdir()
    (study / "inputs.yaml").write_text((case / "inputs.yaml").read_text())
    (study / "bycatch.yaml").write_text((case / "bycatch.yaml").read_text().replace("calibrated", "local_share"))
    waal("run", "03c", "--config", study, "--data", case, "--out", tmp_path / "out")
    both = pd.read_csv(case / "expected/bycatch_03c.csv").merge(
        read_result(tmp_path / "out/tables/bycatch_03c.csv"), on=["fishery", "age_class"]
    )
    assert len(both) == 12
    assert list(both.bycatch_y) == pytest.approx(list(both.bycatch_x), rel=1e-6)
