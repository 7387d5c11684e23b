"""The files that change how a data file is read."""

import glob
import warnings
from contextlib import suppress
from pathlib import Path

_NOT_RASTERS = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".zip", ".gz", ".parquet", ".rds", ".shp", ".geojson", ".gpkg"}
_OF_A_SHAPEFILE = {".dbf", ".prj", ".cpg"}


def _told_by_gdal(path: Path) -> list[Path]:
    import rasterio  # Slow to import.

    # If it is no raster, or a damaged one, its reader will say so.
    with suppress(rasterio.RasterioIOError), warnings.catch_warnings(action="ignore"), rasterio.open(path) as raster:
        return [Path(name) for name in raster.files]
    return []


def sidecars(path: Path) -> list[Path]:
    """A shapefile's other parts, or a raster's: a world file, a .prj, an .aux.xml or .aux.json, or the sources of a .vrt."""
    ending = path.suffix.lower()
    if ending in _NOT_RASTERS - {".shp"} or not path.is_file():
        return []
    beside = sorted(set(path.parent.glob(f"{glob.escape(path.stem)}.*")) - {path})
    if ending == ".shp":
        return [file for file in beside if file.stem == path.stem and file.suffix.lower() in _OF_A_SHAPEFILE]
    found = [path]
    for file in found if beside or ending not in (".tif", ".tiff", ".nc") else ():
        found += [part for part in _told_by_gdal(file) if part not in found and part.is_file()]
    return [*found[1:], *(file for file in beside if file.name == f"{path.name}.aux.json")]
