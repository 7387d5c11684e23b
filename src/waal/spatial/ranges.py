"""Bird maps drawn from assumptions or from tracks. `sea` is the share of each WORLD cell that is water."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely
from scipy import fft

from waal.config.base import Box
from waal.spatial.grid import EARTH_RADIUS_KM, WORLD, distance_km
from waal.spatial.regrid import Raster
from waal.spatial.shapes import cover, cover_window

_KERNEL_REACH = 4
_ROUNDING = 1e-13
_LEAST_SEA = 1e-3  # With less of the kernel at sea, the transform's rounding would show.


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


def _kernel(row: int, bandwidth_km: float) -> tuple[slice, np.ndarray, np.ndarray]:
    """The rows and the steps in longitude within reach of a cell in this row, and the Gaussian over them."""
    reach = _KERNEL_REACH * bandwidth_km
    steps = np.arange(WORLD.shape[1]) - WORLD.shape[1] // 2
    near = np.flatnonzero(np.radians(np.abs(WORLD.lat - WORLD.lat[row])) * EARTH_RADIUS_KM <= reach)
    rows = slice(near[0], near[-1] + 1)
    sine = np.sin(min(reach / EARTH_RADIUS_KM, np.pi / 2)) / np.cos(np.radians(WORLD.lat[row]))
    if sine < 1:  # Otherwise the reach takes in a pole, and so every longitude.
        steps = steps[np.abs(steps) * WORLD.resolution <= np.degrees(np.arcsin(sine))]
    distance = distance_km(WORLD.lat[rows, None], steps * WORLD.resolution, WORLD.lat[row], 0)
    return rows, steps, np.exp(-0.5 * (distance / bandwidth_km) ** 2) * (distance <= reach)


def smoothed_fixes(
    lat: np.ndarray, lon: np.ndarray, weight: np.ndarray, bandwidth_km: float, sea: np.ndarray
) -> Raster:
    """Each fix's weight spread over the sea around it by a Gaussian of great-circle distance, cut at 4 bandwidths.

    Cells in one row share a kernel. Where it is wide or they are many, the row is spread at once by Fourier transform.
    """
    binned = np.bincount(WORLD.cell_of(lat, lon), weight, WORLD.size).reshape(WORLD.shape)
    smoothed = np.zeros(WORLD.shape)
    water = sea * WORLD.areas_km2
    columns = WORLD.shape[1]
    waves = np.zeros((len(water), columns // 2 + 1), complex)
    for row in np.flatnonzero(binned.any(axis=1)):
        rows, steps, kernel = _kernel(int(row), bandwidth_km)
        left = binned[row]
        if np.count_nonzero(left) * len(steps) > 2 * columns:
            wrapped = np.zeros((len(kernel), columns))
            wrapped[:, steps] = kernel
            kernel_waves = fft.rfft(wrapped).real
            totals = fft.irfft((kernel_waves * fft.rfft(water[rows])).sum(axis=0), columns)
            has_sea = totals > _LEAST_SEA * kernel.sum() * WORLD.areas_km2.max()
            waves[rows] += kernel_waves * fft.rfft(np.divide(left, totals, np.zeros(columns), where=has_sea))
            left = left * ~has_sea
        for column in np.flatnonzero(left):
            around = (column + steps) % columns
            spread = kernel * water[rows, around]
            if total := spread.sum():
                smoothed[rows, around] += spread * (left[column] / total)
            else:
                smoothed[row, column] += left[column]
    if waves.any():
        per_km2 = fft.irfft(waves, columns)
        smoothed += water * per_km2 * (per_km2 > _ROUNDING * per_km2.max())
    return Raster.on(WORLD, smoothed)
