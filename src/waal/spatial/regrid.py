"""Moves amounts between cells by spherical area of overlap, which keeps totals exactly."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from waal.spatial.grid import Grid

_SLIVER_DEGREES = 1e-9


@dataclass(frozen=True)
class Raster:
    """Amounts per cell between rising edges, shaped (lat, lon). Longitudes may start anywhere."""

    amounts: np.ndarray
    lat_edges: np.ndarray
    lon_edges: np.ndarray

    @classmethod
    def on(cls, grid: Grid, amounts: np.ndarray) -> "Raster":
        return cls(amounts.reshape(grid.shape), grid.lat_edges, grid.lon_edges)


def runs(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For runs of these lengths laid end to end: the run that each place is in, and its position there."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def _pieces(low: np.ndarray, high: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, ...]:
    """Intervals cut at the edges: each piece's interval, bin, start and end."""
    first = np.maximum(np.searchsorted(edges, low + _SLIVER_DEGREES, "right") - 1, 0)
    stop = np.minimum(np.searchsorted(edges, high - _SLIVER_DEGREES, "left"), len(edges) - 1)
    interval, step = runs(np.maximum(stop - first, 0))
    bins = first[interval] + step
    return interval, bins, np.maximum(low[interval], edges[bins]), np.minimum(high[interval], edges[bins + 1])


def row_shares(south: np.ndarray, north: np.ndarray, edges: np.ndarray) -> sparse.csr_array:
    """The share of each band's area that lies between each pair of latitude edges."""
    band, row, low, high = _pieces(south, north, edges)
    low, high, bottom, top = (np.sin(np.radians(lat)) for lat in (low, high, south[band], north[band]))
    return sparse.csr_array(((high - low) / (top - bottom), (band, row)), shape=(len(south), len(edges) - 1))


def column_shares(west: np.ndarray, width: np.ndarray, edges: np.ndarray) -> sparse.csr_array:
    """The share of each span that lies between each pair of longitude edges, which run once round the globe."""
    start = (west - edges[0]) % 360 + edges[0]
    span, column, low, high = _pieces(start, start + width, np.concatenate([edges, edges[1:] + 360]))
    count = len(edges) - 1
    return sparse.csr_array(((high - low) / width[span], (span, column % count)), shape=(len(west), count))


def regrid(raster: Raster, grid: Grid) -> np.ndarray:
    """The raster's amounts in the grid's cells. What lies north or south of the grid stays off it."""
    rows = row_shares(raster.lat_edges[:-1], raster.lat_edges[1:], grid.lat_edges)
    columns = column_shares(raster.lon_edges[:-1], np.diff(raster.lon_edges), grid.lon_edges)
    return np.ascontiguousarray((rows.T @ raster.amounts) @ columns)


def box_shares(boxes: np.ndarray, grid: Grid) -> sparse.csr_array:
    """The share of each box in each grid cell. A box is a row of south, west, height and width."""
    south, west, height, width = boxes.T
    rows = row_shares(south, south + height, grid.lat_edges).tocoo()
    columns = column_shares(west, width, grid.lon_edges)[rows.row].tocoo()
    box, row, share = rows.row[columns.row], rows.col[columns.row], rows.data[columns.row]
    return sparse.csr_array((share * columns.data, (box, row * grid.shape[1] + columns.col)), (len(boxes), grid.size))
