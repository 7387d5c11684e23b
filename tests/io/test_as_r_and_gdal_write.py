"""Files as R and GDAL write them. Each mistake has an ordinary file beside it that looks like it."""

from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from helpers import write_raster

from waal.config.base import RasterOptions
from waal.config.effort import EffortSource
from waal.config.maps import PolygonMap, TrackMap
from waal.config.survival import CaptureHistories
from waal.errors import attempt
from waal.io.effort.plain import read_plain_table
from waal.io.histories import read_histories
from waal.io.ranges import read_range
from waal.io.rasters import read_raster
from waal.io.tracks import read_tracks


def raster(path, is_yearly=False, **options):
    return attempt(lambda: read_raster(path, RasterOptions(**options), is_yearly))


def written(path, text):
    path.write_text(text)
    return path


def peak(read):
    """The centre of the cell with most."""
    row, column = np.unravel_index(read.amounts.argmax(), read.amounts.shape)
    return read.lat_edges[row : row + 2].mean(), read.lon_edges[column : column + 2].mean()


@pytest.mark.parametrize(("maker", "metres_a_unit"), [("R, packages ncdf4 and raster", 1), ("CDO", 1000)])
def test_axes_called_meter_in_a_system_of_kilometres(tmp_path, maker, metres_a_unit):
    axes = {name: (name, np.array([0, 1112.0]) * metres_a_unit, {"units": "meter"}) for name in ("northing", "easting")}
    crs = xr.DataArray(0, attrs={"proj4": "+proj=aeqd +lat_0=-50.1 +lon_0=20.1 +R=6371000 +units=km"})
    data = xr.Dataset({"ud": (list(axes), [[0, 0], [1.0, 0]]), "crs": crs}, axes, {"created_by": maker})
    data.to_netcdf(tmp_path / "a.nc")
    read = raster(tmp_path / "a.nc").result()
    assert read.amounts.sum(axis=1) @ (read.lat_edges[1:] - 0.125) == pytest.approx(-40.1, abs=0.3)


@pytest.mark.parametrize(("tag", "total"), [("million hooks", 7e9), ("hooks", 7e3)])
def test_a_unit_in_a_bands_tag(tmp_path, tag, total):
    with rasterio.open(write_raster(tmp_path / "a.tif", [[3000, 4000]]), "r+") as file:
        file.update_tags(1, UNIT=tag)
    assert raster(tmp_path / "a.tif", True).result().amounts.sum() == total


@pytest.mark.parametrize(("kind", "total"), [("LOG1S", 2), ("INT1U", 130)])
def test_128_is_na_only_in_a_logical_grd(tmp_path, kind, total):
    place = "nrows=2\nncols=2\nxmin=0\nymin=-50\nxmax=2\nymax=-48\nprojection=+proj=longlat +datum=WGS84"
    data = f"datatype={kind}\nbyteorder=little\nnbands=1\nbandorder=BIL"
    (tmp_path / "a.gri").write_bytes(bytes([1, 128, 0, 1]))
    path = written(tmp_path / "a.grd", f"[general]\ncreator=R\n[georeference]\n{place}\n[data]\n{data}\n")
    assert raster(path).result().amounts.sum() == total


@pytest.mark.parametrize("order", [["Latitude", "Longitude", "ud"], ["ud", "y", "x"], ["x", "y", "z"]])
def test_a_table_of_cells_goes_by_its_headings(tmp_path, order):
    lat, lon, values = [-40, -40, -50, -50], [10, 20, 10, 20], [1, 5, 0, 2]
    columns = {"Latitude": lat, "y": lat, "Longitude": lon, "x": lon, "ud": values, "z": values}
    pd.DataFrame(columns)[order].to_csv(tmp_path / "a.csv", index=False)
    assert peak(raster(tmp_path / "a.csv", crs="EPSG:4326").result()) == (-40, 20)


def test_a_table_of_cells_with_no_headings_or_with_two_values(tmp_path):
    assert peak(raster(written(tmp_path / "a.xyz", "10 -40 1\n20 -40 5\n10 -50 0\n20 -50 2\n")).result()) == (-40, 20)
    path = written(tmp_path / "a.csv", "lat,lon,mean,sd\n-40,10,1,9\n-40,20,5,1\n-50,10,0,1\n")
    assert "'mean' was read" in raster(path).warned[0]
    assert peak(raster(path, variable="sd").result()) == (-40, 10)
    assert peak(raster(written(path, "cell,x,y,lyr\n1,10,-40,1\n2,20,-40,5\n3,10,-50,0\n")).result()) == (-40, 20)


@pytest.mark.parametrize(
    ("times", "units", "band", "total"),
    [
        (30.44 * np.arange(24), "days since 2001-01-15", "sum", 12 * 4000),
        (30.44 * np.arange(12), "days since 2001-01-15", "sum", 12 * 4000),
        (np.arange(2001, 2005), "", "sum", 4000),
        (np.arange(2001, 2005), "", "mean", 4000),
        (np.arange(3), "", "sum", 3 * 4000),
        (np.arange(12), "months since 2001-01-15", "mean", None),
    ],
)
def test_layers_of_hooks_give_one_year(tmp_path, times, units, band, total):
    axes = {"time": ("time", times, {"units": units}), "lat": [-50, -45], "lon": [0, 5]}
    xr.Dataset({"hooks": (list(axes), np.full((len(times), 2, 2), 1000))}, axes).to_netcdf(tmp_path / "a.nc")
    read = raster(tmp_path / "a.nc", True, band=band)
    assert read.result().amounts.sum() == pytest.approx(total) if total else "Set `band: sum`" in str(read.value)


@pytest.mark.parametrize(
    ("dates", "total"),
    [
        (["2010-00-00", "2011-00-00", "2012-00-00"], 4000),
        ([f"{year}-{month:02}-15" for year in (2010, 2011) for month in range(1, 13)], 12 * 4000),
        ([f"0000-{month:02}-00" for month in range(1, 13)], 12 * 4000),
        (["2010-06-30T00:00:00zUTC"] * 3, 3 * 4000),
    ],
)
def test_bands_that_terra_has_dated_give_one_year(tmp_path, dates, total):
    with rasterio.open(write_raster(tmp_path / "a.tif", np.full((len(dates), 2, 2), 1000)), "r+") as file:
        for band, date in enumerate(dates, 1):
            file.update_tags(band, DATE_TIME=date)
    assert raster(tmp_path / "a.tif", True, band="sum").result().amounts.sum() == pytest.approx(total)


def test_one_band_that_was_cut_from_a_netcdf(tmp_path):
    with rasterio.open(write_raster(tmp_path / "a.tif", [[2, 3]]), "r+") as file:
        file.update_tags(NETCDF_DIM_EXTRA="{time}", NETCDF_DIM_time_DEF="{2,6}", NETCDF_DIM_time_VALUES="{1,2}")
    assert raster(tmp_path / "a.tif").result().amounts.sum() == 5


def test_only_the_chosen_band_is_checked(tmp_path):
    path = write_raster(tmp_path / "a.tif", [[[2, 3]], [[-9999, 1]]])
    assert raster(path, band=1).result().amounts.sum() == 5
    assert "-9999" in str(raster(path, band=2).value)


@pytest.mark.parametrize(("low", "words"), [(-0.3, "read as 0"), (-1, "set `nodata`"), (-9.5, "set `nodata`")])
def test_slightly_negative_cells(tmp_path, low, words):
    read = raster(write_raster(tmp_path / "a.tif", [[low, 20, 22]]))
    assert words in str(read.warned or read.value)


@pytest.mark.parametrize(
    ("rim", "core", "stops"), [(0.9, 0.25, True), (25, 90, False), (1, 0.5, False), (93, 12, False)]
)
def test_a_raster_of_two_contours(tmp_path, rim, core, stops):
    path = write_raster(tmp_path / "a.tif", np.pad([[core]], 2, constant_values=rim))
    assert ("values: cumulative" in str(raster(path).value)) == stops
    if stops:
        assert raster(path, values="cumulative").result().amounts[2, 2] == core


def polygons(tmp_path, shapes, options=None, **fields):
    geopandas.GeoDataFrame(fields, geometry=shapes, crs=4326).to_file(tmp_path / "a.geojson")
    return attempt(lambda: read_range(PolygonMap(polygons=tmp_path / "a.geojson", **options or {})))


INNER, OUTER, APART = shapely.box(0, -50, 10, -40), shapely.box(-10, -50, 20, -40), shapely.box(50, -50, 90, -40)


@pytest.mark.parametrize("outer", [OUTER, OUTER - INNER])
@pytest.mark.parametrize("levels", [[0.6, 0.9], ["A 60% est", "A 90% est"]])
def test_contours_as_polygons(tmp_path, outer, levels):
    assert "set `contours: ud`" in str(polygons(tmp_path, [INNER, outer], ud=levels).value)
    (_, core), (_, rim) = polygons(tmp_path, [INNER, outer], {"contours": "ud"}, ud=levels).result()
    assert core / rim == pytest.approx(60 / (30 / 2))


def test_polygons_that_are_no_contours(tmp_path):
    assert len(polygons(tmp_path, [INNER, OUTER], seasonal=[2, 3]).result()) == 1
    assert len(polygons(tmp_path, [INNER, APART], ud=[50, 95]).result()) == 1
    assert len(polygons(tmp_path, [INNER, OUTER], {"density": "birds"}, birds=[95, 50]).result()) == 2


def test_a_range_of_several_species_and_codes_that_are_real_numbers(tmp_path):
    shapes, fields = [INNER, OUTER, APART], {"BINOMIAL": ["A a", "B b", "A a"], "origin": [1.0, 1.0, 2.0]}
    assert "`where: {BINOMIAL: [A a]}`" in str(polygons(tmp_path, shapes, **fields).value)
    [(shape, _)] = polygons(tmp_path, shapes, {"where": {"BINOMIAL": "A a", "origin": 1}}, **fields).result()
    assert shape.equals(INNER)
    [(shape, _)] = polygons(tmp_path, shapes, {"field": "origin", "select": [2]}, **fields).result()
    assert shape.equals(APART)


def hooks(tmp_path, text, **options):
    source = EffortSource(name="a", fishery="b", path=written(tmp_path / "a.csv", text), **options)
    return attempt(lambda: read_plain_table(source, (2010, 2010)))


def test_quarters(tmp_path):
    rows = hooks(tmp_path, "year,Qtr,lat,lon,hooks\n2010,Q2,-40,0,500\n2010,4,-40,0,600\n2010,,-40,0,700").result()
    assert (list(rows.first_month), list(rows.last_month)) == ([4, 10, 1], [6, 12, 12])
    assert hooks(tmp_path, "year,quarter,month,lat,lon,hooks\n2010,2,5,-40,0,500").result().last_month == 5
    assert "not 1 to 4" in hooks(tmp_path, "year,quarter,lat,lon,hooks\n2010,SW,-40,0,500").warned[0]
    assert "no column for year" in str(
        hooks(tmp_path, "quarter,lat,lon,hooks\n2010Q1,-40,0,500\n2011Q1,-40,0,500").value
    )


def test_a_season_in_words_or_in_years(tmp_path):
    assert hooks(tmp_path, "season,date,lat,lon,hooks\nspring,2012-10-20,-40,0,500").result().year == 2012
    assert hooks(tmp_path, "season,month,lat,lon,hooks\n2011,10,-40,0,500").result().year == 2011


def test_hooks_with_a_column_for_each_year(tmp_path):
    rows = hooks(tmp_path, "flag,lat,lon,X2008,X2009,Total\nJPN,-40,0,500,600,1100\nKOR,-45,0,700,800,1500").result()
    assert list(zip(rows.fleet, rows.year, rows.hooks, strict=True)) == [
        ("JPN", 2008, 500),
        ("KOR", 2008, 700),
        ("JPN", 2009, 600),
        ("KOR", 2009, 800),
    ]
    assert "line 3: hooks is lots" in str(hooks(tmp_path, "lat,lon,2008,2009\n-40,0,500,600\n-45,0,700,lots").value)
    assert hooks(tmp_path, "year,lat,lon,hooks,2009\n2010,-40,0,500,1").result().hooks == 500


def histories(tmp_path, text, **options):
    return attempt(lambda: read_histories(CaptureHistories(path=written(tmp_path / "a.txt", text), **options)))


def same(read, *ch):
    return sorted(read.table.ch) == sorted(ch)


def test_a_row_for_each_sighting(tmp_path):
    read = histories(tmp_path, "band,season\nb,2013\na,2010\nb,2011\na,2011\na,2011\nc,2013")
    assert "none in 2012" in read.warned[0]
    assert read.result().first_year == 2010
    assert same(read.result(), "11.0", "01.1", "00.1")
    dated = "ring,date\na,2010-12-20\na,2011-01-05\nb,2012-01-05"
    assert "`columns: {year: date}`" in str(histories(tmp_path, dated).value)
    assert same(histories(tmp_path, dated, columns={"year": "date"}).result(), "110", "001")
    assert same(histories(tmp_path, "ring,year,2010,2011,2012\na,2010,1,0,1").result(), "101")


def test_bare_headings_and_comments(tmp_path):
    read = histories(tmp_path, "H: H:2011 H: S:\n/* a comment that is longer\nthan a row */\n1 0 1 1\n0 1 1 1").result()
    assert read.first_year == 2010
    assert same(read, "101", "011")
    assert same(histories(tmp_path, "H: S:\n101 1\n011 1", columns={"ch": "H:"}).result(), "101", "011")


def test_a_code_for_not_seen_that_is_not_0(tmp_path):
    assert "If one of 1, 9 means not seen" in str(histories(tmp_path, "id,2010,2011,2012\na,1,9,1\nb,,1,9").value)
    assert histories(tmp_path, "id,2010,2011,2012\na,1,9,1\nb,9,1,").result().occasions == 3


def test_argoss_own_heading(tmp_path):
    path = written(tmp_path / "a.csv", "id,Location quality,lat,lon\na,3,-40,0\na,Z,-41,0\na,B,-42,0")
    assert attempt(lambda: read_tracks(TrackMap(tracks=path))).result()[1] == {"kept": 2, "argos_location_class_Z": 1}


@pytest.mark.parametrize("name", ["hms", "itime", "strptime", "among_others", "nested"])
def test_files_that_r_wrote_keep_their_times(name):
    read = attempt(lambda: read_tracks(TrackMap(tracks=Path(__file__).parent / "r_files" / f"{name}.rds")))
    assert list(read.value[0].time.astype(str)) == ["2010-01-02 14:30:05", "2011-12-31 00:00:00"]
    assert not read.warned
