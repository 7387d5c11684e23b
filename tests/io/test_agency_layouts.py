"""The commissions' full downloads, and one country as one fleet."""

import zipfile

import pytest
from helpers import HOOKS, slow

from waal.config.fleets import fleet_key, one_name_each

ICCAT = "DSetID,Flag,{gear},YearC,TimePeriodID,SquareTypeCode,QuadID,Lat,Lon,Eff1,Eff1Type,Eff2,Eff2Type,DSetTypeID,CatchUnit\n"
STRATA = """1,Japan,LL,2000,1,5x5,3,35,25,1000,NO.HOOKS,,,nw,nr
1,Japan,LL,2000,1,5x5,3,35,25,1000,NO.HOOKS,,,nw,nr
1,Japan,LL,2000,1,5x5,3,35,25,1000,NO.HOOKS,,,nw,kg
1,Japan,LL,2000,1,5x5,3,35,25,1000,NO.HOOKS,,,nw,kg
1,Japan,LL,2001,2,5x5,3,35,25,300,NO.HOOKS,,,nw,kg
2,Brazil,LL,2000,1,5x5,3,35,25,12,NO.SETS,40,NO.HOOKS,.w,kg
2,Brazil,LL,2000,2,5x5,3,35,25,12,D.FISH,,,.w,kg
2,Brazil,LL,2000,3,none,0,0,0,7,NO.HOOKS,,,.w,kg
3,Ghana,HL,2000,99,odd,9,-4,north,5,NO.HOOKS,,,.w,kg
"""
ATLAS = """source_authority,fishing_fleet,gear_type,time_start,time_end,geographic_identifier,measurement_unit,measurement_value
IOTC,JPN,09.32,2000-01-01,2000-03-31,6235060,HOOKS,300
ICCAT,BRA,09.39,2001-12-01,2002-01-01,5337046,HOOKS,50
IOTC,MDV,09.1,2000-01-01,2000-01-31,6235060,HOOKS,9
IOTC,JPN,09.32,2000-01-01,2000-01-31,6235060,DAYS,9
"""


def ledger(tiny, text, layout, **settings):
    tiny.write("agency.csv", text)
    tiny.inputs["effort"] = [{"name": "it", "fishery": "pelagic", "format": layout, "path": "agency.csv", **settings}]
    return {row.outcome: (row.rows, row.hooks) for row in tiny.run("00").table("effort_ledger").itertuples()}


@pytest.mark.parametrize("gear", ["GearGrpCode", "GearGrp", "GearCode"])
def test_iccat_counts_each_stratum_once_from_either_effort(tiny, gear):
    assert ledger(tiny, ICCAT.format(gear=gear) + STRATA, "iccat") == {
        "kept": (4, 2340),
        "other_gear": (1, 0),
        "other_unit": (1, 0),
        "repeated_stratum": (2, 2000),
        "no_position": (1, 7),
    }


def test_a_gear_that_is_not_recognised_never_switches_the_filter_off(tiny):
    with pytest.raises(SystemExit, match="'Fishing gear' seems to give the gear"):
        ledger(tiny, ICCAT.format(gear="Fishing gear") + STRATA, "iccat")
    with pytest.raises(SystemExit, match="none of its rows is longline fishing. Its gear column holds: 7, HL"):
        ledger(tiny, ICCAT.format(gear="Gear") + STRATA.replace(",LL,", ",7,"), "iccat")


def test_iotc_keeps_every_kind_of_longline_and_no_gillnet_or_troll(tiny):
    rows = "".join(f"2000,1,1,6235060,JPN,{gear},10,HOOKS\n" for gear in ("LL", "FLL", "LLEX", "GILL", "TROLL"))
    heading = "YEAR,MONTH_START,MONTH_END,FISHING_GROUND_CODE,FLEET_CODE,GEAR_CODE,EFFORT,EFFORT_UNIT_CODE\n"
    assert ledger(tiny, heading + rows, "iotc") == {"kept": (3, 30), "other_gear": (2, 0)}


def test_the_tuna_atlas(tiny):
    assert ledger(tiny, ATLAS, "tuna_atlas") == {"kept": (2, 350), "other_gear": (1, 0), "other_unit": (1, 0)}
    by_month = tiny.run("01").table("overlap_by_month").query("age_class == 'FB' and presence_overlap > 0")
    assert dict(zip(by_month.month, by_month.presence_overlap, strict=True)) == pytest.approx(
        {1: 50, 2: 50, 3: 50, 12: 25}
    )
    with pytest.raises(SystemExit, match="CCSBT's hooks repeat"):
        ledger(tiny, ATLAS.replace("ICCAT", "CCSBT"), "tuna_atlas")


def test_wcpfc_reports_what_it_withholds(tiny, capsys):
    with zipfile.ZipFile(tiny.folder / "wcpfc.zip", "w") as archive:
        archive.writestr("L_BY_FLAG.csv", "YY,FLAG_ID,LAT5,LON5,HHOOKS\n2000,NZ,40S,170W,5\n2001,NZ,40S,170W,4")
        archive.writestr("L_BY_FLAG_Coverage.csv", "yy,hks_reported,hks_all\n1999,1,50\n2000,5,8\n2001,4,4\n2002,,")
    ledger(tiny, "", "wcpfc", path="wcpfc.zip")
    said = capsys.readouterr().err
    assert "25.0% of the hooks of 2000-2001 are withheld" in said
    assert "by flag withhold far more" in said


def test_every_spelling_of_a_country_is_one_fleet():
    assert set(map(fleet_key, ["TW", "twn", "Taiwan", "Chinese Taipei"])) == {"TWN"}
    assert set(map(fleet_key, ["EUESP", "EU.España", "EU (Spain)", "ES"])) == {"ESP"}
    names = one_name_each(["Japan", "JP", "JPN", "Korea", "Eurydice", "Boat", "boat"], {})
    assert list(names.values()) == ["JPN", "JPN", "JPN", "Korea", "Eurydice", "Boat", "Boat"]


@pytest.mark.parametrize("spelling", ["Taiwan", slow("Formosa Co"), slow("Far Seas")])
def test_aliases_join_fleets_and_work_in_selectors(tiny, spelling):
    tiny.write("hooks.csv", HOOKS.replace("7,TW", "7,Formosa Co"))
    tiny.inputs["fleet_aliases"] = {"Far Seas": ["TWN", "formosa co"]}
    tiny.write("scenarios.yaml", {"scenarios": {"stop": [{"close": {"fleet": spelling}}]}})
    assert tiny.run("06").table("scenarios").bycatch[1] == pytest.approx(21.25)
    assert set(tiny.table("priorities").query("kind == 'fleet'").name) == {"JP (pelagic)", "Far Seas (pelagic)"}
