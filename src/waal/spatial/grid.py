"""A regular grid of latitude and longitude, and geometry on the sphere."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0088
SPACE = ("lat", "lon")


def cell_areas_km2(lat_edges: np.ndarray, lon_edges: np.ndarray) -> np.ndarray:
    heights = np.diff(np.sin(np.radians(lat_edges)))
    return EARTH_RADIUS_KM**2 * np.outer(heights, np.diff(np.radians(lon_edges)))


def distance_km(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> np.ndarray:
    """Great-circle distance, by the haversine formula."""
    one = np.radians(lat)
    other = np.radians(other_lat)
    across = np.radians(np.subtract(lon, other_lon))
    haversine = np.sin((one - other) / 2) ** 2 + np.cos(one) * np.cos(other) * np.sin(across / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


@dataclass(frozen=True)
class Grid:
    """Cells of equal degrees right round the globe. Rows run south to north, and columns east from 180W.

    Args:
        resolution: The side of a cell, in degrees.
        south: The southern edge, in degrees north.
        north: The northern edge, in degrees north.

    Attributes:
        label(values, **axes): An array as maps on this grid, with any leading axes named.
        areas_km2: The area of each cell.

    Example:
        >>> Grid(resolution=5, south=-60, north=-30).shape
        (6, 72)
    """

    resolution: float = 1
    south: float = -90
    north: float = 90

    @classmethod
    def of(cls, array: xr.DataArray | xr.Dataset) -> "Grid":
        resolution = 360 / array.sizes["lon"]
        south = float(array.lat[0]) - resolution / 2
        north = float(array.lat[-1]) + resolution / 2
        return cls(resolution, round(south, 9), round(north, 9))

    @property
    def shape(self) -> tuple[int, int]:
        return round((self.north - self.south) / self.resolution), round(360 / self.resolution)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def lat_edges(self) -> np.ndarray:
        return np.linspace(self.south, self.north, self.shape[0] + 1)

    @property
    def lon_edges(self) -> np.ndarray:
        return np.linspace(-180, 180, self.shape[1] + 1)

    @property
    def lat(self) -> np.ndarray:
        return self.lat_edges[:-1] + self.resolution / 2

    @property
    def lon(self) -> np.ndarray:
        return self.lon_edges[:-1] + self.resolution / 2

    @cached_property
    def areas_km2(self) -> np.ndarray:
        return cell_areas_km2(self.lat_edges, self.lon_edges)

    def cell_of(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """The flat index of the cell that holds each point, or -1 off the grid. An edge belongs to the cell north or east."""
        rows, columns = self.shape
        row = np.floor((lat - self.south) / self.resolution + 1e-9).astype(np.int32) - (lat == 90)
        column = np.floor((lon + 180) / self.resolution + 1e-9).astype(np.int32) % columns
        return np.where((row >= 0) & (row < rows), row * columns + column, -1)

    def label(self, values: np.ndarray, **layers: list[str]) -> xr.DataArray:
        """Values as a labelled map, with any leading dimensions given by name."""
        shape = (*(len(names) for names in layers.values()), *self.shape)
        coords = {**layers, "lat": self.lat, "lon": self.lon}
        return xr.DataArray(np.reshape(values, shape), coords=coords, dims=list(coords))


# Tracks, ranges and polygons are drawn here first, so that they barely depend on a study's own grid.
WORLD = Grid(0.25)
