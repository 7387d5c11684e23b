"""The one reader of rasters: GeoTIFF, NetCDF and whatever else GDAL opens, as amounts per cell."""

from dataclasses import replace
from pathlib import Path

from waal.config.base import RasterOptions
from waal.io.rasters.amounts import read_map
from waal.io.rasters.hooks import read_hooks
from waal.spatial.regrid import Raster


def read_raster(path: Path, options: RasterOptions, is_yearly: bool = False) -> Raster:
    """Amounts per cell, with empty cells as 0 and the total kept. `is_yearly` asks for a mean year's hooks, not a shape."""
    if not is_yearly:
        return read_map(path, options)
    rasters, _ = read_hooks(path, options)
    first, *others = rasters.values()
    return replace(
        first, amounts=sum((each.amounts for each in others), first.amounts) / len({each.year for each in rasters})
    )
