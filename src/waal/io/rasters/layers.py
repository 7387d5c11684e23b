"""The values and cell edges of a raster file, in its own coordinates."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import xarray as xr

from waal import ceilings
from waal.config.base import RasterOptions
from waal.errors import StudyError, suggestion

_AXES = {
    "Y": ({"lat", "lats", "latitude", "y", "northing", "nav_lat", "ylat"}, ("degrees_n", "degree_n"), "projection_y"),
    "X": (
        {"lon", "lons", "long", "longitude", "x", "easting", "nav_lon", "xlon"},
        ("degrees_e", "degree_e"),
        "projection_x",
    ),
}


@dataclass(frozen=True)
class Layers:
    """Values shaped (band, y, x), with NaN for empty cells and any scale and offset applied."""

    values: np.ndarray
    y_edges: np.ndarray
    x_edges: np.ndarray
    crs: pyproj.CRS | None
    units: str


def _check_size(cells: int) -> None:
    if cells > ceilings.RASTER_CELLS:
        raise StudyError(f"has {cells:,} cells, over the limit of {ceilings.RASTER_CELLS:,}.")


def _from_gdal(path: Path) -> Layers:
    with warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning):
        file = rasterio.open(path)
    with file:
        _check_size(file.count * file.height * file.width)
        corner = file.transform
        if corner.is_identity and not file.crs:
            raise StudyError("has no positions for its cells. Export it as a GeoTIFF with its extent.")
        if corner.b or corner.d:
            raise StudyError("is rotated. Export it with its rows running east to west.")
        values = file.read(masked=True).astype(float).filled(np.nan)
        return Layers(
            values * np.reshape(file.scales, (-1, 1, 1)) + np.reshape(file.offsets, (-1, 1, 1)),
            corner.f + corner.e * np.arange(file.height + 1),
            corner.c + corner.a * np.arange(file.width + 1),
            pyproj.CRS(file.crs.to_wkt()) if file.crs else None,
            file.units[0] or file.tags(1).get("units") or file.tags().get("units", ""),
        )


def _axis(data: xr.Dataset, axis: str) -> str:
    """The coordinate along an axis, by its CF attributes or else by its name."""
    names, units, projected = _AXES[axis]
    lines = {str(name): value.attrs for name, value in data.variables.items() if value.ndim == 1}
    by_attributes = [
        name
        for name, attrs in lines.items()
        if str(attrs.get("units", "")).lower().startswith(units)
        or attrs.get("axis") == axis
        or attrs.get("standard_name") in (*names, f"{projected}_coordinate")
    ]
    found = by_attributes or [name for name in lines if name.lower() in names]
    if not found:
        raise StudyError(
            f"cannot tell which of its axes ({', '.join(map(str, data.dims))}) are latitude and longitude."
        )
    return found[0]


def _edges(centres: xr.DataArray, data: xr.Dataset, period: float | None) -> np.ndarray:
    if (bounds := centres.attrs.get("bounds")) in data.variables:
        pairs = np.sort(data[bounds].to_numpy().astype(float))
        if np.allclose(pairs[1:, 0], pairs[:-1, 1]):
            return np.append(pairs[:, 0], pairs[-1, 1])
    points = centres.to_numpy().astype(float)
    points = np.unwrap(points, period=period) if period else points
    steps = np.diff(points)
    if not steps.size or not ((steps > 0).all() or (steps < 0).all()):
        raise StudyError(f"the axis {centres.name} must have two or more values, in order.")
    if np.abs(steps).max() > 20 * np.median(np.abs(steps)):
        raise StudyError(f"the axis {centres.name} has a gap in it. Put its values in order along the map.")
    return np.concatenate([[points[0] - steps[0] / 2], points[:-1] + steps / 2, [points[-1] + steps[-1] / 2]])


def _netcdf_crs(data: xr.Dataset, variable: xr.DataArray) -> pyproj.CRS | None:
    name = variable.attrs.get("grid_mapping", "crs")
    if name not in data.variables:
        return None
    attrs = data[name].attrs
    text = next((attrs[key] for key in ("crs_wkt", "spatial_ref", "proj4") if key in attrs), None)
    return pyproj.CRS(text) if text else pyproj.CRS.from_cf(attrs) if "grid_mapping_name" in attrs else None


def _from_netcdf(path: Path, options: RasterOptions) -> Layers:
    with xr.open_dataset(path, decode_times=False, decode_timedelta=False) as data:
        y, x = data[_axis(data, "Y")], data[_axis(data, "X")]
        maps = [str(name) for name, value in data.data_vars.items() if {*y.dims, *x.dims} <= set(value.dims)]
        if y.dims == x.dims or not maps:
            raise StudyError("holds no variable on a grid of latitude and longitude.")
        if options.variable not in maps and (options.variable or len(maps) > 1):
            raise StudyError(f"set `variable` to the one to read. {suggestion(options.variable or '', maps)}")
        variable = data[options.variable or maps[0]].transpose(..., *y.dims, *x.dims)
        _check_size(variable.size)
        values = variable.to_numpy().astype(float).reshape(-1, y.size, x.size)
        crs = _netcdf_crs(data, variable)
        in_degrees = float(np.abs(x).max()) <= 360 and (crs is None or crs.is_geographic)
        metres = 1000 if x.attrs.get("units") == "km" else 1
        edges = _edges(y, data, None) * metres, _edges(x, data, 360 if in_degrees else None) * metres
        return Layers(values, *edges, crs, str(variable.attrs.get("units", "")))


def read_layers(path: Path, options: RasterOptions) -> Layers:
    try:
        with path.open("rb") as file:
            is_netcdf = file.read(4).startswith((b"CDF", b"\x89HDF"))
        return _from_netcdf(path, options) if is_netcdf else _from_gdal(path)
    except (OSError, RuntimeError) as error:
        raise StudyError(f"cannot be read as a GeoTIFF or NetCDF raster ({error}).") from error
