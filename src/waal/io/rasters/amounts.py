"""From a raster file's own values and coordinates to amounts per cell of latitude and longitude."""

import re
from pathlib import Path

import numpy as np
import pyproj

from waal.config.base import RasterOptions
from waal.errors import StudyError, located, warn
from waal.io.rasters.layers import Layers, read_layers
from waal.spatial.grid import WORLD, cell_areas_km2
from waal.spatial.regrid import Raster

_PER_AREA = re.compile(r"(/|per)[\s_]*(sq(uare)?\.?[\s_]*k|k?m\s*\^?[2²])|k?m\s*\^?(-2|⁻²)", re.I)
_SAMPLE_KM = 7
_SAMPLES = 12_000_000


def _one_band(values: np.ndarray, band: int | str | None) -> np.ndarray:
    if isinstance(band, str):
        return values.sum(axis=0) / (len(values) if band == "mean" else 1)
    if (band is None and len(values) > 1) or (band or 1) > len(values):
        raise StudyError(f"has {len(values)} bands or time steps. Set `band` to one of them, or to sum or mean.")
    return values[(band or 1) - 1]


def _checked(values: np.ndarray) -> np.ndarray:
    bad = np.argwhere((values < 0) | (values > 1e36))
    if len(bad):
        band, row, column = bad[0]
        raise StudyError(
            f"row {row + 1}, column {column + 1} is {values[band, row, column]:g}; a value cannot be negative or infinite "
            f"(cells like it: {len(bad):,}). If that marks empty cells, set `nodata` to it."
        )
    return np.nan_to_num(values)


def _crs(layers: Layers, stated: str | None, path: Path) -> pyproj.CRS:
    try:
        crs = pyproj.CRS(stated) if stated else layers.crs
    except pyproj.exceptions.CRSError:
        raise StudyError(f"`crs` is '{stated}', which is no known coordinate system.") from None
    if crs is not None and (crs.is_geographic or crs.is_projected):
        return crs
    if np.abs(layers.x_edges).max() > 400 or np.abs(layers.y_edges).max() > 200:
        raise StudyError("names no coordinate system, and its extent is not in degrees. Set `crs`, as in EPSG:3031.")
    if path.suffix.lower() not in (".nc", ".nc4"):
        warn(f"{path} names no coordinate system, so it was read as longitude and latitude. Set `crs` to settle it.")
    return pyproj.CRS(4326)


def _geographic(values: np.ndarray, lat: np.ndarray, lon: np.ndarray, is_density: bool) -> Raster:
    if lat[0] > lat[-1]:
        values, lat = values[::-1], lat[::-1]
    if lon[0] > lon[-1]:
        values, lon = values[:, ::-1], lon[::-1]
    if lat[1] <= -90 or lat[-2] >= 90:
        raise StudyError(f"its latitudes run from {lat[0]:g} to {lat[-1]:g}. Are latitude and longitude swapped?")
    if lon[-2] - lon[0] > 360 - 1e-4:
        if not np.allclose(values[:, 0], values[:, -1]) or lon[-3] - lon[0] > 360 - 1e-4:
            raise StudyError(f"its longitudes, {lon[0]:g} to {lon[-1]:g}, go round the globe more than once.")
        values, lon = values[:, :-1], lon[:-1]
    lat = np.clip(lat, -90, 90)
    return Raster(values * cell_areas_km2(lat, lon) if is_density else values, lat, lon)


def _projected(values: np.ndarray, layers: Layers, crs: pyproj.CRS, is_density: bool) -> Raster:
    """Each cell is cut into small pieces, and each piece's amount goes to the WORLD cell that holds it."""
    row, column = np.nonzero(values)
    y, x, amounts = layers.y_edges, layers.x_edges, values[row, column]
    height, width, km = np.diff(y)[row], np.diff(x)[column], crs.axis_info[0].unit_conversion_factor / 1000
    projection, binned = pyproj.Proj(crs), np.zeros(WORLD.size)
    if not row.size:
        return Raster.on(WORLD, binned)
    split = int(np.clip(np.abs(np.diff(x)).max() * km / _SAMPLE_KM, 1, max(1, np.sqrt(_SAMPLES / row.size))))
    steps = (np.arange(split) + 0.5) / split
    centres = projection(x[column] + width / 2, y[row] + height / 2, inverse=True)
    if not np.isfinite(centres).all():
        raise StudyError("some cells with values lie off the globe in its coordinate system. Check `crs`.")
    if is_density:
        amounts = amounts * np.abs(height * width) * km**2 / projection.get_factors(*centres).areal_scale
    for step in steps:
        xs, ys = np.broadcast_arrays(x[column] + width * steps[:, None], y[row] + height * step)
        pieces = np.array(projection(xs.copy(), ys.copy(), inverse=True))
        lon, lat = np.where(np.isfinite(pieces), pieces, np.array(centres)[:, None]).reshape(2, -1)
        binned += np.bincount(WORLD.cell_of(lat, lon), np.tile(amounts, split) / split**2, WORLD.size)
    return Raster.on(WORLD, binned)


def read_raster(path: Path, options: RasterOptions) -> Raster:
    """Amounts per cell, with empty cells as 0 and the total kept."""
    with located(path):
        layers = read_layers(path, options)
        if options.nodata is not None:
            layers.values[np.isclose(layers.values, options.nodata, rtol=1e-5, atol=0)] = np.nan
        values, crs = _one_band(_checked(layers.values), options.band), _crs(layers, options.crs, path)
        is_density = options.values == "density"
        if options.values is None and _PER_AREA.search(layers.units):
            if "k" not in layers.units.lower().replace("hook", ""):
                raise StudyError(f"its units are '{layers.units}'. Convert it to values per km2, or set `values`.")
            warn(f"{path} has units '{layers.units}', so it was read as a density. Set `values` to settle it.")
            is_density = True
        if crs.is_geographic:
            return _geographic(values, layers.y_edges, layers.x_edges, is_density)
        return _projected(values, layers, crs, is_density)
