"""Hand-made sheets, tracks and capture histories that could be misread."""

from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pyproj
import pyreadr
import pytest

from waal.config.base import TableFile
from waal.config.effort import EffortSource
from waal.config.inputs import Counts
from waal.config.maps import TrackMap
from waal.config.review import Review
from waal.config.survival import CaptureHistories
from waal.errors import StudyError, StudyWarning
from waal.io.counts import read_census
from waal.io.covariates import read_covariates
from waal.io.effort.plain import read_plain_table
from waal.io.histories import read_histories
from waal.io.studies import read_studies
from waal.io.tables import spelling
from waal.io.tables.r_data import _dates, _long_integers, _times, r_tables
from waal.io.tracks import read_tracks
from waal.published.veran import Histories, Model, fit_model


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv", merged=()):
        if isinstance(content, str):
            (tmp_path / name).write_text(content)
            return tmp_path / name
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        for cells in merged:
            book.active.merge_cells(cells)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return save


def effort(path, **options):
    return read_plain_table(EffortSource(name="it", fishery="pelagic", path=path, **options))


@pytest.mark.parametrize("label", ["Total", "2000 total", "SUBTOTAL", "All fleets", "Gesamt", "Ensemble", ""])
@pytest.mark.parametrize("column", ["fleet", "vessel"])
@pytest.mark.parametrize("order", [1, -1])
def test_totals_are_caught_above_or_below_under_any_label_or_none(saved, label, column, order):
    rows = [("A", 110), ("B", 23), (label, 133), ("A", 7), ("B", 41), ("C", 2), (label, 50)][::order]
    found = effort(
        saved(f"year,{column},lat,lon,hooks\n" + "".join(f"2000,{name},-40,5,{hooks}\n" for name, hooks in rows))
    )
    assert (found.hooks.sum(), found.margins) == (183, {"totals_row": 2})


def test_a_row_that_only_happens_to_be_a_sum_is_kept(saved):
    assert (
        effort(saved("year,fleet,lat,lon,hooks\n2000,A,-40,5,1000\n2000,B,-40,5,2000\n2000,C,-40,5,3000")).hooks.sum()
        == 6000
    )
    with pytest.warns(StudyWarning, match="line 5: its hooks are the sum"):
        effort(saved("year,fleet,lat,lon,hooks\n2000,A,-40,5,11\n2000,B,-40,5,20\n2000,C,-40,5,7\n2000,Razem,-40,5,38"))


def test_merged_cells_are_filled_but_merged_hooks_are_refused(saved):
    rows = [["A title"], ["year", "fleet", "lat", "lon", "hooks"], [2000, "A", -40, 5, 10], [None, None, -45, 5, 30]]
    found = effort(saved(rows, merged=["A1:E1", "A3:A4", "B3:B4"]))
    assert (list(found.year), list(found.fleet)) == ([2000, 2000], ["A", "A"])
    with pytest.raises(StudyError, match="rows 3 to 4: hooks is one merged cell"):
        effort(saved(rows, merged=["A3:A4", "E3:E4"]))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#N/A", "error cell"),
        ("#REF!", "error cell"),
        ("=1+1", "never worked out"),
        (9999, "missing value"),
        (-999, "negative"),
    ],
)
def test_error_cells_and_missing_value_codes_are_refused(saved, cell, cause):
    with pytest.raises(StudyError, match=f"row 3: pairs is .*{cause}"):
        read_census(TableFile(path=saved([["year", "pairs"], [2000, 50], [2001, cell], [2002, 48], [2003, 47]])))


def test_codes_are_refused_in_covariates_and_names_too(saved):
    with pytest.raises(StudyError, match="line 3: index is -999.0; .*missing value"):
        read_covariates(TableFile(path=saved("year,index\n2000,-1.5\n2001,-999.0")), 2000, 2)
    with pytest.raises(StudyError, match="fleet is -9999; .*missing value"):
        effort(saved("year,fleet,lat,lon,hooks\n2000,-9999,-40,5,1"))
    assert read_census(TableFile(path=saved("year,pairs\n2000,999\n2001,990\n2002,980\n2003,970")))[2000] == 999


@pytest.mark.parametrize(
    "content",
    [
        "site;X2000.01;X2001.02\npairs;50;48",
        [["", 2000, 2001], ["Breeding pairs", 50, 48]],
        [["year", "pairs"], [datetime(1905, 6, 22), 50], [datetime(2001, 2, 1), 48]],
        "year,pairs\nMar-00,50\n15/03/2001,48",
    ],
)
def test_a_census_with_its_years_across_or_as_dates(saved, content):
    assert read_census(TableFile(path=saved(content))).to_dict() == {2000: 50, 2001: 48}


def test_a_plot_is_raised_to_the_colony(saved):
    assert read_census(Counts(path=saved("year,pairs\n2000,40"), share_of_colony="4%"))[2000] == 1000


def test_two_digit_years_are_never_in_the_future(saved):
    next_year = datetime.now().year + 1
    assert spelling.moment(f"25/03/{next_year % 100:02}", "dmy").year == next_year - 100
    found = effort(saved("month,lat,lon,hooks\nMar-98,-40,5,1\nDec-03,-40,5,1"))
    assert (list(found.year), list(found.first_month)) == ([1998, 2003], [3, 12])
    with pytest.raises(StudyError, match="no column for year or date"):
        effort(saved("month,lat,lon,hooks\n11,-40,5,1"))


@pytest.mark.parametrize(("heading", "name"), [("Month of set", "month"), ("FlagState", "fleet"), ("mnth", "month")])
def test_a_column_that_looks_meant_gets_a_warning_until_it_is_settled(saved, heading, name, recwarn):
    path = saved(f"year,{heading},lat,lon,hooks\n2000,3,-40,5,1000")
    with pytest.warns(StudyWarning, match=f"'{heading}' looks meant as {name}"):
        effort(path)
    effort(path, columns={name: None})
    assert not recwarn.list


def test_tracks_in_metres_with_a_file_for_each_bird(saved):
    x, y = pyproj.Proj("EPSG:32724")(-38, -54)
    for name in ("one", "two"):
        path = saved(f"easting,northing\n{x},{y}\n0,0", f"{name}.csv")
    fixes, rows = read_tracks(TrackMap(tracks=path.with_name("*.csv"), crs="EPSG:32724"))
    assert (list(fixes.bird), rows) == (["one", "two"], {"kept": 2, "failed_fix_at_0_0": 2})
    assert fixes[["lat", "lon"]].to_numpy() == pytest.approx(np.array([[-54, -38]] * 2))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ring,X2001.02,X2002.03,X2003.04\na,NA,1,1\nb,1,0,1", {"011", "101"}),
        ("ring,2001,2002,2003\na,,1,1\nb,1,,1", {"011", "101"}),
        ("ring,2001,2002,2003\na,no,yes,yes\nb,Yes,No,Yes", {"011", "101"}),
        ("ring,y2001,y2002,y2003,mass2003\na,n,y,y,8\nb,y,n,y,9", {"011", "101"}),
        ("ring,2001,2002,2003\na,0,N,Y\nb,Y,NA,E", {"0NY", "Y.E"}),
        ("ring,2001,2002,2003,2004\na,1,,1,\nb,1,,,1", {"1.10", "1.01"}),
    ],
)
def test_histories_by_year(saved, text, expected):
    histories = read_histories(CaptureHistories(path=saved(text)))
    assert (set(histories.table.ch), histories.first_year) == (expected, 2001)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "ch,count\n1101,3\n0110,2\n1000,1", "columns: {freq: count}"),
        ("a.csv", "ch,n\n1101,7\n1101,2\n1000,1", "columns: {freq: n}"),
        ("a.csv", "s2001,s2002,s2003,a2001,a2002,a2003\n1,1,1,4,5,6", "Keep one set"),
        ("a.inp", "1101 1 0 81; 0110 0 1 79;", "under `groups`"),
        ("a.inp", "1101 4 1; 1101 3 0;", "under `groups`"),
        ("a.inp", "101001 1; 110000 2; 001011 3; 100010 4; 100100 5;", "live-dead"),
    ],
)
def test_histories_that_are_in_doubt_stop_and_name_the_setting(saved, name, text, cause):
    with pytest.raises(StudyError, match=cause):
        read_histories(CaptureHistories(path=saved(text, name)))


@pytest.mark.parametrize(
    ("name", "text", "options", "birds"),
    [
        ("a.csv", "ch,n\n1101,7\n0110,2\n1000,9", {}, 18),
        ("a.csv", "ch,n\n1101,3\n0110,2", {"columns": {"freq": None}}, 2),
        ("a.inp", "1101 7 5; 0110 2 0;", {}, 14),
        ("a.inp", "10E01 1 8100; 0.E11 2 7900;", {"groups": ["all"]}, 3),
    ],
)
def test_frequencies_that_are_not_in_doubt(saved, name, text, options, birds):
    assert read_histories(CaptureHistories(path=saved(text, name), **options)).table.freq.sum() == birds


def test_p_is_zero_on_a_missed_occasion():
    # With phi = p = 1/2: 1.1 has chance 1/8, and 1.0 the other 7/8.
    model = Model("phi(.)p(.)", Histories.of(["1.1", "1.0"], [1, 2]))
    value, gradient = model.objective(np.zeros(2))
    assert value == pytest.approx(-np.log(1 / 8) - 2 * np.log(7 / 8))
    assert gradient == pytest.approx([-1 + 2 / 7, -0.5 + 1 / 7])
    # Expected counts at phi = 0.8 and p = 1 on the visits.
    fit = fit_model(Model("phi(.)p(.)", Histories.of(["1.11", "1.10", "1.00"], [512, 128, 360])))
    assert fit.estimate_table().estimate[0] == pytest.approx(0.8, abs=1e-3)


def test_invalid_argos_fixes_are_counted_out_and_the_time_may_come_first(saved):
    path = saved("bird,datetime,lat,lon,lc\nA,23:30:00 25-03-2011,-50,-30,1\nA,01:00:00 26-03-2011,-10,90,Z")
    fixes, rows = read_tracks(TrackMap(tracks=path))
    assert rows == {"kept": 1, "argos_location_class_Z": 1}
    assert fixes.select_dtypes("datetime").iloc[0, 0] == pd.Timestamp("2011-03-25 23:30")


def test_e_surges_headed_format(saved):
    path = saved("H:O9\tH:O8\tH:O10\tS:\t$COV:sex\n0\t1\t2\t7\tF\n1\t0\t1\t4\tM", "birds.txt")
    table = read_histories(CaptureHistories(path=path)).table
    assert table[["ch", "freq", "group"]].to_numpy().tolist() == [["102", 7, "F"], ["011", 4, "M"]]


def test_a_year_with_no_column_had_no_fieldwork_and_long_codes_are_states(saved):
    with pytest.warns(StudyWarning, match="no column for 2012"):
        assert list(read_histories(CaptureHistories(path=saved("2010,2011,2013\n1,0,1"))).table.ch) == ["10.1"]
    with pytest.warns(StudyWarning, match="codes of two digits"):
        assert list(read_histories(CaptureHistories(path=saved("2010,2011,2012\n14,0,3"))).table.ch) == ["A03"]


def test_a_review_sheet_as_people_type_it(saved):
    path = saved(
        'citation,fishery,years,area,birds,hooks\nA,pelagic,"1991-93, 1998","Tasman Sea (35-45S, 150-170E)",3,90000\n'
        "to find,pelagic,,,?,tbc"
    )
    with pytest.warns(StudyWarning, match="line 3.*placeholder"), pytest.warns(StudyWarning, match="have a gap"):
        study = read_studies(TableFile(path=path), ["pelagic"], Review()).squeeze()
    assert (study.first_year, study.last_year, study.box.south, study.box.east) == (1991, 1998, -45, 170)


def test_a_misspelt_heading_in_a_census_is_named(saved):
    with pytest.warns(StudyWarning, match="'fledgelings' looks meant as fledglings"):
        read_census(TableFile(path=saved("year,pairs,fledgelings\n2000,50,30")))


def test_a_chart_sheet_is_passed_over(saved):
    book = openpyxl.load_workbook(path := saved([["year", "pairs"], [2000, 50]]))
    book.create_chartsheet("Chart", 0).add_chart(openpyxl.chart.BarChart())
    book.save(path)
    assert read_census(TableFile(path=path)).to_dict() == {2000: 50}


def test_rs_dates_times_and_long_integers(tmp_path):
    assert _dates(np.array([365], np.int32), {})[0] == pd.Timestamp("1971-01-01")
    assert _times(np.array([0.0]), {"tzone": ["Asia/Tokyo"]})[0] == pd.Timestamp("1970-01-01 09:00")
    assert list(_long_integers(np.array([3 * 10**9, -(2**63)]).view(float), {}).fillna(-1)) == [3 * 10**9, -1]
    moment = pd.Timestamp("2011-03-25 23:30")
    pyreadr.write_rds(tmp_path / "a.rds", pd.DataFrame({"POSIXct": [2.5], "when": [str(moment)]}))
    assert r_tables((tmp_path / "a.rds").read_bytes(), "a.rds")[""].iloc[0].tolist() == [2.5, str(moment)]
