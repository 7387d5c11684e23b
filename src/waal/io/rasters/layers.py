"""The values and cell edges of a raster file, in its own coordinates. rioxarray finds a NetCDF's axes."""

import json
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyproj
import rasterio
import xarray as xr
from rasterio.errors import NotGeoreferencedWarning

from waal.config import ceilings
from waal.config.base import RasterOptions
from waal.errors import StudyError, attempt, suggestion, warn
from waal.io import netcdf
from waal.io.rasters.axes import cells_along, unit_size
from waal.io.rasters.cell_table import read_cell_table
from waal.io.rasters.dates import Period, layer_names, periods_of, time_names
from waal.io.readings import Reading, described
from waal.io.tables.headings import NoHeading

# rioxarray knows an axis by CF's `axis` or `standard_name`. These are the units and names that files use instead.
_AXES = {
    "Y": (
        ("degrees_n", "degree_n", "degreen", "degreesn"),
        {"lat", "lats", "latitude", "y", "northing", "nav_lat", "ylat"},
    ),
    "X": (
        ("degrees_e", "degree_e", "degreee", "degreese"),
        {"lon", "lons", "long", "longitude", "x", "easting", "nav_lon", "xlon"},
    ),
}
_GDALS_OWN = (".tif", ".tiff", ".gtiff", ".asc", ".grd", ".vrt", ".img", ".bil", ".png", ".jpg", ".sdat", ".rst")
_MISSING_MARKS = {"_FillValue", "missing_value", "valid_min", "valid_max", "valid_range"}


@dataclass(frozen=True)
class Layers:
    """Values shaped (band, y, x), with NaN for empty cells and any scale and offset applied."""

    values: np.ndarray
    y_edges: np.ndarray
    x_edges: np.ndarray
    crs: pyproj.CRS | None
    units: str
    periods: list[Period] | None = None
    how: Reading = field(default_factory=dict)


def _band_periods(raster: rasterio.DatasetReader, path: Path) -> list[Period] | None:
    """From the dates that terra gives each band or keeps beside the file, those that GDAL copies from a NetCDF, or names."""
    tags, own = [raster.tags(band) for band in raster.indexes], raster.tags()
    times = [float(each.get("NETCDF_DIM_time", "nan")) for each in tags]
    candidates = [
        [each.get("DATE_TIME", "") for each in tags],
        time_names(times, own.get("time#units", ""), own.get("time#calendar", "standard")),
        [name or "" for name in raster.descriptions],
    ]
    with suppress(OSError, ValueError, KeyError):
        beside = json.loads(Path(f"{path}.aux.json").read_bytes())
        parts = {"years": "{0}", "yearmonths": "{0}-{1}", "months": "month {1}"}.get(
            beside.get("timestep"), "{0}-{1}-{2}"
        )
        candidates.insert(0, [parts.format(*re.findall(r"\d+", str(time)), 0, 0) for time in beside["time"]])
    return next(filter(None, (periods_of(names) for names in candidates if len(names) == raster.count)), None)


def _with_labels(values: np.ndarray, path: Path) -> np.ndarray:
    """Categories that are labelled with numbers, such as 50%, take those. Any others are no amounts."""
    labels: dict[float, str] = {}
    with suppress(OSError, ValueError, ElementTree.ParseError):
        beside = ElementTree.parse(f"{path}.aux.xml")
        labels = {code: each.text for code, each in enumerate(beside.iter("Category")) if each.text}
        if any(kind.text == "2" for kind in beside.iterfind(".//FieldDefn/Type")):  # A field of text.
            labels |= {float(row[0].text or ""): row[-1].text or "" for row in beside.iter("Row")}
    if not labels:
        return values
    numbers = {code: re.fullmatch(r"\D*?(\d+\.?\d*) ?%?\D*", label) for code, label in labels.items()}
    taken = "their labels" if all(numbers.values()) else "their codes, as if those were amounts"
    warn(f"{path}: its cells are categories ({', '.join(list(labels.values())[:4])}), and were read as {taken}.")
    if not all(numbers.values()):
        return values
    return np.select(
        [values == code for code in numbers], [float(each[1]) for each in numbers.values() if each], np.nan
    )


def _check_size(cells: int) -> None:
    if cells > ceilings.RASTER_CELLS:
        raise StudyError(f"has {cells:,} cells, over the limit of {ceilings.RASTER_CELLS:,}.")


def _bands(raster: rasterio.DatasetReader, path: Path, options: RasterOptions) -> np.ndarray:
    """With NaN for empty cells. An alpha band only says which those are."""
    # GDAL takes the last of any four bands of bytes for alpha.
    is_alpha = raster.count > 1 and raster.colorinterp[-1] == rasterio.enums.ColorInterp.alpha
    is_a_fourth_map = is_alpha and raster.count == 4 and set(np.unique(raster.read(4))) not in ({0, 255}, {255})
    values = np.ma.filled(raster.read(masked=not is_a_fourth_map or raster.nodata is not None).astype(float), np.nan)
    is_picture = raster.colorinterp[0] == rasterio.enums.ColorInterp.red and not is_a_fourth_map
    if is_picture and not any(raster.descriptions) and not options.values:
        warn(
            f"{path}: its bands are marked as a picture's colours. If so, export the raw data; if not, set `values: amount`."
        )
    tags = raster.tags(1)
    for mark in (tags[key] for key in ("_FillValue", "missing_value") if key in tags):
        with suppress(ValueError):
            values[np.isclose(values, float(mark), rtol=1e-6, atol=0)] = np.nan
    if raster.driver == "RRASTER" and re.search(rb"datatype *= *LOG1S", path.with_suffix(".grd").read_bytes()):
        values[values > 1] = np.nan  # GDAL reads the NA of R's logical type as 128.
    values = values * np.reshape(raster.scales, (-1, 1, 1)) + np.reshape(raster.offsets, (-1, 1, 1))
    if is_alpha and raster.count != 4:
        return np.where(values[-1] == 0, np.nan, values[:-1])
    return values if options.values in ("amount", "density") else _with_labels(values, path)


def _from_gdal(path: Path, options: RasterOptions) -> Layers:
    with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning), rasterio.open(path) as raster:
        if not raster.count:
            raise StudyError("holds several rasters. Export the one that you want as a GeoTIFF.")
        _check_size(raster.count * raster.height * raster.width)
        corner, crs = raster.transform, raster.crs
        if corner.is_identity and not crs:
            raise StudyError("has no positions for its cells. Export it as a GeoTIFF with its extent.")
        if corner.b or corner.d:
            raise StudyError("is rotated. Export it with its rows running east to west.")
        tags = {key.lower(): value for key, value in (raster.tags() | raster.tags(1)).items()}
        return Layers(
            _bands(raster, path, options),
            corner.f + corner.e * np.arange(raster.height + 1),
            corner.c + corner.a * np.arange(raster.width + 1),
            pyproj.CRS(crs.to_wkt()) if crs else None,
            raster.units[0] or tags.get("units") or tags.get("unit") or "",
            _band_periods(raster, path),
            described(path, {}),
        )


def _placed(data: xr.Dataset, values: np.ndarray, y: str, x: str, crs: pyproj.CRS | None, path: Path) -> tuple:
    """Values whose last axes are y and x, in cells between rising edges; and those edges."""
    y_edges, rows = cells_along(data, y, crs, False, path)
    x_edges, columns = cells_along(data, x, crs, True, path)
    values = values.reshape(-1, len(rows), len(columns))
    _check_size(len(values) * len(y_edges) * len(x_edges))
    placed = np.full((len(values), len(y_edges) - 1, len(x_edges) - 1), np.nan)
    placed[:, rows[:, None], columns] = values
    return placed, y_edges, x_edges


def _from_cell_table(cells: xr.DataArray, path: Path, options: RasterOptions) -> Layers:
    placed = _placed(cells.to_dataset(name=""), cells.to_numpy(), "lat", "lon", stated_crs(options), path)
    return Layers(*placed, crs=None, units="", how=cells.attrs)  # type: ignore[misc]


def _axis_names(data: xr.Dataset, axis: xr.DataArray) -> list[str]:
    """A time is taken at the middle of its bounds, since some programs stamp a period with its end."""
    times = data[axis.attrs["bounds"]].mean(axis=1) if axis.attrs.get("bounds") in data.variables else axis
    units = str(axis.attrs.get("units") or axis.name)
    units = "month" if "month" in str(axis.name).lower() and "since" not in units else units
    return time_names(times.to_numpy().tolist(), units, axis.attrs.get("calendar", "standard"))


def _with_axes(data: xr.Dataset) -> tuple[xr.Dataset, str, str]:
    """The data with y and x as dimensions, and their names."""
    from rioxarray.exceptions import MissingSpatialDimensionError  # Slow to import. It also gives xarray its `rio`.

    lines = {str(name): value for name, value in data.variables.items() if value.ndim == 1}
    for axis, (units, names) in _AXES.items():
        marked = [name for name, line in lines.items() if line.attrs.get("axis") == axis]
        marked += [name for name, line in lines.items() if line.attrs.get("standard_name") in names]
        marked += [name for name, line in lines.items() if str(line.attrs.get("units")).lower().startswith(units)]
        if marked := marked or [name for name in lines if name.lower() in names]:
            name = marked[0]
            data = data.swap_dims({data[name].dims[0]: name})
            data[name].attrs["axis"] = axis
    try:
        y, x = data.rio.y_dim, data.rio.x_dim
    except MissingSpatialDimensionError:
        y = x = None
    if y not in data.coords or x not in data.coords:
        raise StudyError(
            f"cannot tell which of its axes ({', '.join(map(str, data.dims))}) are latitude and longitude. It needs "
            "one list of values for each."
        )
    return data, str(y), str(x)


def _netcdf_crs(data: xr.Dataset, variable: xr.DataArray, x: xr.DataArray) -> pyproj.CRS | None:
    stated = variable.attrs.get("grid_mapping", "")
    name = stated.partition(":")[0].strip() or next((name for name in ("crs", "spatial_ref") if name in data), "")
    attrs = dict(data[name].attrs) if name in data.variables else {}
    if not attrs.keys() & {"crs_wkt", "spatial_ref"} and (text := attrs.get("proj4")):
        attrs = {"crs_wkt": pyproj.CRS(text).to_wkt()}  # As R writes it.
    for key in {"false_easting", "false_northing"} & attrs.keys():
        attrs[key] = attrs[key] * (unit_size(x, in_degrees=False) or 1)  # CF gives these in the axes' units.
    crs = xr.DataArray(0, {"spatial_ref": xr.DataArray(0, attrs=attrs)}).rio.crs
    return pyproj.CRS(crs.to_wkt(version="WKT2_2019")) if crs else None


def _unpacked(path: Path, name: str) -> np.ndarray:
    """netCDF4 honours all of CF's marks of a missing value; xarray only two of them."""
    with netcdf.opened(path) as file:
        variable = file[name]
        # Bytes have no default fill value, so 255 is a number like any other.
        variable.set_auto_mask(variable.dtype.itemsize > 1 or bool(_MISSING_MARKS & set(variable.ncattrs())))
        return np.ma.filled(variable[:].astype(float), np.nan)


def _from_netcdf(path: Path, options: RasterOptions) -> Layers:
    with netcdf.opened(path) as file:
        data, y, x = _with_axes(netcdf.as_xarray(file, decode_times=False, decode_timedelta=False))
        maps = [str(name) for name, value in data.data_vars.items() if {y, x} <= set(value.dims)]
        if not maps:
            raise StudyError("holds no variable on a grid of latitude and longitude.")
        if options.variable not in maps and (options.variable or len(maps) > 1):
            raise StudyError(f"set `variable` to the one to read. {suggestion(options.variable or '', maps)}")
        variable = data[options.variable or maps[0]]
        _check_size(variable.size)
        crs = _netcdf_crs(data, variable, data[x])
        if not (crs or options.crs) and data[x].attrs.get("standard_name") == "grid_longitude":
            raise StudyError("is on a rotated grid, and does not say where its pole is. Set `crs`.")
        values = variable.copy(data=_unpacked(path, str(variable.name))).transpose(..., y, x).to_numpy()
        in_use = stated_crs(options) or crs
        if in_use and in_use.is_projected and "ncdf4" in str(data.attrs.get("created_by")):
            # R's packages call every projected axis `meter`, whatever its coordinate system's unit.
            for axis in (y, x):
                data[axis].attrs.pop("units", None)
        values, y_edges, x_edges = _placed(data, values, y, x, in_use, path)
        others = [data[name] for name in variable.dims if name not in (y, x) and data[name].size > 1]
        periods = periods_of(layer_names([_axis_names(data, axis) for axis in others]))
    how = described(
        path, {"values": str(variable.name), "lat": y, "lon": x}, [name for name in maps if name != variable.name]
    )
    return Layers(values, y_edges, x_edges, crs, str(variable.attrs.get("units", "")), periods, how)


def stated_crs(options: RasterOptions) -> pyproj.CRS | None:
    try:
        return pyproj.CRS(options.crs) if options.crs else None
    except pyproj.exceptions.CRSError:
        raise StudyError(f"`crs` is '{options.crs}', which is no known coordinate system.") from None


def read_layers(path: Path, options: RasterOptions) -> Layers:
    """Any file that may be a table is tried as one first, since GDAL would take its columns by position."""
    no_table = ""
    try:
        with path.open("rb") as file:
            start = file.read(4)
        if start.startswith((b"CDF", b"\x89HDF")):
            return _from_netcdf(path, options)
        if path.suffix.lower() not in _GDALS_OWN:
            cells = attempt(partial(read_cell_table, path, options))
            if not isinstance(cells.value, NoHeading):
                return _from_cell_table(cells.result(), path, options)
            no_table = " If it is a table of cells, head its positions lat and lon, or x and y."
        return _from_gdal(path, options)
    except (OSError, RuntimeError, rasterio.errors.CRSError) as error:
        raise StudyError(f"cannot be read as a GeoTIFF or NetCDF raster ({error}).{no_table}") from error
