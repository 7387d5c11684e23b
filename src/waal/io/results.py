"""Result files: tables, grids, and the prepared inputs that later steps read back."""

import errno
import json
import re
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from scipy import sparse

from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.spatial.grid import SPACE, Grid

# A spreadsheet would run text that starts with one of these as a formula. A leading quote disarms it.
_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_DISARMED = re.compile(r"^'(?='*[=+\-@\t\r])")
_NAMES = ("source", "fishery", "fleet", "region", "age_class", "stage", "scenario", "measure", "map", "name")


def _disarmed(value: object) -> object:
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def write_table(path: Path, table: pd.DataFrame) -> None:
    texts = {name: table[name].map(_disarmed) for name in table.select_dtypes(exclude=["number", "bool"])}
    table.assign(**texts).rename(columns=_disarmed).to_csv(path, index=False, lineterminator="\n")


def read_result(path: Path) -> pd.DataFrame:
    """A result table, exactly as it was before it was written."""
    table = pd.read_csv(path, dtype=dict.fromkeys(_NAMES, "str"), keep_default_na=False, na_values=[""])
    return table.assign(
        **{name: table[name].str.replace(_DISARMED, "", regex=True) for name in table.select_dtypes("str")}
    )


def write_netcdf(path: Path, data: xr.Dataset, attrs: dict[str, str]) -> None:
    data = data.copy().assign_attrs(Conventions="CF-1.8", **attrs)
    data["lat"] = data.lat.assign_attrs(standard_name="latitude", units="degrees_north", axis="Y")
    data["lon"] = data.lon.assign_attrs(standard_name="longitude", units="degrees_east", axis="X")
    maps = [name for name in data.data_vars if "lat" in data[name].dims]
    for name in maps:
        data[name] = data[name].transpose(..., *SPACE).assign_attrs(grid_mapping="crs")
    wgs84 = {"semi_major_axis": 6378137.0, "inverse_flattening": 298.257223563}
    data["crs"] = xr.DataArray(np.int32(0), attrs={"grid_mapping_name": "latitude_longitude", **wgs84})
    encoding = {name: {"zlib": True, "complevel": 1} for name in maps} | dict.fromkeys(SPACE, {"_FillValue": None})
    try:
        data.to_netcdf(path, engine="netcdf4", encoding=encoding)
    except RuntimeError as error:
        raise OSError(errno.EIO, f"{error}; the disk may be full", str(path)) from error


def write_geotiff(path: Path, maps: xr.DataArray, attrs: dict[str, str]) -> None:
    """One band for each map, named after it."""
    import rasterio  # Slow to import, and steps without maps do not need it.

    grid, layers = Grid.of(maps), [dim for dim in maps.dims if dim not in SPACE]
    bands = maps.transpose(*layers, *SPACE).to_numpy().reshape(-1, *grid.shape)[:, ::-1]
    names = [" / ".join(map(str, key)) for key in product(*(maps[dim].to_numpy() for dim in layers))]
    corner = rasterio.Affine(grid.resolution, 0, -180, 0, -grid.resolution, grid.north)
    shape = {"count": len(bands), "height": grid.shape[0], "width": grid.shape[1], "dtype": "float64"}
    # GDAL does not raise on a full disk, so the file is made in memory and written by Python.
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", crs="EPSG:4326", transform=corner, compress="deflate", zlevel=1, **shape) as file:
            file.write(bands)
            file.descriptions = [name or str(maps.name) for name in names]
            file.units = [maps.attrs.get("units", "")] * len(bands)
            file.update_tags(**attrs)
        path.write_bytes(memory.read())


def write_geojson(path: Path, shape: shapely.Geometry, attrs: dict[str, str]) -> None:
    polygons = shapely.get_parts(shapely.orient_polygons(shape))
    features = [{"type": "Feature", "properties": attrs, "geometry": polygon.__geo_interface__} for polygon in polygons]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def birds_dataset(birds: Birds) -> xr.Dataset:
    arrays = {name: value for name, value in vars(birds).items() if isinstance(value, xr.DataArray)}
    for name in ("population_maps", "class_maps"):
        arrays[name] = arrays[name].assign_attrs(units="1", long_name="share of the map's birds in the cell")
    return xr.Dataset(arrays, attrs={name: value for name, value in vars(birds).items() if name not in arrays})


def read_birds_dataset(path: Path) -> Birds:
    data = xr.load_dataset(path, engine="netcdf4")
    values: dict[str, Any] = {
        name: data[name].drop_attrs() if name in data else data.attrs[name] for name in Birds.__dataclass_fields__
    }
    return Birds(**values)


def write_effort(table_path: Path, footprints_path: Path, effort: Effort, attrs: dict[str, str]) -> None:
    table = effort.table.copy(deep=False)
    table.attrs = attrs
    table.to_parquet(table_path, index=False)
    sparse.save_npz(footprints_path, effort.footprints, compressed=False)


def read_prepared_effort(table_path: Path, footprints_path: Path, grid: Grid) -> Effort:
    return Effort(pd.read_parquet(table_path), sparse.csr_array(sparse.load_npz(footprints_path)), grid)
