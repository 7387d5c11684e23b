"""From a raster file's own values and coordinates to amounts per cell of latitude and longitude."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj

from waal.config.base import RasterOptions
from waal.errors import StudyError, located, warn
from waal.io.rasters.contours import from_contours, looks_cumulative
from waal.io.rasters.layers import Layers, read_layers, stated_crs
from waal.io.readings import Reading, note
from waal.spatial.grid import EARTH_RADIUS_KM, WORLD, cell_areas_km2
from waal.spatial.regrid import Raster

_PER_KM2 = re.compile(
    r"(/|per)[\s_]*(sq(uare)?\.?[\s_]*k|(km|kilomet\w+)\s*(\^|\*\*)?[2²])|(km|kilomet\w+)\s*(\^|\*\*)?(-2|⁻²)", re.I
)
_PER_OTHER_AREA = r"(/|per)[\s_]*(sq|ha\b|hectare|[\d\s]*[a-z]+\s*(\^|\*\*)?[2²])|[a-z]\s*(\^|\*\*)?(-2|⁻²)"
_PER_AREA = re.compile(f"{_PER_KM2.pattern}|{_PER_OTHER_AREA}", re.I)
_SLIGHT_DIP, _SLIGHT_TOTAL = 0.25, 0.05
_USUAL_FILLS = {255, 999, 9999, 99_999, 999_999, 9_999_999, 2**15 - 1, 2**16 - 1, 2**31 - 1, 2**31, 2**32 - 1, 2**32}
_HUGE, _FAR_ABOVE = 1e12, 5
_SAMPLE_KM = 7
_SAMPLES = 12_000_000


def _chosen_bands(layers: Layers, band: int | str | None, may_be_dated: bool) -> Layers:
    count = len(layers.values)
    if isinstance(band, str) or (band is None and (count == 1 or (may_be_dated and layers.periods))):
        return layers
    if band is None or band > count:
        raise StudyError(f"has {count} bands or time steps. Set `band` to one of them, or to sum or mean.")
    return replace(layers, values=layers.values[[band - 1]], periods=layers.periods and [layers.periods[band - 1]])


def combined(values: np.ndarray, band: int | str | None) -> np.ndarray:
    """With empty cells as 0. A layer that is wholly empty is missing data, not a layer of zeros."""
    filled = (~np.isnan(values).all(axis=(1, 2))).sum()
    return np.nansum(values, axis=0) / (max(filled, 1) if band == "mean" else 1)


def _without_slight_dips(values: np.ndarray, path: Path) -> np.ndarray:
    """Resampling leaves small fractions below 0 beside steep edges. A mark for empty cells is whole, or far below."""
    dips, rest = values[values < 0], values[values > 0]
    if not dips.size or -dips.min() > _SLIGHT_DIP * rest.max(initial=0) or not (dips % 1).any():
        return values
    if (share := -dips.sum() / rest.sum()) > _SLIGHT_TOTAL:
        raise StudyError(
            f"its {dips.size:,} negative cells cancel {share:.0%} of the rest. If resampling left them, set them to 0 first."
        )
    warn(f"{path}: {dips.size:,} cells are slightly negative, as resampling leaves them, and were read as 0.")
    return np.where(values < 0, 0, values)


def _checked(values: np.ndarray, has_nodata: bool) -> np.ndarray:
    bad = np.argwhere((values < 0) | (values > 1e36))
    cause = "a value cannot be negative or infinite"
    top = np.nanmax(values, initial=0)
    if not len(bad) and not has_nodata and (top >= _HUGE or top in _USUAL_FILLS):
        rest = values[values < top].max(initial=0)
        if top > _FAR_ABOVE * rest and (rest or top >= _HUGE):
            bad = np.argwhere(values == top)
            cause = f"no other value is above {rest:g}"
    if len(bad):
        band, row, column = bad[0]
        way_out = " If it is a true value, set `nodata: 0`." if 0 < values[band, row, column] <= 1e36 else ""
        raise StudyError(
            f"row {row + 1}, column {column + 1} is {values[band, row, column]:g}; {cause} "
            f"(cells like it: {len(bad):,}). If that marks empty cells, set `nodata` to it.{way_out}"
        )
    return values


def _crs(layers: Layers, options: RasterOptions, path: Path) -> pyproj.CRS:
    crs = stated_crs(options) or layers.crs
    if crs is not None and (crs.is_geographic or crs.is_projected):
        return crs
    if np.abs(layers.x_edges).max() > 730 or np.abs(layers.y_edges).max() > 200:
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
    height = np.diff(y)[row]
    width = np.diff(x)[column]
    binned = np.zeros(WORLD.size)
    km = crs.axis_info[0].unit_conversion_factor * (EARTH_RADIUS_KM if crs.is_geographic else 1e-3)
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform
    if not row.size:
        return Raster.on(WORLD, binned)
    split = int(np.clip(np.abs(np.diff(x)).max() * km / _SAMPLE_KM, 1, max(1, np.sqrt(_SAMPLES / row.size))))
    steps = (np.arange(split) + 0.5) / split
    centres = to_degrees(x[column] + width / 2, y[row] + height / 2)
    if not np.isfinite(centres).all():
        raise StudyError("some cells with values lie off the globe in its coordinate system. Check `crs`.")
    if is_density and crs.is_geographic:
        amounts = amounts * np.abs(cell_areas_km2(y, x))[row, column]
    elif is_density:
        amounts = amounts * np.abs(height * width) * km**2 / pyproj.Proj(crs).get_factors(*centres).areal_scale
    for step in steps:
        xs, ys = np.broadcast_arrays(x[column] + width * steps[:, None], y[row] + height * step)
        pieces = np.array(to_degrees(xs.copy(), ys.copy()))
        lon, lat = np.where(np.isfinite(pieces), pieces, np.array(centres)[:, None]).reshape(2, -1)
        binned += np.bincount(WORLD.cell_of(lat, lon), np.tile(amounts, split) / split**2, WORLD.size)
    return Raster.on(WORLD, binned)


def _is_density(units: str, options: RasterOptions, path: Path) -> bool:
    if options.values or not _PER_AREA.search(units):
        return options.values == "density"
    if not _PER_KM2.search(units):
        raise StudyError(f"its units are '{units}'. Convert it to values per km2, or set `values`.")
    warn(f"{path} has units '{units}', so it was read as a density. Set `values` to settle it.")
    return True


def checked_layers(path: Path, options: RasterOptions, may_be_dated: bool = False) -> tuple[Layers, Reading]:
    """The layers that `band` asks for, and how they were read."""
    whole = read_layers(path, options)
    if options.nodata is not None:
        whole.values[np.isclose(whole.values, options.nodata, rtol=1e-5, atol=0) & (whole.values != 0)] = np.nan
    layers, count = _chosen_bands(whole, options.band, may_be_dated), len(whole.values)
    values = _checked(_without_slight_dips(layers.values, path), options.nodata is not None)
    if len(values) > 1 and (empty := np.flatnonzero(np.isnan(values).all(axis=(1, 2)))).size:
        warn(
            f"{path}: of its {count} layers, these are wholly empty and are left out: {', '.join(map(str, empty + 1))}."
        )
    taken = "dated" if may_be_dated and len(values) > 1 and layers.periods else f"band {options.band or 1}"
    parts = [str(layers.how["read"]), f"layers: {count}, {taken}", layers.units and f"units: {layers.units}"]
    return replace(layers, values=values), layers.how | {"read": "; ".join(filter(None, parts))}


def to_amounts(values: np.ndarray, layers: Layers, options: RasterOptions, path: Path) -> Raster:
    crs, is_density = _crs(layers, options, path), _is_density(layers.units, options, path)
    if crs.is_geographic and not crs.is_derived and not getattr(crs.prime_meridian, "longitude", 0):
        return _geographic(values, layers.y_edges, layers.x_edges, is_density)
    return _projected(values, layers, crs, is_density)


def read_map(path: Path, options: RasterOptions) -> Raster:
    """A map of birds."""
    with located(path):
        layers, how = checked_layers(path, options)
        values = combined(layers.values, options.band)
        if options.values == "cumulative":
            values = from_contours(values)
        elif not options.values and looks_cumulative(values):
            raise StudyError(
                "its values are lowest at the core and highest at the rim, like the cumulative contours that ctmm and "
                "getvolumeUD write. If so, set `values: cumulative`. If more means more birds, set `values: amount`."
            )
        raster = to_amounts(values, layers, options, path)
    note("bird map", how, int(np.count_nonzero(values)), "cells with birds")
    return raster
