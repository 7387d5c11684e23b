"""Each guard from both sides: on the mistake, and on an ordinary file that looks like it."""

import warnings

import numpy as np
import pandas as pd
import pytest
import rdata
from helpers import write_raster

from waal.config.base import RasterOptions
from waal.config.effort import EffortSource
from waal.config.fleets import fleets_meant
from waal.config.maps import TrackMap
from waal.config.review import Observer
from waal.errors import StudyError, attempt
from waal.io.effort.ledger import read_rows
from waal.io.observer import read_observer
from waal.io.rasters import read_raster
from waal.io.tables import r_data
from waal.io.tracks import read_tracks
from waal.io.units import multiple_in


@pytest.fixture
def saved(tmp_path):
    def save(*lines):
        (path := tmp_path / "table.csv").write_text("\n".join(lines))
        return path

    return save


def hooks_read(path, **settings):
    """Their total, and the warnings."""
    tried = attempt(lambda: read_rows(EffortSource(name="it", fishery="pelagic", path=path, **settings), (2000, 2001)))
    return np.nansum(tried.result().hooks), " ".join(tried.warned)


UNITS = {
    1: [
        *(
            "hooks 2000",
            "Hooks within 200 miles",
            "Hooks within 100 nm",
            "hooks at 1000 m",
            "Hooks 100-200 m",
            "hooks 10",
        ),
        *(
            "hooks area 100",
            "hooks (200 nautical miles)",
            "200-miles hooks",
            "hooks >1000m",
            "hooks (1000 m)",
            "hooks/m",
        ),
        *("hooks (100% coverage)", "hooks in EEZ (two hundred miles)", "hooks (miles offshore)", "Hooks depth (m)", ""),
        *("hooks per 100 km2", "hooks m-2", "1", "Hooks, vessels over 100 GRT"),
    ],
    10: ["10 hooks"],
    100: ["Hooks (100s)", "HHOOKS", "hundreds of hooks"],
    1e3: [
        *(
            "Hooks ('000)",
            "khooks",
            "Hooks (k)",
            "miles de anzuelos",
            "Anzuelos (miles)",
            "Hooks x1000",
            "Hooks (x 1,000)",
        ),
        *("1e3 hooks", "1000 hooks per year", "1000", "Hooks_000s", "HooksThousands", "Hooks (×10³)", "鈎数(千本)"),
        *("Total_1000_hooks", "thousand longline hooks", "1000 LL hooks", "hooks/1000", "Hooks 2005 thousands"),
    ],
    1e4: ["hooks (10 thousand)", "Hooks (tens of thousands)"],
    1e5: ["Effort (100 thousand hooks)", "hundred thousand hooks", "hooks (0.1 million)", "hooks 100k"],
    1e6: ["hooks x 10^6", "hooks_millions_mean", "Hooks (M)", "Mhooks", "1e+06 hooks", "million hooks yr-1", "10**6"],
}


@pytest.mark.parametrize("multiple", UNITS)
def test_a_heading_gives_a_unit_only_where_it_states_one(multiple):
    assert {heading: multiple_in(heading) for heading in UNITS[multiple]} == dict.fromkeys(UNITS[multiple], multiple)


IOTC = "Fleet,Year,MonthStart,MonthEnd,Grid,Effort,EffortUnits,Species"


@pytest.mark.parametrize("heading", ["FISHERY_CODE", "Metier", "SchoolType", "vessel name"])
def test_an_agencys_two_fisheries_may_set_the_same_hooks(saved, heading):
    path = saved(f"{IOTC},{heading}", "KOR,2000,1,1,6235060,900,HOOKS,ALB,a", "KOR,2000,1,1,6235060,900,HOOKS,BET,b")
    assert hooks_read(path, format="iotc", columns={"gear": None}) == (1800, "")


def test_an_agencys_long_table_counts_once_unless_its_repeats_are_accepted(saved):
    path = saved(f"{IOTC},id,Catch", "KOR,2000,1,1,6235060,900,HOOKS,ALB,1,5", "KOR,2000,1,1,6235060,900,HOOKS,BET,2,7")
    assert hooks_read(path, format="iotc")[0] == 900
    total, said = hooks_read(path, format="iotc", accept="repeats")
    assert total == 1800
    assert "All were counted" in said


@pytest.mark.parametrize(
    ("heading", "row", "settings"),
    [
        (IOTC, "KOR,2000,{0},{0},6235060,{1},HOOKS,{2}", {"format": "iotc"}),
        ("year,month,lat,lon,hooks,species", "2000,{},-42,-32,{},{}", {}),
    ],
)
def test_hooks_that_are_equal_by_chance_are_kept_with_a_warning_that_either_key_settles(saved, heading, row, settings):
    sets = [(1, 900, "ALB"), (1, 900, "BET"), (2, 700, "ALB"), (2, 800, "BET"), (3, 500, "ALB"), (3, 600, "BET")]
    path = saved(heading, *(row.format(*each) for each in sets))
    total, said = hooks_read(path, **settings)
    assert total == 4400
    assert "line 3: this row repeats" in said
    assert hooks_read(path, accept="repeats", **settings) == (4400, "")
    assert hooks_read(path, distinct=True, **settings)[0] == 3500


@pytest.mark.parametrize("heading", ["haul", "Set No.", "lance", "fishing_event_id", "OperationNumber", "Vessel"])
def test_numbered_sets_are_different_hooks_and_one_sets_rows_are_not(saved, heading):
    first = f"{heading},year,lat,lon,hooks,species"
    assert hooks_read(saved(first, "1,2000,-42,-32,900,ALB", "2,2000,-42,-32,900,SWO")) == (1800, "")
    path = saved(first, "1,2000,-42,-32,900,ALB", "1,2000,-42,-32,900,SWO", "2,2000,-42,-32,900,ALB")
    with pytest.raises(StudyError, match="line 3: this row repeats.*distinct: true"):
        hooks_read(path)
    assert hooks_read(path, distinct=True)[0] == 1800


@pytest.mark.parametrize("heading", ["id", "catch_per_set", "record"])
def test_a_rows_own_number_or_catch_does_not_make_it_other_hooks(saved, heading):
    with pytest.raises(StudyError, match="this row repeats"):
        hooks_read(saved(f"{heading},year,lat,lon,hooks,species", "1,2000,-42,-32,900,ALB", "2,2000,-42,-32,900,SWO"))


def test_a_logbook_of_equal_sets_raises_no_doubt_and_distinct_still_ignores_their_numbers(saved):
    path = saved("haul,year,lat,lon,hooks", *(f"{haul},2000,-42,-32,900" for haul in range(8)))
    assert hooks_read(path) == (7200, "")
    assert hooks_read(path, distinct=True)[0] == 900


def test_a_species_called_total_can_be_selected_and_two_columns_may_name_species(saved):
    path = saved("year,lat,lon,hooks,species", "2000,-42,-32,900,ALB", "2000,-42,-32,900,Total")
    assert hooks_read(path, where={"species": "Total"})[0] == 900
    assert hooks_read(saved("year,lat,lon,hooks,species,kg,species,kg", "2000,-42,-32,900,ALB,1,SWO,2"))[0] == 900


def test_observed_sets_may_name_the_species_that_they_caught(saved):
    sets = ["1,2000,1,DIX", "1,2000,0,", "1,2000,0,none", "2,2000,0,", "2,2000,2,PRO"]
    tried = attempt(lambda: read_observer(Observer(name="it", path=saved("trip,hooks,birds,species", *sets))))
    assert (tried.result().rows.hooks.sum(), tried.warned) == (10_000, [])
    counts = saved("trip,hooks,birds,species_a,species_b", "1,2000,1,1,0", "1,2000,1,0,1", "1,2000,0,0,0")
    assert read_observer(Observer(name="it", path=counts)).rows.hooks.sum() == 6000


@pytest.mark.parametrize("heading", ["species", "Bird species caught", "Especie capturada"])
def test_observed_days_with_a_row_for_each_species_stop_until_one_is_chosen(saved, heading):
    path = saved(f"date,hooks,birds,{heading}", *(f"2004-03-0{day},1500,1,{name}" for day in (1, 2) for name in "AB"))
    with pytest.raises(StudyError, match="line 3: this row repeats.*`where`"):
        read_observer(Observer(name="it", path=path))
    assert read_observer(Observer(name="it", path=path, where={heading: "A"})).rows.hooks.sum() == 3000
    assert read_observer(Observer(name="it", path=path, accept="repeats")).rows.hooks.sum() == 6000


@pytest.mark.parametrize(
    ("names", "known", "meant", "said"),
    [
        (["Australia"], ["AUS", "AUS-JV", "JPN"], ["AUS"], "does not select AUS-JV"),
        (["AUS", "AUS_charter"], ["AUS", "AUS_charter"], ["AUS", "AUS_charter"], ""),
        (["AUS"], ["AUS-east", "AUS-west"], ["AUS-east", "AUS-west"], "was taken to mean AUS-east, AUS-west"),
        (["Spain"], ["ESP", "EU.ESP-ES-SWO", "021ES00", "PRT"], ["ESP", "EU.ESP-ES-SWO", "021ES00"], ""),
    ],
)
def test_a_country_selects_its_iccat_codes_but_not_fleets_that_are_only_named_after_it(names, known, meant, said):
    tried = attempt(lambda: fleets_meant(names, known))
    assert tried.value == meant
    assert said in " ".join(tried.warned)
    assert bool(said) == bool(tried.warned)


def test_na_among_flags_is_read_as_none_with_a_warning(saved):
    path = saved("year,lat,lon,hooks,flag", "2000,-42,-32,900,NA", "2000,-42,-32,800,ZAF")
    assert "NA was read as no flag" in hooks_read(path)[1]
    assert hooks_read(path, fleet="NAM")[1] == ""


@pytest.mark.parametrize(
    ("heading", "classes", "kept", "is_doubted"),
    [
        ("lc", ["-999", "#N/A", "1", "Z"], 3, False),
        ("lc", ["1", "-9", "2", "-1"], 3, False),
        ("lc", ["-9", "-9", "1", "2"], 4, True),  # The first bird has a GPS logger.
        ("lc", ["A", "-9", "1", "B"], 4, True),
        ("Quality", ["A", "Z", "1", "B"], 3, False),
        ("class", ["Z", "Z", "A", "B"], 4, True),
        ("quality", ["1", "-9", "2", "3"], 4, True),
    ],
)
def test_only_argoss_invalid_class_leaves_a_fix_out(saved, heading, classes, kept, is_doubted):
    path = saved(
        f"bird,lat,lon,{heading}", *(f"{bird},-42,-32,{each}" for bird, each in zip("aabb", classes, strict=True))
    )
    tried = attempt(lambda: read_tracks(TrackMap(tracks=path)))
    assert len(tried.result()[0]) == kept
    assert any("were kept" in message for message in tried.warned) == is_doubted
    if is_doubted:
        assert len(read_tracks(TrackMap(tracks=path, columns={"location_class": heading}))[0]) < 4
        assert not attempt(lambda: read_tracks(TrackMap(tracks=path, columns={"location_class": None}))).warned


def test_a_map_that_is_highest_at_its_rim_stops_until_its_values_are_named(tmp_path):
    rings = np.hypot(*np.mgrid[-4:5, -4:5]).clip(0, 4) / 5 + 0.2
    with pytest.raises(StudyError, match="values: cumulative.*values: amount"):
        read_raster(write_raster(tmp_path / "rim.tif", rings), RasterOptions())
    assert read_raster(tmp_path / "rim.tif", RasterOptions(values="amount")).amounts.sum() == pytest.approx(rings.sum())
    core = read_raster(write_raster(tmp_path / "core.tif", 1.2 - rings), RasterOptions())
    assert core.amounts.sum() == pytest.approx((1.2 - rings).sum())


def test_only_a_workspaces_data_frames_are_converted(tmp_path, monkeypatch):
    objects = {"first": np.array([1.5]), "sets": pd.DataFrame({"POSIXct": [2.5]}), "last": np.array([1.5])}
    rdata.write_rda(path := tmp_path / "work.RData", objects, compression=None)
    convert = rdata.conversion._conversion.convert_array

    def failing(array, **options):
        assert array.value[0] != 1.5, "an object that the reader cannot convert"
        return convert(array, **options)

    monkeypatch.setattr(rdata.conversion._conversion, "convert_array", failing)
    with warnings.catch_warnings(action="error"):
        assert r_data.r_tables(path.read_bytes(), "work")["sets"].POSIXct.tolist() == [2.5]
    monkeypatch.setattr(r_data, "_by_rdata", lambda raw: 1 / 0)
    tried = attempt(lambda: r_data.r_tables(path.read_bytes(), "work"))
    assert list(tried.result()["sets"].POSIXct) == [2.5]
    assert "read in UTC" in tried.warned[0]
