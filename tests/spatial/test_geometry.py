"""Distances, areas and outlines on the globe."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from waal.errors import attempt
from waal.spatial.grid import WORLD, Grid, distance_km
from waal.spatial.outlines import plain_shape
from waal.spatial.ranges import decaying_range, fix_weights, polygon_range, smoothed_fixes
from waal.spatial.shapes import cell_boxes, cover, wrapped

SPHERE = pyproj.Geod(a=6371.0088, b=6371.0088)


def test_distances_are_those_of_pyproj():
    lat, lon = np.random.default_rng(0).uniform([[-90], [-180]], [[90], [180]], (2, 20))
    expected = SPHERE.inv(lon[:10], lat[:10], lon[10:], lat[10:])[2]
    assert distance_km(lat[:10], lon[:10], lat[10:], lon[10:]) == pytest.approx(expected)


def test_a_point_on_an_edge_is_in_the_cell_north_or_east_of_it_and_one_off_the_grid_is_in_none():
    grid = Grid(30, -60, 0)
    lat, lon = np.array([-60, -30, -30.1, 0, -60.1, -45]), np.array([-180, -150, 180, 0, 0, 179.9])
    assert grid.cell_of(lat, lon).tolist() == [0, 13, 0, -1, -1, 11]
    assert cell_boxes(grid)[13].tolist() == [-30, -150, 30, 30]
    assert Grid.of(grid.label(np.zeros(grid.size))) == grid


@pytest.mark.parametrize("west", [170, -190, 530, -550])
def test_a_shape_a_turn_or_two_away_is_brought_round(west):
    halves = shapely.box(170, -90, 180, 90) | shapely.box(-180, -90, -170, 90)
    assert wrapped(shapely.box(west, -90, west + 20, 90)).equals(halves)


def test_a_triangle_covers_each_cell_by_its_share():
    grid, triangle = Grid(10, -60, 0), shapely.Polygon([(-13, -47), (24, -41), (3, -12)])
    south, west, height, width = cell_boxes(grid).T
    shares = shapely.area(shapely.box(west, south, west + width, south + height) & triangle) / 100
    assert cover(grid, triangle).ravel() == pytest.approx(shares, abs=1e-3)
    assert not cover(grid, shapely.box(0, 5, 10, 20)).any()


@pytest.mark.parametrize(
    ("corners", "area", "warning"),
    [
        ([(-180, -50), (10, -50), (10, -40), (-180, -40)], 1900, ""),
        ([(10, -50), (10, -40), (-180, -40), (-180, -50)], 1900, ""),
        ([(-10, -50), (180, -50), (180, -40), (-10, -40)], 1900, ""),
        ([(-180, -50), (180, -50), (180, -40), (-180, -40)], 3600, ""),
        ([(0, -50), (360, -50), (360, -40), (0, -40)], 3600, ""),
        ([(100, -50), (300, -50), (300, -40), (100, -40)], 2000, ""),
        ([(178, -50), (-178, -50), (-178, -40), (178, -40)], 40, ""),
        ([(358, -50), (2, -50), (2, -40), (358, -40)], 40, ""),
        ([(-180, -50), (170, -50), (170, -40), (-180, -40)], 100, ""),
        ([(100, -50), (-100, -50), (-100, -40), (100, -40)], 1600, "short way"),
        ([(-90, -50), (90, -50), (90, -40), (-90, -40)], 1800, ""),
        ([(lon, -70) for lon in range(-177, 180, 6)], 7200, ""),
        ([(lon, 80) for lon in range(177, -180, -6)], 3600, ""),
        ([(10, -60), (40, -60), (0, -90)], 900, ""),
        ([(0, 90), (10, 70), (40, 70)], 600, ""),
        ([(0, 0), (10, 10), (10, 0), (0, 10)], 50, "crosses itself"),
        ([(0, 0), (10, 0), (10, 0), (0, 10)], 50, ""),
    ],
)
def test_an_outlines_area_in_square_degrees(corners, area, warning):
    read = attempt(lambda: plain_shape(shapely.Polygon(corners), False, "a file"))
    assert read.value.area == pytest.approx(area)
    assert [warning in each for each in read.warned] == [True] * bool(warning)


@pytest.mark.parametrize(("lat", "count"), [(-50.125, 1), (-50.125, 200), (-88.125, 1)])
def test_smoothing_is_a_gaussian_over_the_sea_that_ends_at_four_bandwidths(lat, count):
    """Many fixes in one row are spread by Fourier transform, and a few one by one."""
    sea = np.ones(WORLD.shape) * (np.abs(WORLD.lon - 2) > 1)
    lon, rows = 0.125 - 0.25 * np.arange(count), np.abs(WORLD.lat - lat) < 3
    expected = np.zeros(WORLD.shape)
    for each in lon:
        distance = distance_km(WORLD.lat[rows, None], WORLD.lon, lat, each)
        kernel = np.exp(-(distance**2) / 9800) * (distance <= 280) * sea[rows] * WORLD.areas_km2[rows]
        expected[rows] += 2 * kernel / kernel.sum()
    smoothed = smoothed_fixes(np.full(count, lat), lon, np.full(count, 2.0), 70, sea)
    np.testing.assert_allclose(smoothed.amounts.reshape(WORLD.shape), expected, atol=1e-10)


def test_a_fix_with_no_sea_in_reach_stays_where_it_is():
    smoothed = smoothed_fixes(np.array([-50.1]), np.array([0.1]), np.array([2.0]), 70, np.zeros(WORLD.shape))
    assert smoothed.amounts.ravel()[WORLD.cell_of(np.array([-50.1]), np.array([0.1]))] == [2]


def test_an_outline_that_winds_round_the_pole_and_doubles_back_keeps_its_area():
    """A cap from 70S, with a hook of 1,000 square degrees that starts the ring on its northern edge."""
    hook = [(0, -50), (0, -60), (-80, -60), (-80, -70), *((lon, -70) for lon in (0, 90, 170, -170, -90)), (-90, -50)]
    assert plain_shape(shapely.Polygon(hook), True, "a file").area == pytest.approx(7200 + 900 + 100)


def per_km2(raster, lat, lon):
    return (raster.amounts.reshape(WORLD.shape) / WORLD.areas_km2).ravel()[WORLD.cell_of(np.array(lat), np.array(lon))]


def test_polygons_add_their_densities_over_the_sea():
    sea = np.ones(WORLD.shape) * np.where(WORLD.lon < 1, 0.5, 1)
    drawn = polygon_range([(shapely.box(0, -50, 4, -40), 2), (shapely.box(3, -50, 6, -40), 5)], sea)
    assert per_km2(drawn, [-45] * 5, [0.5, 2, 3.5, 5, 7]) == pytest.approx([1, 2, 7, 5, 0])


def test_density_falls_by_e_over_each_scale_and_with_the_share_that_is_sea():
    """Ten degrees of latitude are 1,112 km."""
    sea = np.ones(WORLD.shape) * np.where(WORLD.lat[:, None] < -55, 0.5, 1)
    drawn = decaying_range(-50.125, 0.125, 1112, sea)
    assert per_km2(drawn, [-50.1, -40.1, -60.1], [0.1] * 3) == pytest.approx([1, 1 / np.e, 0.5 / np.e], rel=1e-3)


def test_a_track_of_under_an_hour_is_still_weighed_by_its_gaps():
    fixes = pd.DataFrame({"bird": "a", "time": pd.to_datetime([0, 10, 40], unit="m")})
    assert list(fix_weights(fixes, 24)) == pytest.approx([1 / 8, 4 / 8, 3 / 8])


def test_a_small_loop_in_an_outline_counts_and_is_named():
    """Its lobes have 0.25 and 6.25 square degrees."""
    read = attempt(lambda: plain_shape(shapely.Polygon([(0, 0), (3, 3), (3, -2), (0, 1)]), False, "a file"))
    assert (read.value.area, len(read.warned)) == (pytest.approx(6.5), 1)
