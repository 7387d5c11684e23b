"""The one reader of rasters: GeoTIFF, NetCDF and whatever else GDAL opens, as amounts per cell."""

from waal.io.rasters.amounts import read_raster

__all__ = ["read_raster"]
