"""Tables as people really save them give the same result as a clean file."""

import gzip
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from waal.config import ceilings
from waal.config.base import TableFile
from waal.config.effort import EffortSource
from waal.config.maps import TrackMap
from waal.config.review import Observer, Review
from waal.config.survival import CaptureHistories
from waal.errors import StudyError, StudyWarning
from waal.io.counts import read_counts
from waal.io.covariates import read_covariates
from waal.io.effort.ledger import gridded, read_rows
from waal.io.histories import read_histories
from waal.io.observer import read_observer
from waal.io.studies import read_studies
from waal.io.tracks import read_tracks
from waal.spatial.grid import Grid


def effort(path, **settings):
    source = EffortSource(name="test", fishery="pelagic", path=path, **settings)
    return gridded(read_rows(source, (2014, 2015)), source, Grid(1), (2014, 2015))[0].table.astype({"fleet": str})


SAMPLES = {
    "effort": (
        effort,
        "year|month|fleet|lat|lon|hooks\n2014|1|NA|-35.5|-32.5|4000\n2015|8|NO|-37.25|62.5|1250500\n2015|12|España|-42.5|2.5|600",
    ),
    "tracks": (
        lambda path: read_tracks(TrackMap(tracks=path))[0],
        "bird|datetime|lat|lon\né07|2009-09-14 14:24:21|-54.5|-38.25\nB|2009-09-04 02:00:00|-53.5|-38.5",
    ),
    "counts": (lambda path: read_counts(TableFile(path=path)), "year|pairs|adult_survival\n1972|1582|0.94\n1973|977|"),
    "studies": (
        lambda path: read_studies(TableFile(path=path), ["pelagic"], Review()),
        "citation|fishery|area|birds|hooks|species_share\nSynthétique|pelagic|28-44S, 12-31E|12|1500000|0.25",
    ),
    "observer": (
        lambda path: read_observer(Observer(name="test", path=path, strata=["time"])).rows,
        "time|lat|birds|hooks\ndía|-24.5|3|16210\nnoche|-25.5|0|950",
    ),
    "histories": (
        lambda path: read_histories(CaptureHistories(path=path)).table,
        "ch|freq|group\n0101|12|mâle\n0011|3|femelle",
    ),
    "covariates": (
        lambda path: read_covariates(TableFile(path=path), 2001, 2),
        "year|hooks|temp\n2001|1250500|-2.25\n2002|980|0.5",
    ),
}


def text(rows, delimiter=",", newline="\n"):
    return pd.DataFrame(rows).to_csv(sep=delimiter, header=False, index=False, lineterminator=newline)


def numbers_as(rows, thousands, decimal):
    def spelt(cell, heading):
        if heading in ("year", "ch") or not re.fullmatch(r"-?[\d.]+", cell):
            return cell
        return f"{float(cell) if '.' in cell else int(cell):,}".translate(str.maketrans({",": thousands, ".": decimal}))

    return [rows[0], *([spelt(cell, heading) for cell, heading in zip(row, rows[0], strict=True)] for row in rows[1:])]


def typed(rows):
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    numeric = [name for name in frame if name != "ch" and frame[name].str.fullmatch(r"-?[\d.]*").all()]
    return frame.assign(**{name: pd.to_numeric(frame[name]) for name in numeric})


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def zipped(buffer, rows):
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("read me.pdf", "")
        archive.writestr("données/table.csv", text(rows))


FORMS = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text(rows).encode("utf-16-le"),
    "code page": lambda rows: text(rows, newline="\r\n").encode("cp1252"),
    "semicolons": lambda rows: text(rows, ";").encode(),
    "tabs": lambda rows: text(rows, "\t").encode(),
    "chilean numbers": lambda rows: text(numbers_as(rows, ".", ","), ";").encode(),
    "french numbers": lambda rows: text(numbers_as(rows, "\u202f", ","), ";").encode(),
    "english thousands": lambda rows: text(numbers_as(rows, ",", ".")).encode(),
    "titles and blanks": lambda rows: f"Our data, 2nd draft\n\n{text(rows[:2])}\n,,\n{text(rows[2:])}\n\n".encode(),
    "totals and a note": lambda rows: (
        text([*rows, ["Total", *["99"] * (len(rows[0]) - 1)]]).encode() + b"\nSource: our own"
    ),
    "untidy headings": lambda rows: text([[f" {name.upper()}  " for name in rows[0]], *rows[1:]]).encode(),
    "xlsx": lambda rows: saved(lambda buffer: typed(rows).to_excel(buffer, index=False, startrow=2, startcol=1)),
    "parquet": lambda rows: saved(typed(rows).to_parquet),
    "zip": lambda rows: saved(lambda buffer: zipped(buffer, rows)),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_every_reader_takes_every_form(tmp_path, kind, form):
    read, sample = SAMPLES[kind]
    rows = [line.split("|") for line in sample.split("\n")]
    (tmp_path / "clean.csv").write_text(text(rows))
    (tmp_path / "other").write_bytes(FORMS[form](rows))
    pd.testing.assert_frame_equal(read(tmp_path / "other").rename(columns=str.lower), read(tmp_path / "clean.csv"))


def read(tmp_path, content, encoding="utf-8", **settings):
    (tmp_path / "hooks.csv").write_bytes(content.encode(encoding))
    return effort(tmp_path / "hooks.csv", **settings)


@pytest.mark.parametrize(
    "row",
    [
        "2014/15;Aug;-35.5;-32.5",
        "2014-2015;agosto;35.5S;32.5W",
        "2014;août;35°30'S;32,5 O",
        "2014年;8月;\u221235.5;W32.5",
    ],
)
def test_seasons_month_names_and_hemispheres(tmp_path, row):
    clean = read(tmp_path, "year;month;lat;lon;hooks\n2014;8;-35.5;-32.5;70")
    pd.testing.assert_frame_equal(read(tmp_path, f"year;month;lat;lon;hooks\n{row};70"), clean)


def test_a_season_says_which_year_it_took(tmp_path):
    with pytest.warns(StudyWarning, match="2014/15 was read as 2014.*season_year"):
        read(tmp_path, "season,lat,lon,hooks\n2014/15,-35,2,70")
    assert read(tmp_path, "season,lat,lon,hooks\n2014/15,-35,2,70", season_year="end").year.item() == 2015


@pytest.mark.parametrize(
    "dates",
    [("03/04/2014", "25/12/2014"), ("4/3/14", "12/25/14"), ("3 Apr 2014", "2014年12月25日"), ("41732", "20141225")],
)
def test_dates_either_way_round(tmp_path, dates):
    assert list(read(tmp_path, "date,lat,lon,hooks\n" + "".join(f"{date},-35,2,70\n" for date in dates)).month) == [
        4,
        12,
    ]


@pytest.mark.parametrize(
    ("row", "setting", "answers"),
    [
        ('2014-01-01,-35,2,"1,234"', "decimal", {".": ("hooks", 1234), ",": ("hooks", 1.234)}),
        ("2014-01-01,-35,2,1.234", "decimal", {",": ("hooks", 1234), ".": ("hooks", 1.234)}),
        ("03/04/2014,-35,2,70", "date_order", {"dmy": ("month", 4), "mdy": ("month", 3)}),
    ],
)
def test_what_is_truly_ambiguous_stops_and_names_its_setting(tmp_path, row, setting, answers):
    with pytest.raises(StudyError, match=f"line 2: .*`{setting}`"):
        read(tmp_path, f"date,lat,lon,hooks\n{row}")
    for choice, (column, value) in answers.items():
        assert read(tmp_path, f"date,lat,lon,hooks\n{row}", **{setting: choice})[column].item() == value


def test_fleets_keep_their_names(tmp_path):
    rows = "".join(f"2014,{fleet},-35,2,70\n" for fleet in ("NA", "NO", "日本", "007", "na "))
    assert list(read(tmp_path, f"year,fleet,lat,lon,hooks\n{rows}", "cp932").fleet) == ["NA", "NO", "日本", "007", "NA"]


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("2014,NA,-35.5,2.5,-1", "line 20002: hooks is -1"),
        ("2014,NA,-35.5,2.5,many", "line 20002: hooks is many"),
        ("2014,NA,-35,5,2.5,70", "line 20002: 6 values under 5 headings"),
        ('2014,"NA,-35.5,2.5,70\n2014,NA,-35.5,2.5,70\n2014,NA,-35.5,2.5,70', "line 20002: a quote is left open"),
    ],
)
def test_a_large_file_places_its_faults_too(tmp_path, last, cause):
    with pytest.raises(StudyError, match=cause):
        read(tmp_path, "year,fleet,lat,lon,hooks\n" + "2014,NA,-35.5,2.5,70\n\n" * 10_000 + last)


@pytest.mark.parametrize("foot", ["", "Total,,,,1400000", "year,fleet,lat,lon,hooks", "2014,NO,,,5"])
def test_a_large_file_gives_the_same_as_a_small_one(tmp_path, foot):
    table = read(tmp_path, "Title\r\nyear,fleet,lat,lon,hooks\r\n" + "2014,NA,-35.5,2.5,70\r\n" * 20_000 + foot)
    assert (table.hooks.sum(), set(table.fleet)) == (1_400_000, {"NA"})


TRACK_LAYOUTS = {
    "movebank": "event-id,visible,timestamp,location-long,location-lat,tag-local-identifier,individual-local-identifier\n"
    "1,true,2009-09-04 14:24:21.000,-38.5,-54.5,t1,A\n2,false,2009-09-04 15:00:00.000,10,10,t1,A",
    "seabird database": "dataset_id,lat_colony,lon_colony,bird_id,track_id,date_gmt,time_gmt,latitude,longitude\n"
    "1,-54,-38,A,A_1,2009-09-04,14:24:21,-54.5,-38.5",
}


@pytest.mark.parametrize("layout", TRACK_LAYOUTS)
def test_track_archives_need_no_mapping(tmp_path, layout):
    (tmp_path / "tracks.csv").write_text(TRACK_LAYOUTS[layout])
    fixes, _ = read_tracks(TrackMap(tracks=tmp_path / "tracks.csv"))
    assert fixes.to_numpy().tolist() == [["A", -54.5, -38.5, np.datetime64("2009-09-04T14:24:21")]]


def test_leading_zeros_lost_in_a_workbook_are_caught(tmp_path):
    pd.DataFrame({"ch": [1101, 101]}).to_excel(tmp_path / "birds.xlsx", index=False)
    with pytest.raises(StudyError, match="row 3: ch is 101; .*leading zeros"):
        read_histories(CaptureHistories(path=tmp_path / "birds.xlsx"))


@pytest.mark.parametrize("form", ["zip", "gzip", "xlsx"])
def test_a_file_that_unpacks_too_far_or_is_cut_short_is_refused(tmp_path, monkeypatch, form):
    content = FORMS[form]([["year", "pairs"], *[["2000", "1"]] * 5000])
    (tmp_path / "cut").write_bytes(content[: len(content) // 2])
    with pytest.raises(StudyError, match="cannot be read"):
        read_counts(TableFile(path=tmp_path / "cut"))
    (tmp_path / "whole").write_bytes(content)
    monkeypatch.setattr(ceilings, "UNPACKED_BYTES", 2 * len(content))
    with pytest.raises(StudyError, match="unpacks to more than the limit"):
        read_counts(TableFile(path=tmp_path / "whole"))
