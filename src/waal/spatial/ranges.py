"""Bird maps drawn from assumptions or from tracks. `sea` is the share of each WORLD cell that is water."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely

from waal.config.base import Box
from waal.spatial.grid import EARTH_RADIUS_KM, WORLD, distance_km
from waal.spatial.regrid import Raster
from waal.spatial.shapes import cover, cover_window

_KERNEL_REACH = 4


def even_range(box: Box, sea: np.ndarray) -> Raster:
    """The same density everywhere at sea in a box."""
    return Raster.on(WORLD, cover(WORLD, box) * sea * WORLD.areas_km2)


def polygon_range(densities: Iterable[tuple[shapely.Geometry, float]], sea: np.ndarray) -> Raster:
    """Each shape's density over its sea. Where shapes overlap, their densities add."""
    per_km2 = np.zeros(WORLD.shape)
    for shape, density in densities:
        window, covered = cover_window(WORLD, shape)
        per_km2[window] += density * covered
    return Raster.on(WORLD, per_km2 * sea * WORLD.areas_km2)


def decaying_range(lat: float, lon: float, scale_km: float, sea: np.ndarray) -> Raster:
    """Density at sea proportional to exp(-distance / scale)."""
    distance = distance_km(WORLD.lat[:, None], WORLD.lon, lat, lon)
    return Raster.on(WORLD, np.exp(-distance / scale_km) * sea * WORLD.areas_km2)


def fix_weights(fixes: pd.DataFrame, max_gap_hours: float) -> pd.Series:
    """Each fix's share of its own bird's time, so that every bird adds up to 1.

    A fix stands for half the gap on either side, with gaps cut to `max_gap_hours`. Without a `time`
    column, or for a bird whose fixes span no time, the fixes count equally.
    """
    hours = pd.Series(0.0, fixes.index)
    if "time" in fixes:
        times = fixes.sort_values("time", kind="stable").groupby("bird").time
        for gap in (times.diff(), -times.diff(-1)):
            hours += (gap.dt.total_seconds() / 3600).clip(upper=max_gap_hours).fillna(0)
        # Fixes with one time between them, as where only the date is given, share it.
        hours = hours.groupby([fixes.bird, fixes.time], dropna=False).transform("mean")
    hours = hours.where(hours.groupby(fixes.bird).transform("sum") > 0, 1.0)
    return hours / hours.groupby(fixes.bird).transform("sum")


def smoothed_fixes(
    lat: np.ndarray, lon: np.ndarray, weight: np.ndarray, bandwidth_km: float, sea: np.ndarray
) -> Raster:
    """Each fix's weight spread over the sea around it by a Gaussian of great-circle distance, cut at 4 bandwidths."""
    binned = np.bincount(WORLD.cell_of(lat, lon), weight, WORLD.size).reshape(WORLD.shape)
    smoothed, water, reach = np.zeros(WORLD.shape), sea * WORLD.areas_km2, _KERNEL_REACH * bandwidth_km
    columns = WORLD.shape[1]
    steps = np.arange(columns) - columns // 2
    for row in np.flatnonzero(binned.any(axis=1)):
        near = np.flatnonzero(np.radians(np.abs(WORLD.lat - WORLD.lat[row])) * EARTH_RADIUS_KM <= reach)
        rows = slice(near[0], near[-1] + 1)
        distance = distance_km(WORLD.lat[rows, None], steps * WORLD.resolution, WORLD.lat[row], 0)
        reached = (distance <= reach).any(axis=0)
        kernel = (np.exp(-0.5 * (distance / bandwidth_km) ** 2) * (distance <= reach))[:, reached]
        for column in np.flatnonzero(binned[row]):
            around = (column + steps[reached]) % columns
            spread = kernel * water[rows, around]
            if total := spread.sum():
                smoothed[rows, around] += spread * (binned[row, column] / total)
            else:
                smoothed[row, column] += binned[row, column]
    return Raster.on(WORLD, smoothed)
