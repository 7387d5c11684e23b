"""The distinct places in a source's rows, and their footprints on the grid."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from waal.config.base import Box
from waal.config.effort import EffortSource
from waal.errors import StudyError
from waal.frames import blocks
from waal.io.effort.rows import Rows
from waal.io.land import sea
from waal.io.polygons import read_polygons
from waal.io.tables.headings import plain
from waal.spatial.grid import WORLD, Grid
from waal.spatial.regrid import Raster, box_shares, regrid
from waal.spatial.shapes import cover, cover_window, share_inside

NO_POSITION, UNKNOWN_AREA = -1, -2


@dataclass(frozen=True)
class Places:
    """`of_row` is each row's place, NO_POSITION or UNKNOWN_AREA.

    A place's footprint is the share of its hooks in each grid cell, once its `excluded` share is gone.
    """

    of_row: np.ndarray
    footprints: sparse.csr_array
    excluded: np.ndarray


def _outside(boxes: np.ndarray, box: Box, grid: Grid) -> sparse.csr_array:
    """Footprints of the parts of boxes that are outside `box`: the whole, less the part inside."""
    south, west, height, width = boxes.T
    low = np.maximum(south, box.south)
    high = np.minimum(south + height, box.north)
    footprints = box_shares(boxes, grid)
    start = (west - box.west) % 360
    for turn in (0, 360):
        left = np.maximum(start - turn, 0)
        right = np.minimum(start - turn + width, box.width)
        cut = np.flatnonzero((high > low) & (right > left))
        parts = np.column_stack([low, box.west + left, high - low, right - left])[cut]
        area = np.diff(np.sin(np.radians([low, high, south, south + height])), axis=0)[::2, cut]
        shares = area[0] / area[1] * parts[:, 3] / width[cut]
        part_of_box = sparse.csr_array((shares, (cut, np.arange(len(cut)))), (len(boxes), len(cut)))
        footprints -= part_of_box @ box_shares(parts, grid)
    footprints.data[footprints.data < 1e-12] = 0
    footprints.eliminate_zeros()
    return footprints


def _of_boxes(rows: Rows, exclude: Box | None, grid: Grid) -> Places:
    sides = pd.DataFrame({name: getattr(rows, name) for name in ("south", "west", "height", "width")}, copy=False)
    groups = sides.groupby(list(sides), sort=False)
    boxes = groups.size().index.to_frame().to_numpy(float)
    of_row = groups.ngroup().fillna(NO_POSITION).to_numpy(np.int32)
    if exclude is None:
        return Places(of_row, box_shares(boxes, grid), np.zeros(len(boxes)))
    return Places(of_row, _outside(boxes, exclude, grid), share_inside(boxes, exclude))


def _of_points(rows: Rows, exclude: Box | None, grid: Grid) -> Places:
    """Places are the grid's own cells, then one for points off the grid and one for excluded points."""
    lat, lon = np.asarray(rows.south), np.asarray(rows.west)
    with np.errstate(invalid="ignore"):
        of_row = np.concatenate([grid.cell_of(lat[block], lon[block]) for block in blocks(len(lat))])
    of_row[of_row < 0] = grid.size
    if exclude:
        is_inside = (lat >= exclude.south) & (lat < exclude.north) & ((lon - exclude.west) % 360 < exclude.width)
        of_row[is_inside] = grid.size + 1
    of_row[np.isnan(lat) | np.isnan(lon)] = NO_POSITION
    return Places(
        of_row, sparse.eye_array(grid.size + 2, grid.size, format="csr"), np.arange(grid.size + 2) > grid.size
    )


def _of_areas(areas: pd.Categorical, source: EffortSource, grid: Grid) -> Places:
    """Each polygon's hooks are spread evenly over its sea."""
    assert source.areas
    polygons = {plain(name): shape for name, shape in read_polygons(source.areas).items()}
    known = [name for name in dict.fromkeys(map(plain, areas.categories)) if name and name in polygons]
    if not known:
        raise StudyError(f"{source.path}: none of its areas is in {source.areas.path}; check `field` under `areas`.")
    kept = 1 - cover(WORLD, source.exclude) if source.exclude else np.broadcast_to(1, WORLD.shape)
    footprints, excluded = [], []
    for name in known:
        window, covered = cover_window(WORLD, polygons[name])
        amounts = covered * sea()[window] * WORLD.areas_km2[window]
        if not amounts.any():
            raise StudyError(f"{source.areas.path}: the area {name} holds no sea, or is under 0.05 degrees across.")
        shares = amounts / amounts.sum() * kept[window]
        rows, columns = window
        raster = Raster(
            shares, WORLD.lat_edges[rows.start : rows.stop + 1], WORLD.lon_edges[columns.start : columns.stop + 1]
        )
        footprints.append(sparse.csr_array(regrid(raster, grid).reshape(1, -1)))
        excluded.append(1 - shares.sum())
    codes = [
        known.index(plain(name)) if plain(name) in known else UNKNOWN_AREA if name else NO_POSITION
        for name in areas.categories
    ]
    return Places(np.array(codes)[areas.codes], sparse.vstack(footprints, format="csr"), np.round(excluded, 12))


def find_places(rows: Rows, source: EffortSource, grid: Grid) -> Places:
    if rows.area is not None:
        return _of_areas(rows.area, source, grid)
    locate = _of_points if np.isscalar(rows.height) and rows.height == 0 else _of_boxes
    return locate(rows, source.exclude, grid)
