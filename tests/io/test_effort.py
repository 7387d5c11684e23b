import json

import numpy as np
import pytest
import shapely
from helpers import write_raster

from waal.config.effort import EffortSource
from waal.errors import StudyError, StudyWarning
from waal.io.effort.ledger import gridded, read_rows
from waal.spatial.grid import Grid

GRID, YEARS = Grid(5, -70, -10), (2000, 2000)


def read(path, grid=GRID, years=YEARS, **settings):
    source = EffortSource(name="test", fishery="pelagic", path=path, **settings)
    effort, ledger = gridded(read_rows(source, years), source, grid, years)
    return effort.annual_mean(years), ledger.set_index("outcome")


def read_text(tmp_path, text, **settings):
    (tmp_path / "effort.csv").write_text(text)
    return read(tmp_path / "effort.csv", **settings)


def cells(effort):
    hooks = effort.maps().sum("fishery").to_series()
    return hooks[hooks > 0].round(6).to_dict()


# The same 500 hooks in the cell 35-40S, 45-50W, as each agency would write them.
LAYOUTS = {
    "iccat": "Year,TimePeriodID,Lat,Lon,QuadID,Eff1Type,Effort\n2000,3,37,46,3,NO.HOOKS,500",
    "iotc": "Fleet,Year,MonthStart,MonthEnd,Grid,Effort,EffortUnits\nJPN  ,2000,3,3, 6335045 ,500,HOOKS  ",
    "wcpfc": "YY,MM,LAT5,LON5,HHOOKS\n2000,3,40S,050W,5",
    "iattc": "Year,Month,Flag,LatC5,LonC5,Hooks\n2000,3,JPN,-37.5,-47.5,500",
    "ccsbt": 'YEAR,MONTH,"COUNTRY\nCODE",LATITUDE,LONGITUDE,"NUMBER\nOF\nHOOKS"\n2000,3,JP,-35,-50,500',
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_agency_layout_puts_hooks_in_the_right_cell(tmp_path, layout):
    effort, _ = read_text(tmp_path, LAYOUTS[layout], format=layout)
    assert cells(effort) == {(-37.5, -47.5): 500}
    assert list(effort.table.month) == [3]


@pytest.mark.parametrize(
    ("anchor", "position"),
    [("centre", "-37.5,-47.5"), ("centre", "-37.5,312.5"), ("sw", "-40,-50"), ("nw", "-35,310"), ("point", "-36,-49")],
)
def test_each_anchor_and_either_longitude_convention_mark_the_same_cell(tmp_path, anchor, position):
    effort, _ = read_text(tmp_path, f"year,lat,lon,hooks\n2000,{position},500", cell_size=5, anchor=anchor)
    assert cells(effort) == {(-37.5, -47.5): 500}


def test_a_full_iccat_download_keeps_its_squares_flags_and_quarters(tmp_path):
    text = (
        "FlagName,GearGrpCode,YearC,TimePeriodID,SquareTypeCode,QuadID,Lat,Lon,Eff1,Eff1Type\n"
        "Japan,LL,2000,14,1x1,2,37,6,300,NO.HOOKS\nJapan,LL,2000,1,5x5,2,35,5,9,D.FISH\nGhana,PS,2000,1,1x1,2,35,5,9,NO.SETS"
    )
    effort, ledger = read_text(tmp_path, text, format="iccat", grid=Grid(1, -70, -10))
    assert cells(effort) == {(-37.5, 6.5): 300}
    assert effort.totals("fleet", "month").to_numpy().tolist() == [["Japan", month, 100] for month in (4, 5, 6)]
    assert ledger.rows.to_dict() == {"kept": 1, "other_gear": 1, "other_unit": 1}


def test_wcpfc_by_quarter_and_flag_with_withheld_cells(tmp_path):
    text = "yy,qq,flag_id,lat5,lon5,hhooks\n2000,4,NZ,40S,175E,3\n2000,4,NZ,40S,180W,0"
    effort, ledger = read_text(tmp_path, text, format="wcpfc")
    assert effort.totals("fleet", "month").to_numpy().tolist() == [["NZ", month, 100] for month in (10, 11, 12)]
    assert ledger.rows.withheld == 1


def test_every_row_and_hook_is_in_the_ledger(tmp_path):
    text = "year,lat,lon,hooks\n" + "\n".join(
        [
            "2000,-42.5,2.5,1",
            "1999,-42.5,2.5,20",
            "2000,12.5,2.5,300",
            "2000,-42.5,-142.5,4000",
            "2000,,,50000",
            "2000,-42.5,2.5,",
        ]
    )
    with pytest.warns(StudyWarning, match="50,000 hooks"):
        _, ledger = read_text(tmp_path, text, cell_size=5, exclude={"west": -150, "east": -70})
    hooks = {"kept": 1, "outside_years": 20, "off_grid": 300, "excluded_box": 4000, "no_position": 50000, "no_hooks": 0}
    assert ledger.hooks.to_dict() == pytest.approx(hooks)
    assert set(ledger.rows) == {1}


def test_a_box_that_cuts_a_cell_leaves_out_only_its_own_part(tmp_path):
    text = "year,lat,lon,hooks\n2000,-42.5,177.5,1000"
    effort, ledger = read_text(tmp_path, text, cell_size=5, exclude={"west": 178, "east": -170}, grid=Grid(1, -70, -10))
    assert ledger.hooks.to_dict() == pytest.approx({"kept": 600, "excluded_box": 400})
    assert {lon for _, lon in cells(effort)} == {175.5, 176.5, 177.5}


def test_the_annual_mean_counts_years_without_fishing(tmp_path):
    effort, _ = read_text(tmp_path, "year,lat,lon,hooks\n2000,-42,2,1000", years=(2000, 2009))
    assert effort.table.hooks.sum() == 100


def test_hooks_reported_by_polygon_go_to_its_sea(tmp_path):
    # One cell is open Atlantic and the other is inland Argentina.
    shape = shapely.box(-55, -45, -50, -40) | shapely.box(-70, -35, -65, -30)
    feature = {"type": "Feature", "properties": {"code": "48.3"}, "geometry": shapely.geometry.mapping(shape)}
    (tmp_path / "areas.geojson").write_text(json.dumps(feature))
    text = "gear_type_code,asd_code,year,month,hook_count\nLLS,483,2000,5,800\nOTB,483,2000,5, \nLLS,99,2000,5,7"
    effort, ledger = read_text(
        tmp_path, text, format="ccamlr", areas={"path": tmp_path / "areas.geojson", "field": "code"}
    )
    assert cells(effort) == {(-42.5, -52.5): 800}
    assert ledger.hooks.unknown_area == 7


def test_a_raster_holds_hooks_a_year(tmp_path):
    path = write_raster(tmp_path / "hooks.tif", [[10, 0], [0, 30]], west=0, north=-40)
    effort, ledger = read(path, format="raster", years=(2000, 2004))
    assert cells(effort) == {(-42.5, 2.5): 10, (-47.5, 7.5): 30}
    assert (ledger.rows.kept, ledger.hooks.kept) == (2, 200)


def test_negative_hooks_are_refused_with_their_line(tmp_path):
    with pytest.raises(StudyError, match=r"effort.csv, line 4: hooks is -4500; hooks cannot be negative\."):
        read_text(tmp_path, "year,lat,lon,hooks\n2000,-42,2,1\n\n2000,-42,2,-4500")


@pytest.mark.slow
def test_the_ccsbt_workbook_is_read_as_downloaded(shared):
    _, ledger = read(shared / "data/effort/CEData_Longline.xlsx", format="ccsbt")
    assert ledger.rows.sum() == 45654
    assert ledger.rows.no_hooks == 205


def test_a_file_with_no_heading_row_is_read_with_header(shared):
    path = shared / "data/effort/Namibia Dem Hks Est.txt"
    _, ledger = read(path, header=["year", "month", "lat", "lon", "hooks"], cell_size=5)
    assert (ledger.rows.sum(), ledger.hooks.sum()) == (336, pytest.approx(np.loadtxt(path)[:, 4].sum()))
