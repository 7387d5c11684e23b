"""Polygons in longitude and latitude made plain, however they cross 180 degrees or Greenwich, or circle a pole."""

import numpy as np
import shapely

from waal.errors import warn
from waal.spatial.shapes import wrapped

_LONGEST_SIDE = 270
_AT_POLE = 90 - 1e-6


def _filled(points: np.ndarray, place: str) -> shapely.Geometry:
    """All that a ring encloses, both lobes of one that crosses itself included."""
    ring = shapely.Polygon(points if len(points) > 2 else None)
    if ring.is_valid:
        return ring
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(ring)))
    filled = shapely.union_all(parts[shapely.area(parts) > 0])
    if filled.area > 1.01 * ring.area:
        warn(f"{place}: a polygon's outline crosses itself. All that it encloses counts.")
    return filled


def _is_literal(points: np.ndarray) -> bool:
    """Whether the ring's long sides are meant, as in a box from -180 to 10 or a band round the globe.

    A ring that is cut at the edge of the map runs along that edge; one that only passes over it does not.
    """
    lon, sides = points[:-1, 0], np.abs(np.diff(points[:, 0]))
    is_long = sides > 180
    if not is_long.any():
        return True
    is_shifted = np.abs(lon).max() > 180 + 1e-6
    on_edge = np.isclose(lon % 360, 0) if is_shifted else np.isclose(np.abs(lon), 180, rtol=0, atol=1e-6)
    runs_along = (sides < 1e-6) | (np.roll(sides, 1) < 1e-6)
    is_meant = np.isclose(sides, 360) | ((sides <= _LONGEST_SIDE) & (is_shifted | on_edge | np.roll(on_edge, -1)))
    at_long_side = is_long | np.roll(is_long, 1)
    return bool(
        is_meant[is_long].all() and runs_along[on_edge & at_long_side].all() and shapely.LinearRing(points).is_simple
    )


def _short_way(points: np.ndarray) -> np.ndarray:
    """The ring with no jumps in longitude. One that goes round the globe, or touches a pole, is closed along that pole."""
    ring = points[:-1]
    at_pole = np.abs(ring[:, 1]) > _AT_POLE
    if at_pole.any() and np.ptp(ring[at_pole, 1]) < 1 and not at_pole.all():
        start = np.flatnonzero(~at_pole & np.roll(at_pole, 1))[0]
        pole = np.copysign(90, ring[at_pole, 1][0])
        path = np.roll(ring, -start, axis=0)[~np.roll(at_pole, -start)]
    else:
        pole = np.copysign(90, ring[:, 1].mean())
        path = np.roll(ring, -np.argmax(ring[:, 1] * pole), axis=0)  # From there, the way to the pole crosses no side.
        path = np.vstack([path, path[:1]])
    path[:, 0] = np.unwrap(path[:, 0], period=360)
    if np.allclose(path[0], path[-1], rtol=0, atol=1e-9):
        return path
    return np.vstack([path, [[path[-1, 0], pole], [path[0, 0], pole]]])


def _inside(ring: shapely.LinearRing, was_projected: bool, place: str) -> shapely.Geometry:
    points = shapely.get_coordinates(ring)
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if len(points) < 4:
        return shapely.Polygon()
    sides = np.abs(np.diff(points[:, 0]))
    at_pole = np.abs(points[:-1, 1]) > _AT_POLE
    if was_projected or at_pole.sum() == 1 or not _is_literal(points):
        if not was_projected and ((sides > 180) & (sides < 350)).any():
            warn(f"{place}: a polygon has a side over 180 degrees long; it was drawn the short way round the globe.")
        points = _short_way(points)
    filled = _filled(points, place)
    return filled if filled.is_empty else wrapped(filled)


def plain_shape(shape: shapely.Geometry, was_projected: bool, place: str) -> shapely.Geometry:
    """The same area as valid polygons between -180 and 180. `place` names its file in any warning."""
    parts = []
    for polygon in shapely.get_parts(shape):
        outer, *holes = (_inside(ring, was_projected, place) for ring in shapely.get_rings(polygon))
        parts.append(outer - shapely.union_all(holes) if holes else outer)
    return shapely.union_all(parts)
