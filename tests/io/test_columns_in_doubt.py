"""A column that could change a number is read, or named with advice that gives the right number when it is followed."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import waal

from waal.config.base import RasterOptions
from waal.config.effort import EffortSource
from waal.config.inputs import Counts, StudyTable
from waal.config.maps import TrackMap
from waal.config.review import Observer, Review
from waal.config.survival import CaptureHistories
from waal.errors import StudyError, attempt
from waal.io.counts import read_counts
from waal.io.effort.ledger import read_rows
from waal.io.histories import read_histories
from waal.io.observer import read_observer
from waal.io.rasters import read_raster
from waal.io.studies import read_studies
from waal.io.tracks import read_tracks


def effort(path, **settings):
    source = EffortSource(name="it", fishery="pelagic", format="table", path=path, cell_size=5, **settings)
    return read_rows(source, (2000, 2001))


def hooks(path, **settings):
    return effort(path, **settings).hooks.sum()


def hooks_in_june(path, **settings):
    rows = effort(path, **settings)
    return rows.hooks[(rows.first_month == 6) & (rows.last_month == 6) & (rows.year == 2000)].sum()


def hooks_in_the_west(path, **settings):
    rows = effort(path, **settings)
    return rows.hooks[rows.west < 0].sum()


def watched(path, **settings):
    return read_observer(Observer(name="it", path=path, **settings)).rows.hooks.sum()


def pairs(path, **settings):
    return read_counts(Counts(path=path, **settings)).pairs.dropna().to_dict()


def fixes(path, **settings):
    return read_tracks(TrackMap(tracks=path, **settings))[0].bird.value_counts().sort_index().tolist()


def histories(path, **settings):
    table = read_histories(CaptureHistories(path=path, **settings)).table
    return dict(zip(table.ch, table.freq, strict=True))


def cells(path, **settings):
    return read_raster(path, RasterOptions(crs="EPSG:4326", **settings)).amounts.sum()


def doubts(tried):
    """Rows that are left out are always counted aloud."""
    return [warning for warning in tried.warned if "left out" not in warning]


def lines(text):
    return text.replace(" | ", "\n")


def cell_table(headings, *rows):
    places = [f"{lon},{lat}" for lat in (-42.5, -37.5) for lon in (2.5, 7.5, 12.5)]
    return " | ".join([f"x,y,{headings}", *(f"{place},{row}" for place, row in zip(places, rows, strict=True))])


AT = "-42.5,-32.5"
DEAD = "ch" + " | 1D00" * 5 + " | 1010" * 3 + " | 1100" * 4
# A reader, a file, which of the message's settings the user takes, what she fills in, and the number by hand.
FOLLOWED = {
    "two columns of hooks": (hooks, f"year,lat,lon,hooks,hooks_set | 2000,{AT},1000,4000", 0, "", 4000),
    "the first of them": (hooks, f"year,lat,lon,hooks,hooks_set | 2000,{AT},1000,4000", 1, "", 1000),
    "a date, not a year": (hooks_in_june, f"Date_Start_Set,lat,lon,hooks | 2000-06-21,{AT},1000", 0, "", 1000),
    "a date beside a year": (hooks_in_june, f"year,Haul time,lat,lon,hooks | 2000,2000-06-21,{AT},1000", 0, "", 1000),
    "a gear": (hooks, f"year,lat,lon,hooks,Gear | 2000,{AT},1000,LL | 2001,{AT},3000,PS", 0, "LL", 1000),
    "a gear that is all one": (hooks, f"year,lat,lon,hooks,Gear | 2000,{AT},1000,LL", 1, "", 1000),
    "a hemisphere": (hooks_in_the_west, "year,lat,lon,hooks,Long. direction | 2000,-42.5,32.5,1000,W", 0, "", 1000),
    "a share watched": (watched, "birds,hooks,Percent_Observed | 1,4000,25 | 0,2000,50", 0, "", 2000),
    "a share already taken": (watched, "birds,hooks,Percent_Observed | 1,4000,25 | 0,2000,50", 1, "", 6000),
    "a share by another name": (watched, "birds,hooks,Haul coverage | 1,4000,0.25 | 0,2000,0.5", 0, "", 2000),
    "hooks set and observed": (watched, "birds,Hooks,Hooks_Observed | 1,4000,1000 | 0,3000,2000", 1, "", 3000),
    "a season and a year": (pairs, "Year,Season,pairs | 2001,2000/01,500", 0, "", {2001: 500}),
    "no count": (pairs, "year,pairs | 2000,500 | 2001,0 | 2002,400", 0, "", {2000: 500, 2002: 400}),
    "no bird": (pairs, "year,pairs | 2000,500 | 2001,0", 1, "", {2000: 500, 2001: 0}),
    "two species": (fixes, f"bird,lat,lon,species | a,{AT},WAAL | a,-43,-33,WAAL | b,{AT},BBAL", 0, "WAAL", [2]),
    "numbers used again": (fixes, f"bird,lat,lon,dataset_id | 1,{AT},7 | 1,-43,-33,7 | 1,-44,-34,8", 0, "", [2, 1]),
    "a bird tracked twice": (fixes, f"bird,lat,lon,dataset_id | 1,{AT},7 | 1,-43,-33,7 | 1,-44,-34,8", 1, "", [3]),
    "found dead": (histories, DEAD, 0, "", {"1000": 5, "1010": 3, "1100": 4}),
    "a last state": (histories, DEAD, 1, "", {"1D00": 5, "1010": 3, "1100": 4}),
    "ages as codes": (histories, "ch,age | 101,3J | 110,4", 0, "", {"101": 1, "110": 1}),
}


@pytest.mark.parametrize(("read", "text", "choice", "filled", "right"), FOLLOWED.values(), ids=FOLLOWED)
def test_following_the_advice_gives_the_right_number_in_silence(tmp_path, read, text, choice, filled, right):
    (path := tmp_path / "table.csv").write_text(lines(text))
    first = attempt(lambda: read(path))
    said = " ".join([*first.warned, str(first.value) if isinstance(first.value, StudyError) else ""])
    advice = re.findall(r"`([^`]+)`", said)[choice].replace("...", filled)
    if not re.match(r"\w+:", advice):  # As in "`zero_is_blank: true`, or `false`".
        advice = re.findall(r"`(\w+):", said)[0] + f": {advice}"
    second = attempt(lambda: read(path, **yaml.safe_load(advice)))
    assert (second.result(), doubts(second)) == (right, [])


ORDINARY = {
    "hooks between floats": (hooks, f"year,lat,lon,hooks,hooks_between_floats | 2000,{AT},1000,12", 1000),
    "a season in words": (hooks, f"Season,Year,lat,lon,hooks | summer,2000,{AT},1000", 1000),
    "a start date": (hooks_in_june, f"year,Start_Date,lat,lon,hooks | 2000,2000-06-21,{AT},1000", 1000),
    "east and west": (
        hooks_in_the_west,
        "year,lat,lon,EW,hooks | 2000,-42.5,32.5,W,1000 | 2000,-42.5,32.5,E,3000",
        1000,
    ),
    "one species": (fixes, f"bird,lat,lon,species | a,{AT},WAAL | b,{AT},WAAL", [1, 1]),
    "visible as numbers": (fixes, f"bird,lat,lon,visible | a,{AT},1 | a,-43,-33,0", [1]),
    "two data sets": (fixes, f"bird,lat,lon,dataset_id | 1,{AT},7 | 2,{AT},8", [1, 1]),
    "a total under the other year": (pairs, "Year,Season,pairs | 2000,2000,5 | Total,,5", {2000: 5}),
    "numbered occasions": (histories, "V1,V2,V3 | 1,0,1 | 1,1,0", {"101": 1, "110": 1}),
    "states like those numbers": (histories, "ring,2001,2002,2003 | a,1,2,3 | b,1,0,1", {"123": 1, "101": 1}),
    "a tiny colony": (pairs, "year,pairs | 2000,2 | 2001,0", {2000: 2, 2001: 0}),
    "a state that birds leave": (histories, "ch" + " | 1D10" * 5 + " | 1D00" * 3, {"1D10": 5, "1D00": 3}),
    "cells with their numbers": (cells, cell_table("OBJECTID,z", *(f"{at},10" for at in range(1, 7))), 60),
}


@pytest.mark.parametrize(("read", "text", "right"), ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_that_looks_like_the_mistake_is_read_in_silence(tmp_path, read, text, right):
    (path := tmp_path / "table.csv").write_text(lines(text))
    tried = attempt(lambda: read(path))
    assert (tried.result(), doubts(tried)) == (right, [])


def test_a_column_of_hemispheres_that_holds_something_else_is_named(tmp_path):
    (path := tmp_path / "table.csv").write_text(lines(f"year,lat,lon,EW,hooks | 2000,{AT},2,1000"))
    tried = attempt(lambda: hooks_in_the_west(path))
    assert (tried.result(), "not all of 'EW' is a hemisphere" in tried.warned[0]) == (1000, True)


def test_a_table_of_cells_that_has_only_their_numbers_is_named(tmp_path):
    (path := tmp_path / "table.csv").write_text(lines(cell_table("OBJECTID", 1, 2, 3, 4, 5, 6)))
    assert "seems only to number the cells" in attempt(lambda: cells(path)).warned[0]


def test_headings_are_never_quoted_from_data_or_from_bytes(tmp_path):
    (path := tmp_path / "table.csv").write_text(f"Yr,Y,X,Effort\n2000,{AT},1000,a note")
    with pytest.raises(StudyError, match="seem to be: 'Yr, Y, X, Effort"):
        hooks(path)
    (path := tmp_path / "table.dbf").write_bytes(b"\x03\x7c\x01\x01" + bytes(60) + b"HOOKS")
    with pytest.raises(StudyError, match=r"dBase.*export it as CSV"):
        hooks(path)


def test_a_bird_keeps_the_sex_that_it_was_given_later_and_a_row_that_says_not_seen_is_no_sighting(tmp_path):
    rows = "ring,year,sex,seen | a,2002,M,1 | a,2000,U,1 | a,2001,F,0 | b,2000,,1 | b,2001,,1 | b,2002,,0"
    (path := tmp_path / "table.csv").write_text(lines(rows))
    table = attempt(lambda: read_histories(CaptureHistories(path=path))).result().table
    assert dict(zip(table.ch, table.group, strict=True)) == {"101": "F", "110": "not recorded"}


@pytest.mark.parametrize("name", ["utf16.csv", "cells.csv.gz", "cells.xlsx"])
def test_a_table_of_cells_may_be_saved_as_any_other_table(tmp_path, name):
    text, path = lines(cell_table("z", 1, 2, 3, 4, 5, 9)), tmp_path / name
    path.write_bytes(gzip.compress(text.encode()) if name.endswith("gz") else text.encode("utf-16"))
    if name.endswith("xlsx"):
        with path.open(encoding="utf-16") as file:
            table = pd.read_csv(file)
        table.to_excel(path, index=False)
    np.testing.assert_array_equal(read_raster(path, RasterOptions()).amounts, [[1, 2, 3], [4, 5, 9]])


def test_a_key_gives_the_unit_of_a_reviews_rates_but_a_rows_own_wins(tmp_path):
    (path := tmp_path / "studies.csv").write_text(
        lines(
            "citation,fishery,south,north,west,east,rate,unit | A,pelagic,-50,-40,0,10,20, | "
            "B,pelagic,-50,-40,0,10,0.5,per 1000 hooks"
        )
    )
    with pytest.raises(StudyError, match="rate_unit"):
        read_studies(StudyTable(path=path), ["pelagic"], Review())
    studies = read_studies(StudyTable(path=path, rate_unit="per million hooks"), ["pelagic"], Review())
    assert studies.rate.tolist() == pytest.approx([0.02, 0.5])


def test_check_and_step_00_say_how_each_file_was_read(tiny, capsys):
    tiny.write(
        "hooks.csv",
        lines(f"Yr,Month,Latitude,lon,hooks,skipper | 2000,1,{AT},4000,x | 2001,6,{AT},3000,y | 1990,2,{AT},500,z"),
    )
    tiny.write("counts.csv", lines("Season,Breeding pairs,notes | 2000,500,fog | 2002,450,"))
    tiny.inputs["counts"] = "counts.csv"
    waal("check", *tiny.options)
    assert (
        "fleet (hooks.csv): 7,000 hooks on the grid in 2000-2001; years 1990, 2000-2001; months 1-2, 6.\n"
        "  read: year: Yr; month: Month; lat: Latitude; lon; hooks\n  not read: skipper\n"
    ) in capsys.readouterr().out
    for _ in ("read afresh", "from the last run"):
        table = tiny.run("00").table("inputs_read").set_index("file")
        assert table.total.to_dict() == {"hooks.csv": 7000, "birds.tif": 720, "counts.csv": 2}
        assert table.loc["counts.csv", ["read", "not_read", "years"]].tolist() == [
            "year: Season; pairs: Breeding pairs",
            "notes",
            "2000, 2002",
        ]
