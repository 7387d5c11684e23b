"""Rasters as R and QGIS write them."""

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio
import xarray as xr
from helpers import write_raster

from waal.config.base import RasterOptions
from waal.errors import StudyError, StudyWarning
from waal.io.rasters import read_raster
from waal.spatial.grid import Grid
from waal.spatial.regrid import regrid

GRID = Grid(5, -70, -20)
PATCH = np.arange(1.0, 13).reshape(3, 4)
CLEAN = np.zeros(GRID.shape)
CLEAN[3:6, [70, 71, 0, 1]] = PATCH[::-1]  # 40-55S, 170E-170W
LAT, LON = [-42.5, -47.5, -52.5], [172.5, 177.5, 182.5, 187.5]
AREAS = GRID.areas_km2[[5, 4, 3], :1]


def read(path, grid=GRID, **options):
    return regrid(read_raster(path, RasterOptions(**options)), grid)


def tif(path, values=PATCH, **more):
    return write_raster(path, values, **{"west": 170, "north": -40, **more})


def packed(path):
    with rasterio.open(tif(path, (PATCH - 1) * 4), "r+") as file:
        file.scales, file.offsets = [0.25], [1]


def netcdf(path, y="lat", x="lon", lon=LON, values=PATCH, attrs=None, **encoding):
    data = xr.DataArray(values, {y: LAT, x: lon}, name="birds", attrs=attrs).T.expand_dims(time=1)
    if y == "row":
        data[y].attrs["units"], data[x].attrs["units"] = "degrees_north", "degrees_east"
    data.to_netcdf(path, encoding={"birds": encoding})


FORMS = {
    "partial, across 180": (tif, {}),
    "west of -180": (lambda path: tif(path, west=-190), {}),
    "no CRS": (lambda path: tif(path, crs=None), {}),
    "second band": (lambda path: tif(path, [0 * PATCH, PATCH]), {"band": 2}),
    "mean of bands": (lambda path: tif(path, [0 * PATCH, 2 * PATCH]), {"band": "mean"}),
    "undeclared nodata": (
        lambda path: tif(path, np.pad(PATCH, ((0, 1), (0, 0)), constant_values=-9999)),
        {"nodata": -9999},
    ),
    "scale and offset": (packed, {}),
    "density": (lambda path: tif(path, PATCH / AREAS), {"values": "density"}),
    "netcdf from R": (lambda path: netcdf(path, "latitude", "longitude"), {}),
    "netcdf x and y": (lambda path: netcdf(path, "y", "x"), {}),
    "netcdf by units": (lambda path: netcdf(path, "row", "col"), {}),
    "netcdf jumping at 180": (lambda path: netcdf(path, lon=[172.5, 177.5, -177.5, -172.5]), {}),
    "netcdf packed": (lambda path: netcdf(path, dtype="int16", scale_factor=0.5, add_offset=3, _FillValue=-99), {}),
    "netcdf density": (lambda path: netcdf(path, values=PATCH / AREAS, attrs={"units": "birds km-2"}), {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(tmp_path, form):
    write, options = FORMS[form]
    write(tmp_path / "map")
    np.testing.assert_allclose(read(tmp_path / "map", **options), CLEAN, atol=1e-9)


@pytest.mark.parametrize(("crs", "stated"), [("EPSG:3031", False), ("EPSG:6932", False), ("EPSG:3031", True)])
def test_a_polar_raster_keeps_its_total_and_its_place(tmp_path, crs, stated):
    x, y = pyproj.Proj(crs)(-37.5, -52.5)
    path = write_raster(tmp_path / "map.tif", PATCH, x - 40e3, y + 30e3, 20e3, crs=None if stated else crs)
    cells = GRID.label(read(path, crs=crs if stated else None))
    assert cells.sel(lat=-52.5, lon=-37.5) == pytest.approx(PATCH.sum()) == cells.sum()


def test_a_density_in_a_projection_that_distorts_area(tmp_path):
    path = write_raster(tmp_path / "map.tif", np.ones((200, 200)), -6e6, 6e6, 60e3, crs="EPSG:3031")
    grid = Grid(10, -80, -50)
    np.testing.assert_allclose(read(path, grid, values="density"), grid.areas_km2, rtol=0.02)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: tif(path, [PATCH, PATCH]), "has 2 bands.*Set `band`"),
        (lambda path: tif(path, west=1e6, north=2e6, size=5e4, crs=None), "names no coordinate system.*Set `crs`"),
        (lambda path: tif(path, np.where(PATCH > 1, PATCH, -9999)), "row 1, column 1 is -9999.*`nodata`"),
        (lambda path: tif(path, north=170), "latitude and longitude swapped"),
        (lambda path: netcdf(path, "a", "b"), "which of its axes"),
        (
            lambda path: xr.Dataset(dict.fromkeys("ab", (("lat", "lon"), PATCH)), {"lat": LAT, "lon": LON}).to_netcdf(
                path
            ),
            "set `variable`",
        ),
        (lambda path: path.write_text("year,hooks"), "cannot be read as a GeoTIFF"),
    ],
)
def test_what_cannot_be_read_rightly_names_its_cause(tmp_path, write, cause):
    write(tmp_path / "map")
    with pytest.raises(StudyError, match=f"map: .*{cause}"):
        read(tmp_path / "map")


def marked(path, mark, dtype="f4", **attrs):
    """The patch with a fourth row that holds `mark`, or is never written."""
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("lat", [*LAT, -57.5]), ("lon", LON)):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        birds = file.createVariable("birds", dtype, ("lat", "lon"))
        birds[:3] = PATCH
        if mark is not None:
            birds[3] = mark
        birds.setncatts({name: np.array(value, dtype) for name, value in attrs.items()})


@pytest.mark.parametrize(
    "how",
    [
        {"mark": None},
        {"mark": None, "dtype": "u4"},
        {"mark": 77, "missing_value": [88, 77]},
        {"mark": 500, "valid_max": 100},
        {"mark": -3, "valid_min": 0},
        {"mark": 200, "dtype": "u1", "valid_range": [0, 100]},
    ],
)
def test_every_way_that_cf_marks_a_missing_value(tmp_path, how):
    marked(tmp_path / "map", **how)
    np.testing.assert_allclose(read(tmp_path / "map"), CLEAN, atol=1e-9)


@pytest.mark.parametrize("fill", [1e30, 32767, 9999])
def test_an_undeclared_fill_is_named(tmp_path, fill):
    with pytest.raises(StudyError, match="no other value is above 11.*`nodata`"):
        read(tif(tmp_path / "map.tif", np.where(PATCH < 12, PATCH, fill)))


def test_axes_out_of_order_with_gaps_or_in_other_units(tmp_path):
    data = xr.DataArray(PATCH, {"lat": LAT, "lon": LON}, name="birds").isel(lon=[3, 0, 2])
    data.assign_coords(lat=("lat", np.radians(LAT), {"units": "radians"})).to_netcdf(tmp_path / "map")
    with pytest.warns(StudyWarning, match="lon has gaps"):
        np.testing.assert_allclose(read(tmp_path / "map"), CLEAN * (np.arange(72) != 71), atol=1e-6)


def test_uneven_bounds_that_run_from_north_to_south(tmp_path):
    data = xr.Dataset({"birds": (("lat", "lon"), np.ones((2, 2))), "edges": (("lat", "two"), [[-30, -50], [-50, -55]])})
    data.assign_coords(lat=("lat", [-40, -52.5], {"bounds": "edges"}), lon=[2.5, 7.5]).to_netcdf(tmp_path / "map")
    assert list(read_raster(tmp_path / "map", RasterOptions()).lat_edges) == [-55, -50, -30]


def test_a_grid_mapping_in_kilometres(tmp_path):
    x, y = pyproj.Proj("EPSG:6932")(-37.5, -52.5)
    mapping = {key: value for key, value in pyproj.CRS(6932).to_cf().items() if key != "crs_wkt"} | {
        "false_easting": 4000
    }
    axes = {name: (name, at / 1000 + np.arange(2), {"units": "kilometers"}) for name, at in (("x", x + 4e6), ("y", y))}
    birds = (("y", "x"), np.ones((2, 2)), {"grid_mapping": "polar: x y"})
    xr.Dataset({"birds": birds, "polar": ((), 0, mapping)}, axes).to_netcdf(tmp_path / "map")
    assert GRID.label(read(tmp_path / "map")).sel(lat=-52.5, lon=-37.5) == pytest.approx(4)


def test_empty_layers_and_the_units_of_hooks(tmp_path):
    with pytest.warns(StudyWarning, match="wholly empty"):
        np.testing.assert_allclose(read(tif(tmp_path / "map.tif", [PATCH, np.nan * PATCH]), band="mean"), CLEAN)
    for units, total in (("1000 hooks", 78_000), ("hooks (millions)", 78e6), ("1", 78), ("hooks year-1", 78)):
        netcdf(tmp_path / "map", attrs={"units": units})
        assert read_raster(tmp_path / "map", RasterOptions(), is_yearly=True).amounts.sum() == total
    for units, cause in (
        ("hooks per month", "hooks a year are needed"),
        ("hooks m**-2", "per km2"),
        ("hooks/100 km2", "per km2"),
    ):
        netcdf(tmp_path / "map", attrs={"units": units})
        with pytest.raises(StudyError, match=cause):
            read_raster(tmp_path / "map", RasterOptions(), is_yearly=True)


def test_a_guessed_coordinate_system_is_not_silent(tmp_path):
    with pytest.warns(StudyWarning, match="read as longitude and latitude"):
        read(tif(tmp_path / "map.tif", crs=None))


def test_a_raster_in_carneiros_format(shared):
    [path] = (shared / "data/rasters").glob("*Q1.tif")
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).filled(0)
    np.testing.assert_allclose(read(path, Grid(5, -90, 0)), values[::-1], rtol=1e-9)
    assert read(path, Grid(1, -90, 0)).sum() == pytest.approx(values.sum(dtype=float))


def test_cumulative_contours_are_refused_until_named_and_then_give_back_the_distribution(tmp_path):
    north, east = np.mgrid[-3:4, -3:4]
    use = np.exp(-((north - 0.1) ** 2 + (east - 0.23) ** 2) / 3)
    use /= use.sum()
    contours = np.array([use[use >= each].sum() for each in use.ravel()]).reshape(use.shape)
    path = write_raster(tmp_path / "contours.tif", contours, west=0, north=-25)
    with pytest.raises(StudyError, match="values: cumulative"):
        read(path)
    assert read(path, values="cumulative") == pytest.approx(
        read(write_raster(tmp_path / "use.tif", use, west=0, north=-25))
    )
