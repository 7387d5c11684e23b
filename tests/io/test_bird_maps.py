import numpy as np
import pytest
import xarray as xr
from helpers import write_raster

from waal.config.inputs import Inputs
from waal.io.bird_maps import read_birds
from waal.io.land import sea
from waal.io.provenance import DEMO_LABEL, DEMO_MARKER, basis_label
from waal.spatial.grid import WORLD, Grid, distance_km
from waal.spatial.ranges import smoothed_fixes

GRID = Grid(5, -70, -20)
VALUES = np.random.default_rng(0).random((10, 72)) * (np.arange(72) % 3 > 0)


def inputs_with(tiny, bird_map):
    tiny.inputs["populations"]["home"]["map"] = bird_map
    return Inputs.model_validate(tiny.inputs, context={"data_dir": tiny.folder})


def shares(tiny, bird_map, grid=GRID):
    return read_birds(inputs_with(tiny, bird_map), grid)[0].colony_map.to_numpy()


def netcdf(path):
    coords = {"lat": GRID.lat[::-1], "lon": GRID.lon}
    xr.DataArray(VALUES, coords, name="birds").to_netcdf(path)


FORMS = {
    "scaled": lambda path: write_raster(path, VALUES * 1234),
    "0-360": lambda path: write_raster(path, np.roll(VALUES, 36, axis=1), west=0),
    "south-up": lambda path: write_raster(path, VALUES, south_up=True),
    "nodata": lambda path: write_raster(path, np.where(VALUES > 0, VALUES, -9999), nodata=-9999),
    "nan": lambda path: write_raster(path, np.where(VALUES > 0, VALUES, np.nan)),
    "finer": lambda path: write_raster(path, np.kron(VALUES, np.ones((5, 5))), size=1),
    "netcdf": netcdf,
}


@pytest.mark.parametrize("form", FORMS)
def test_a_map_is_the_same_however_it_was_saved(tiny, form):
    FORMS[form](tiny.folder / "map.grid")
    np.testing.assert_allclose(shares(tiny, {"raster": "map.grid"}), VALUES[::-1] / VALUES.sum(), atol=1e-15)


def test_birds_off_the_grid_stay_off_it(tiny):
    assert shares(tiny, {"raster": "birds.tif"}, Grid(5, -70, -45)).sum() == pytest.approx(0.5)


def test_a_bird_with_many_fixes_counts_no_more_than_one_with_few(tiny):
    tiny.write("tracks.csv", "bird,lat,lon\n" + "a,-42.5,-22.5\n" * 50 + "b,-42.5,92.5\n")
    values = shares(tiny, {"tracks": "tracks.csv", "bandwidth_km": 100})
    assert (values[:, :36].sum(), values[:, 36:].sum()) == pytest.approx((0.5, 0.5))


def test_a_mixture_remembers_how_much_of_it_is_modelled(tiny):
    mixture = [{"weight": 3, "raster": "birds.tif"}, {"weight": 1, "range": {"south": -60, "north": -55}}]
    inputs = inputs_with(tiny, {"mixture": mixture})
    birds, maps, _ = read_birds(inputs, GRID)
    assert birds.colony_map.sel(lat=-57.5).sum() == pytest.approx(0.25 + 0.075)
    assert basis_label(inputs, maps) == "modelled maps for 25% of the colony and 25% of the species"


def test_generated_files_mark_any_study_that_uses_them(tiny):
    tiny.write(DEMO_MARKER, "")
    assert basis_label(inputs_with(tiny, {"raster": "birds.tif"}), None) == DEMO_LABEL


@pytest.mark.parametrize("bandwidth_km", [150, 2000])
def test_a_row_of_fixes_is_smoothed_as_each_would_be_alone(bandwidth_km):
    lon = np.append(np.arange(-179.9, 180, 3), 20.1)
    lat, weight = np.full(len(lon), -70.1), np.random.default_rng(0).random(len(lon))
    together = smoothed_fixes(lat, lon, weight, bandwidth_km, sea()).amounts
    assert together.sum() == pytest.approx(weight.sum(), rel=1e-8)
    assert together.min() >= 0
    weight[3:] = 0
    expected = np.zeros(WORLD.shape)
    for east, share in zip(lon[:3], weight, strict=False):
        row, column = divmod(WORLD.cell_of(lat[:1], np.array([east])).item(), WORLD.shape[1])
        far = distance_km(WORLD.lat[:, None], WORLD.lon, WORLD.lat[row], WORLD.lon[column]) / bandwidth_km
        spread = np.exp(-(far**2) / 2) * (far <= 4) * sea() * WORLD.areas_km2
        expected += share * spread / spread.sum()
    np.testing.assert_allclose(smoothed_fixes(lat, lon, weight, bandwidth_km, sea()).amounts, expected, atol=1e-12)
