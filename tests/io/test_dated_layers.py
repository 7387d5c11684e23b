"""A dated layer of hooks goes the way that a table's rows go."""

import json

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from helpers import write_raster

from waal.config.base import RasterOptions
from waal.config.effort import EffortSource
from waal.errors import attempt
from waal.io.effort.ledger import read_rows
from waal.io.rasters import read_raster

PLACE = {"lat": [-37.5, -42.5], "lon": [2.5, 7.5]}


def named_bands(path, values, names):
    with rasterio.open(write_raster(path, values, west=0, north=-35), "r+") as file:
        file.descriptions = names
    return path


def timed(path, values, times, units):
    time = xr.Variable("time", times, {"units": units})
    xr.Dataset({"hooks": (("time", "lat", "lon"), values)}, {"time": time, **PLACE}).to_netcdf(path)
    return path


def layers(count):
    """The first holds 4,000 hooks, the second 8,000, and so on."""
    return 1000.0 * np.arange(1, count + 1)[:, None, None] * np.ones((2, 2))


def by_period(path, **settings):
    source = EffortSource(name="it", fishery="pelagic", format="raster", path=path, **settings)
    tried = attempt(lambda: read_rows(source, (2000, 2001)))
    rows = tried.result()
    sums = pd.Series(rows.hooks / rows.span_years).groupby([rows.year, rows.first_month, rows.last_month]).sum()
    return sums.to_dict(), " ".join(tried.warned)


@pytest.mark.parametrize(
    ("names", "periods"),
    [
        (["2000", "hooks_2003"], [(2000, 1, 12), (2003, 1, 12)]),
        (["X2000.11.15", "X2001.02.15", "X2001.03.15"], [(2000, 11, 11), (2001, 2, 2), (2001, 3, 3)]),
        (["2000 Q4", "2001 Q1"], [(2000, 10, 12), (2001, 1, 3)]),
        (["Jan", "July"], [(2000, 1, 1), (2000, 7, 7)]),
    ],
)
def test_names_date_the_layers(tmp_path, names, periods):
    path = named_bands(tmp_path / "hooks.tif", layers(len(names)), names)
    assert by_period(path) == ({period: 4000 * at for at, period in enumerate(periods, 1)}, "")


@pytest.mark.parametrize(
    ("times", "units"),
    [
        ([14, 45], "d since 2000-01-01"),
        ([20000115.5, 20000215.5], "day as %Y%m%d.%f"),
        ([0, 1], "months since 2000-1-1"),
    ],
)
def test_times_as_cf_and_cdo_write_them(tmp_path, times, units):
    assert by_period(timed(tmp_path / "hooks.nc", layers(2), times, units)) == (
        {(2000, 1, 1): 4000, (2000, 2, 2): 8000},
        "",
    )


def test_terras_dates_beside_the_file(tmp_path):
    path = write_raster(tmp_path / "hooks.tif", layers(2))
    (tmp_path / "hooks.tif.aux.json").write_text(json.dumps({"time": ["2000-7-1", "2002-7-1"], "timestep": "days"}))
    assert by_period(path)[0] == {(2000, 1, 12): 4000, (2002, 1, 12): 8000}


@pytest.mark.parametrize(("band", "hooks", "words"), [("sum", 12_000, "added up"), ("mean", 6000, "averaged")])
def test_layers_named_for_something_else_get_a_warning_that_says_how_they_were_taken(tmp_path, band, hooks, words):
    found, warned = by_period(named_bands(tmp_path / "hooks.tif", layers(2), ["Japan", "depth 200"]), band=band)
    assert (found, words in warned) == ({(2000, 1, 12): hooks}, True)


def test_layers_of_other_years_stand_for_a_mean_year_with_a_way_out(tmp_path):
    path = named_bands(tmp_path / "hooks.tif", layers(2), ["1990", "1995"])
    found, warned = by_period(path)
    assert (found, "columns: {year: null}" in warned) == ({(2000, 1, 12): 6000}, True)
    assert by_period(path, columns={"year": None}) == (found, "")


def bytes_raster(path, values, **profile):
    corner = rasterio.Affine(5, 0, 0, 0, -5, -35)
    with rasterio.open(path, "w", "GTiff", 2, 2, len(values), "EPSG:4326", corner, "uint8", **profile) as file:
        file.write(np.array(values, "uint8"))
    return path


def test_a_fourth_band_of_bytes_masks_nothing_and_a_picture_is_named(tmp_path):
    maps = [[[1, 2], [3, 4]]] * 3
    read = attempt(
        lambda: read_raster(bytes_raster(tmp_path / "a.tif", [*maps, [[0, 7], [0, 9]]]), RasterOptions(band=1))
    )
    assert (read.result().amounts.sum(), list(read.warned)) == (10, [])
    picture = bytes_raster(tmp_path / "b.tif", [*maps, [[0, 255], [255, 255]]])
    assert "a picture's colours" in attempt(lambda: read_raster(picture, RasterOptions(band=1))).warned[0]


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow), pytest.param(3, marks=pytest.mark.slow)])
def test_the_same_hooks_as_a_table_a_geotiff_and_a_netcdf_kill_the_same_birds(tiny, seed):
    """Random months of six years, of which one has none, and two are outside the study. The birds go north in winter."""
    rng = np.random.default_rng(seed)
    months = pd.date_range("1999-01", "2004-12", freq="MS")
    months = months[(rng.random(len(months)) < 0.4) & (months.year != 2002)]
    values = rng.integers(0, 50_000, (len(months), 2, 2)) * (rng.random((len(months), 2, 2)) < 0.8).astype(float)
    rows = xr.DataArray(values, {"date": months, **PLACE}).to_series().reset_index(name="hooks")
    rows.to_csv(tiny.folder / "hooks.csv", index=False)
    named_bands(tiny.folder / "hooks.tif", values, list(months.strftime("%Y-%m")))
    timed(tiny.folder / "hooks.nc", values, (months - months[0]).days + 14, f"days since {months[0]:%Y-%m-%d}")
    write_raster(tiny.folder / "north.tif", np.ones((4, 72)))
    seasons = [
        {"months": [5, 6, 7, 8], "raster": "north.tif"},
        {"months": [1, 2, 3, 4, 9, 10, 11, 12], "raster": "birds.tif"},
    ]
    tiny.inputs["populations"]["home"]["map"] = {"seasons": seasons}
    tiny.inputs["years"] = [2000, 2003]
    found = []
    for source in (
        {"path": "hooks.csv", "format": "table", "cell_size": 5},
        {"path": "hooks.tif"},
        {"path": "hooks.nc"},
    ):
        tiny.inputs["effort"] = [{"name": "fleet", "fishery": "pelagic", "format": "raster", **source}]
        found.append(tiny.run("03b").table("bycatch_03b").bycatch.to_numpy())
        assert tiny.table("inputs_read").total[0] == rows.hooks[rows.date.dt.year.between(2000, 2003)].sum()
    assert found[0].sum() > 0
    np.testing.assert_allclose(found[1:], [found[0]] * 2, rtol=1e-9)
