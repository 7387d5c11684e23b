"""Hooks are counted once, in the right units, and under the right flag."""

import pandas as pd
import pytest
from helpers import write_raster

from waal.config.fleets import flag_of, fleets_meant
from waal.config.review import Observer
from waal.errors import StudyError
from waal.io.observer import read_observer

LONG = """year,month,lat,lon,hooks,species
2000,1,-42.5,-32.5,7000,ALB
2000,1,-42.5,-32.5,7000,SWO
2000,1,-42.5,-32.5,7000,ALB
2001,2,-42.5,-32.5,3000,SWO
"""


def ledger(tiny, text, **settings):
    tiny.write("hooks.csv", text)
    tiny.inputs["effort"][0] |= settings
    return tiny.run("00").table("effort_ledger").set_index("outcome").hooks.to_dict()


def test_a_table_with_a_row_for_each_species_stops_until_its_author_decides(tiny):
    tiny.write("hooks.csv", LONG)
    assert "line 3: this row repeats another's hooks" in tiny.fault("00")
    assert ledger(tiny, LONG, accept="repeats") == {"kept": 24_000}
    assert ledger(tiny, LONG, accept=[], distinct=True) == {"kept": 10_000, "repeated_row": 14_000}


def test_an_agencys_repeats_count_once_but_two_gears_in_a_cell_add_up(tiny):
    rows = [
        f"JPN,{gear},{year},1,1,6235060,5000,HOOKS,{species}"
        for year in (2000, 2001)
        for gear in ("LL", "ELL")
        for species in ("ALB", "BET", "YFT")
    ]
    text = "\n".join(["Fleet,Gear,Year,MonthStart,MonthEnd,Grid,Effort,EffortUnits,Species", *rows])
    del tiny.inputs["effort"][0]["cell_size"]
    found = ledger(tiny, text, format="iotc")
    assert (found["kept"], sum(found.values())) == (20_000, 60_000)


def test_an_observers_set_with_a_row_for_each_species_stops(tmp_path):
    (path := tmp_path / "sets.csv").write_text("trip,set,species,birds,hooks\n1,1,A,2,900\n1,1,B,0,900\n1,2,A,1,800")
    with pytest.raises(StudyError, match="line 3: this row repeats"):
        read_observer(Observer(name="it", path=path))


def test_small_fractions_are_doubted_until_their_unit_is_stated(tiny, capsys):
    text = "year,lat,lon,hooks\n2000,-42.5,-32.5,12.5\n2001,-42.5,-32.5,7.25"
    ledger(tiny, text)
    assert "hooks_unit: thousands" in capsys.readouterr().err
    assert ledger(tiny, text, hooks_unit="millions") == {"kept": 19_750_000}
    assert "hooks_unit" not in capsys.readouterr().err


def test_a_raster_of_hooks_takes_a_unit_too(tiny):
    write_raster(tiny.folder / "hooks.tif", [[2, 3]], west=-30, north=-40)
    tiny.inputs["effort"] = [
        {"name": "it", "fishery": "pelagic", "format": "raster", "path": "hooks.tif", "hooks_unit": 500}
    ]
    assert list(tiny.run("00").table("effort_by_year").hooks) == pytest.approx([2500, 2500])


def test_the_ledger_has_the_hooks_of_the_rows_that_where_leaves_out(tiny):
    text = "year,lat,lon,hooks,gear\n2000,-42.5,-32.5,1000,LL\n2001,-42.5,-32.5,2000,ELL\n2001,-42.5,-32.5,4000,HAND"
    assert ledger(tiny, text, where={"gear": {"not": ["hand"]}}) == {"kept": 3000, "not_selected": 4000}


def test_a_country_means_all_of_its_fleets():
    assert [flag_of(name) for name in ("TAI", "EU.PRT-PT-MAINLND", "BRA-BR-NATAL", "Ocean Star")] == [
        "TWN",
        "PRT",
        "BRA",
        "",
    ]
    assert fleets_meant(["Brazil"], ["BRA-BR-NATAL", "JPN", "BRA"]) == ["BRA-BR-NATAL", "BRA"]


def test_rs_missing_value_is_not_namibia(tiny):
    ledger(tiny, "year,fleet,lat,lon,hooks\n2000,NA,-42.5,-32.5,1000\n2001,Namibia,-42.5,-32.5,3000")
    assert sorted(pd.read_parquet(tiny.out / "grids/effort.parquet").groupby("fleet").hooks.sum()) == [1000, 3000]


def test_flags_under_another_heading_are_named_and_a_selector_says_what_it_may_miss(tiny, capsys):
    ledger(tiny, "year,who,lat,lon,hooks\n2000,Korea,-42.5,-32.5,1000\n2001,Spain,-42.5,-32.5,3000")
    assert "'who' is not read, but may give the flag" in capsys.readouterr().err
    ledger(tiny, "year,fleet,lat,lon,hooks\n2000,Korea,-42.5,-32.5,1000\n2001,,-42.5,-32.5,3000")
    tiny.write("scenarios.yaml", {"scenarios": {"it": [{"close": {"fleet": "KOR"}}]}})
    tiny.run("06")
    assert "75% of the hooks have no flag" in capsys.readouterr().err
