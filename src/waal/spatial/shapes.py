"""Boxes and polygons on the grid, correct across 180 degrees."""

from functools import cache

import numpy as np
import shapely
from scipy import sparse
from shapely.affinity import translate

from waal.config.base import Box
from waal.spatial.grid import Grid
from waal.spatial.regrid import box_shares, column_shares, row_shares

_PIXEL_DEGREES = 0.05


def _shares_inside(
    box: Box, south: np.ndarray, west: np.ndarray, height: np.ndarray | float, width: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray]:
    """The share of each band of latitude, and of each span of longitude, that lies in a box."""
    rows = row_shares(south, south + height, np.array([box.south, box.north]))
    columns = column_shares(west, np.broadcast_to(width, west.shape), box.west + np.array([0, box.width, 360]))
    return rows.toarray()[:, 0], columns.toarray()[:, 0]


def share_inside(boxes: np.ndarray, box: Box) -> np.ndarray:
    """The share of each of `boxes` (rows of south, west, height, width) that lies in `box`."""
    rows, columns = _shares_inside(box, *boxes.T)
    return rows * columns


def cell_boxes(grid: Grid) -> np.ndarray:
    """Every cell of the grid as a row of south, west, height and width."""
    south, west = np.meshgrid(grid.lat_edges[:-1], grid.lon_edges[:-1], indexing="ij")
    return np.column_stack([south.ravel(), west.ravel(), np.full((grid.size, 2), grid.resolution)])


def wrapped(shape: shapely.Geometry) -> shapely.Geometry:
    """The shape with any part beyond 180 degrees brought round to the other side."""
    if shape.bounds[0] >= -180 and shape.bounds[2] <= 180:
        return shape
    globe = shapely.box(-180, -90, 180, 90)
    parts = shapely.get_parts([translate(shape, turn) & globe for turn in (-720, -360, 0, 360, 720)])
    return shapely.union_all(parts[shapely.area(parts) > 0])


def cover_window(grid: Grid, shape: shapely.Geometry) -> tuple[tuple[slice, slice], np.ndarray]:
    """The rows and columns around a polygon, and the share of each cell there that it covers, in pixels of 0.05 degrees."""
    from rasterio import Affine, features  # Slow to import, and only polygons need it.

    west, south, east, north = shape.bounds
    rows = np.flatnonzero((grid.lat_edges[1:] > south) & (grid.lat_edges[:-1] < north))
    columns = np.flatnonzero((grid.lon_edges[1:] > west) & (grid.lon_edges[:-1] < east))
    if not (rows.size and columns.size):
        return (slice(0), slice(0)), np.zeros((0, 0))
    split = int(np.ceil(grid.resolution / _PIXEL_DEGREES - 1e-9))
    size = grid.resolution / split
    corner = Affine(size, 0, grid.lon_edges[columns[0]], 0, size, grid.lat_edges[rows[0]])
    pixels = features.rasterize([shape], (rows.size * split, columns.size * split), transform=corner, dtype="uint8")
    inside = pixels.reshape(rows.size, split, -1).sum(1, dtype=np.min_scalar_type(split**2))
    inside = sum((inside[:, offset::split] for offset in range(1, split)), inside[:, ::split])
    return (slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)), inside / split**2


def cover(grid: Grid, area: Box | shapely.Geometry) -> np.ndarray:
    """The share of each cell that an area covers: exact for a box, in pixels of 0.05 degrees for a polygon."""
    if isinstance(area, Box):
        rows, columns = _shares_inside(area, grid.lat_edges[:-1], grid.lon_edges[:-1], grid.resolution, grid.resolution)
        return np.outer(rows.round(12), columns.round(12))
    covered = np.zeros(grid.shape)
    window, shares = cover_window(grid, area)
    covered[window] = shares
    return covered


def share_south_of(grid: Grid, latitude: float) -> np.ndarray:
    """The share of each row's area that lies south of a latitude."""
    return row_shares(grid.lat_edges[:-1], grid.lat_edges[1:], np.array([-90, latitude])).toarray()[:, 0]


@cache
def square_shares(grid: Grid) -> sparse.csr_array:
    """The share of each cell in each of the 5-degree squares that the tuna commissions report by."""
    return box_shares(cell_boxes(grid), Grid(5))
