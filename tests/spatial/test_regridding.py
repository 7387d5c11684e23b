import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, strategies as st

from waal.config.base import Box
from waal.io.land import sea
from waal.spatial.grid import WORLD, Grid, distance_km
from waal.spatial.ranges import decaying_range, even_range, fix_weights, smoothed_fixes
from waal.spatial.regrid import Raster, box_shares, regrid
from waal.spatial.shapes import cover, share_south_of, square_shares, wrapped

ALL_SEA = np.ones(WORLD.shape)


@given(st.integers(0, 999), st.floats(0.3, 7), st.floats(-360, 360), st.sampled_from([0.5, 1, 2.5, 10]))
def test_regridding_conserves_the_total(seed, size, west, resolution):
    amounts = np.random.default_rng(seed).random((9, 14))
    raster = Raster(amounts, -71.3 + size * np.arange(10), west + size * np.arange(15))
    assert regrid(raster, Grid(resolution)).sum() == pytest.approx(amounts.sum(), rel=1e-8)


@given(st.floats(-80, 60), st.floats(-180, 360), st.floats(0.1, 20), st.floats(0.1, 20))
def test_a_box_anywhere_lands_whole_on_the_grid(south, west, height, width):
    assert box_shares(np.array([[south, west, height, width]]), Grid(2)).sum() == pytest.approx(1, rel=1e-7)


def test_a_cell_is_split_by_area_not_by_degrees():
    raster = Raster(np.array([[100.0]]), np.array([-90.0, 0]), np.array([0.0, 30]))
    # sin(30) = 0.5, so half of a hemisphere lies within 30 degrees of the equator.
    assert regrid(raster, Grid(30, -30, 0)).sum() == pytest.approx(50)
    assert share_south_of(Grid(90, -90, 0), -30) == pytest.approx([0.5])


def test_a_box_across_180_degrees_lands_on_both_sides():
    shares = box_shares(np.array([[-45, 177.5, 5, 5]]), Grid(5, -45, -40)).toarray()[0]
    assert (shares[0], shares[-1]) == pytest.approx((0.5, 0.5))


def test_a_polygon_and_a_box_across_180_degrees_cover_the_same_cells():
    box = cover(Grid(5), Box(south=-50, north=-40, west=170, east=-165))
    assert box.sum() == 10
    assert np.array_equal(box, cover(Grid(5), wrapped(shapely.box(170, -50, 195, -40))))


def test_seven_tenths_of_the_globe_is_sea_and_south_georgia_is_land():
    assert (sea() * WORLD.areas_km2).sum() / 510.07e6 == pytest.approx(0.71, abs=0.01)
    assert sea().ravel()[WORLD.cell_of(np.array([-54.4]), np.array([-36.6]))] < 0.5


def test_a_modelled_band_has_one_density():
    density = even_range(Box(south=-60, north=-30), ALL_SEA).amounts / WORLD.areas_km2
    assert np.allclose(density, ((WORLD.lat > -60) & (WORLD.lat < -30))[:, None])


def mean_square_km(raster, lat, lon):
    return np.average(distance_km(WORLD.lat[:, None], WORLD.lon, lat, lon) ** 2, weights=raster.amounts)


def test_a_decaying_range_has_the_spread_of_its_scale():
    # In the plane, exp(-r / a) has a mean square distance of 6 a^2.
    assert mean_square_km(decaying_range(-50, 70, 200, ALL_SEA), -50, 70) == pytest.approx(6 * 200**2, rel=0.01)


@pytest.mark.parametrize(("lat", "lon"), [(-20.125, 0.125), (-65.125, 179.875)])
def test_the_bandwidth_is_in_kilometres_at_any_latitude(lat, lon):
    raster = smoothed_fixes(np.array([lat]), np.array([lon]), np.array([1.0]), 150, ALL_SEA)
    assert raster.amounts.sum() == pytest.approx(1)
    assert mean_square_km(raster, lat, lon) == pytest.approx(2 * 150**2, rel=0.01)


def test_each_bird_counts_equally_however_many_fixes_it_has():
    assert list(fix_weights(pd.DataFrame({"bird": list("abbbb")}), 24)) == [1, 0.25, 0.25, 0.25, 0.25]


def test_fixes_stand_for_the_time_around_them_and_long_gaps_are_cut():
    hours = pd.to_timedelta([2, 0, 1, 1002], unit="h")
    fixes = pd.DataFrame({"bird": "a", "time": pd.Timestamp("2009-01-01") + hours})
    assert list(fix_weights(fixes, 8)) == pytest.approx([4.5 / 10, 0.5 / 10, 1 / 10, 4 / 10])


def test_fixes_of_the_same_day_share_it_when_only_dates_are_given():
    days = pd.to_datetime(["2009-01-01", "2009-01-01", "2009-01-01", "2009-01-02"])
    assert list(fix_weights(pd.DataFrame({"bird": "a", "time": days}), 24)) == pytest.approx([1 / 6] * 3 + [0.5])


def test_the_poles_are_on_the_grid():
    assert list(Grid(90).cell_of(np.array([-90, 90]), np.array([-180, -180]))) == [0, 4]


def test_each_commission_square_takes_25_cells_of_one_degree():
    cells_in_square = square_shares(Grid(1, -60, -30)).sum(axis=0)
    assert cells_in_square[cells_in_square > 0] == pytest.approx(np.full(6 * 72, 25))
