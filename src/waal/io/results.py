"""Result files: tables, grids, and the prepared inputs that later steps read back."""

import errno
import json
import re
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from scipy import sparse

from waal.config.bycatch import METHOD_STEPS
from waal.io import netcdf
from waal.spatial.birds import Birds, Seasons
from waal.spatial.effort import Effort
from waal.spatial.grid import SPACE, Grid

# A spreadsheet would run text that starts with one of these as a formula. A leading quote disarms it.
_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_DISARMED = re.compile(r"^'(?='*[=+\-@\t\r])")
_MAY_BE_DISARMED = re.compile(rb"'[=+\-@\t\r]")
_NAMES = (
    *("source", "fishery", "fleet", "region", "age_class", "stage", "scenario", "measure", "map", "name"),
    *("group", "citation", "alternative", "top_fishery", "measures", "sources_ended", "sources_not_begun"),
    *("lender", "model", "axis", "level"),
)
_LONG_NAMES = {
    "hooks": "longline hooks a year in the cell",
    "overlap": "hooks a year times the class's share of its birds in the cell",
    "density": "share of all the species' birds in the cell",
    "local_share": "share of the cell's birds that are from the colony",
    "regional_bpue": "birds killed per 1000 hooks",
    "regions": "position of the cell's region in the list",
    **{f"bycatch_{step}": "colony's birds killed a year in the cell" for step in METHOD_STEPS.values()},
}


def _disarmed(value: object) -> object:
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def write_table(path: Path, table: pd.DataFrame) -> None:
    texts = {name: table[name].map(_disarmed) for name in table.select_dtypes(exclude=["number", "bool"])}
    table.assign(**texts).rename(columns=_disarmed).to_csv(path, index=False, lineterminator="\n")


def read_result(path: Path) -> pd.DataFrame:
    """A result table, exactly as it was before it was written."""
    text = pd.api.types.pandas_dtype("str")  # Or pandas would look it up for each name.
    table = pd.read_csv(path, dtype=dict.fromkeys(_NAMES, text), keep_default_na=False, na_values=[""])
    if not _MAY_BE_DISARMED.search(Path(path).read_bytes()):
        return table
    rearmed = {name: table[name].str.replace(_DISARMED, "", regex=True) for name in table.select_dtypes("str")}
    return table.assign(**rearmed)


def _described(array: xr.DataArray) -> xr.DataArray:
    """With a long name, and in a type that CF-1.8 has."""
    typed = array.astype(np.int32) if array.dtype == np.int64 else array
    return typed.assign_attrs(
        {"long_name": _LONG_NAMES.get(str(array.name), str(array.name).replace("_", " "))} | array.attrs
    )


def write_netcdf(path: Path, data: xr.Dataset, attrs: dict[str, str]) -> None:
    """CF-1.8. Its history has no date, so that the same inputs give the same file."""
    about = {"title": f"waal: {path.stem.replace('_', ' ')}", "history": f"Written by waal {version('waal')}."}
    data = data.copy().assign_attrs({"Conventions": "CF-1.8", **about, **attrs})
    for name in [*data.data_vars, *data.coords]:
        data[name] = _described(data[name])
    data["lat"] = data.lat.assign_attrs(standard_name="latitude", units="degrees_north", axis="Y")
    data["lon"] = data.lon.assign_attrs(standard_name="longitude", units="degrees_east", axis="X")
    maps = [name for name in data.data_vars if "lat" in data[name].dims]
    for name in maps:
        data[name] = data[name].transpose(..., *SPACE).assign_attrs(grid_mapping="crs")
    wgs84 = {"semi_major_axis": 6378137.0, "inverse_flattening": 298.257223563}
    data["crs"] = xr.DataArray(
        np.int32(0), attrs={"long_name": "coordinate system", "grid_mapping_name": "latitude_longitude", **wgs84}
    )
    encoding: dict[Any, Any] = {name: {"zlib": True, "complevel": 1} for name in maps} | dict.fromkeys(
        SPACE, {"_FillValue": None}
    )
    # CF's coordinate variables are numbers. As characters, names are labels to CF and still coordinates to xarray.
    labels = [str(name) for name in data.coords if data[name].dtype.kind not in "if"]
    encoding |= {name: {"dtype": "S1"} for name in labels}
    try:
        netcdf.save(data, path, encoding)
    except RuntimeError as error:
        raise OSError(errno.EIO, f"{error}; the disk may be full", str(path)) from error


def read_netcdf(path: Path) -> xr.Dataset:
    with netcdf.opened(path) as file:
        return netcdf.as_xarray(file).load()


def with_cf_attributes(maps: xr.DataArray, units: str) -> xr.DataArray:
    """Units and any list of categories, as CF wants them written."""
    attrs = maps.attrs | {"units": {"birds per 1000 hooks": "1e-3"}.get(units, units)}
    if names := attrs.get("flag_meanings"):
        words = [
            re.sub(r"[^\w.+@-]", "_", name, flags=re.A) for name in (names.split() if isinstance(names, str) else names)
        ]
        attrs |= {"flag_meanings": " ".join(words), "flag_values": np.arange(1, len(words) + 1, dtype=np.int32)}
    return maps.assign_attrs(attrs)


def write_geotiff(path: Path, maps: xr.DataArray, attrs: dict[str, str]) -> None:
    """One band for each map, named after it."""
    import rasterio  # Slow to import, and steps without maps do not need it.

    grid = Grid.of(maps)
    layers = [dim for dim in maps.dims if dim not in SPACE]
    names = [" / ".join(map(str, key)) or str(maps.name) for key in product(*(maps[dim].to_numpy() for dim in layers))]
    values = maps.transpose(*layers, *SPACE).to_numpy().reshape(-1, *grid.shape)[:, ::-1].astype(float)
    units = maps.attrs.get("units", "")
    corner = rasterio.Affine(grid.resolution, 0, -180, 0, -grid.resolution, grid.north)
    layout = dict(zip(("count", "height", "width"), values.shape, strict=True), crs="EPSG:4326", transform=corner)
    # GDAL does not raise on a full disk, so the file is made in memory and written by Python.
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", dtype=values.dtype, compress="deflate", zlevel=1, **layout) as file:
            file.write(values)
            file.descriptions, file.units = names, [units] * len(names)
            file.update_tags(units=units, **attrs)
        path.write_bytes(memory.read())


def write_geojson(path: Path, shape: shapely.Geometry, attrs: dict[str, str]) -> None:
    polygons = shapely.get_parts(shapely.orient_polygons(shape))
    features = [{"type": "Feature", "properties": attrs, "geometry": polygon.__geo_interface__} for polygon in polygons]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def birds_dataset(birds: Birds) -> xr.Dataset:
    fields = {name: value for name, value in vars(birds).items() if name != "seasons"}
    arrays = {name: value for name, value in fields.items() if isinstance(value, xr.DataArray)}
    if seasons := birds.seasons:
        arrays |= {f"seasonal_{name}": getattr(seasons, name) for name in ("population_maps", "class_maps")}
        arrays["season_of_month"] = xr.DataArray(
            np.int32(seasons.of_month), {"month": np.arange(1, 13, dtype=np.int32)}
        )
    for name in arrays:
        if name.endswith("_maps"):
            arrays[name] = arrays[name].assign_attrs(units="1", long_name="share of the map's birds in the cell")
    return xr.Dataset(arrays, attrs={name: value for name, value in fields.items() if name not in arrays})


def read_birds_dataset(path: Path) -> Birds:
    data = read_netcdf(path)
    stored: dict[Any, Any] = data.attrs | {name: array.drop_attrs(deep=False) for name, array in data.data_vars.items()}
    if "season_of_month" in stored:
        maps = stored["seasonal_population_maps"], stored["seasonal_class_maps"]
        stored["seasons"] = Seasons(stored["season_of_month"].to_numpy(), *maps)
    return Birds(**{name: stored[name] for name in Birds.__dataclass_fields__ if name in stored})


def write_effort(table_path: Path, footprints_path: Path, effort: Effort, attrs: dict[str, str]) -> None:
    table = effort.table.copy(deep=False)
    table.attrs = attrs
    table.to_parquet(table_path, index=False)
    sparse.save_npz(footprints_path, effort.footprints, compressed=False)


def read_prepared_effort(table_path: Path | BinaryIO, footprints_path: Path | BinaryIO, grid: Grid) -> Effort:
    return Effort(pd.read_parquet(table_path), sparse.csr_array(sparse.load_npz(footprints_path)), grid)
