"""Polygons from a shapefile, GeoJSON or GeoPackage, in longitude and latitude."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from waal.config.base import Box
from waal.config.effort import PolygonFile
from waal.config.maps import PolygonMap
from waal.config.regions import Area
from waal.errors import StudyError, suggestion, warn
from waal.spatial.shapes import wrapped


def _unwrapped(polygon: shapely.Polygon) -> shapely.Polygon:
    """A polygon whose outline jumps from 179E to 179W, redrawn to go the short way."""

    def short_way(ring: shapely.LinearRing) -> np.ndarray:
        points = np.array(ring.coords)[:, :2]
        points[:, 0] = np.unwrap(points[:, 0], period=360)
        if abs(points[0, 0] - points[-1, 0]) > 180:
            pole = np.copysign(90, points[:, 1].mean())
            return np.vstack([points, [[points[-1, 0], pole], [points[0, 0], pole]]])
        return points

    shape = wrapped(shapely.Polygon(short_way(polygon.exterior)).buffer(0))
    for hole in polygon.interiors:
        shape -= wrapped(shapely.Polygon(short_way(hole)).buffer(0))
    return shape


def _in_degrees(shape: shapely.Geometry, was_projected: bool, place: str) -> shapely.Geometry:
    parts = []
    for part in shapely.get_parts(shape):
        lon = np.array(part.exterior.coords)[:, 0]
        jumps = (np.abs(np.diff(lon)) > 180) & (np.abs(lon[1:]) < 180) & (np.abs(lon[:-1]) < 180)
        if jumps.any() and not was_projected:
            warn(f"{place}: a polygon has a side over 180 degrees long; it was drawn the short way round the globe.")
        parts.append(_unwrapped(part) if was_projected or jumps.any() else wrapped(part.buffer(0)))
    return shapely.union_all(parts)


def _features(file: PolygonFile, *fields: str | None) -> pd.DataFrame:
    """The selected features, with their shapes in degrees and their value of `field` as the index."""
    import geopandas  # Slow to import, and most steps read no polygons.

    try:
        frame = geopandas.read_file(file.path)
    except (RuntimeError, ValueError, OSError) as error:
        raise StudyError(f"{file.path}: not polygons ({error}). A shapefile needs its .shx and .dbf too.") from error
    if "geometry" not in frame or frame.empty or not frame.geom_type.isin(["Polygon", "MultiPolygon"]).all():
        raise StudyError(f"{file.path}: every feature must be a polygon, and there must be at least one.")
    for field in (field for field in (file.field, *fields) if field and field not in frame):
        raise StudyError(f"{file.path}: no field '{field}'. {suggestion(field, frame.columns.drop('geometry'))}")
    was_projected = frame.crs is not None and not frame.crs.is_geographic
    if was_projected:
        frame = frame.set_geometry(frame.segmentize(np.ptp(frame.total_bounds[::2]) / 500)).to_crs(4326)
    if np.abs(frame.total_bounds[1::2]).max() > 90.001:
        raise StudyError(f"{file.path}: latitudes go beyond 90. Save the file with its coordinate system (.prj).")
    names = frame[file.field].astype(str).str.strip() if file.field else np.full(len(frame), "")
    for name in set(file.select or ()) - set(names):
        raise StudyError(f"{file.path}: no polygon has {file.field} '{name}'. {suggestion(name, names)}")
    table = pd.DataFrame(frame).set_axis(list(names)).loc[list(dict.fromkeys(file.select or ())) or slice(None)]
    return table.assign(geometry=[_in_degrees(shape, was_projected, str(file.path)) for shape in table.geometry])


def read_polygons(file: PolygonFile) -> dict[str, shapely.Geometry]:
    """The file's polygons, merged by their value of `field`; all under one empty name if there is none."""
    return {name: shapely.union_all(shapes.to_numpy()) for name, shapes in _features(file).geometry.groupby(level=0)}


def read_range(spec: PolygonMap) -> list[tuple[shapely.Geometry, float]]:
    """A range map's shapes, each with its birds per km2. Without a `density` field it is one shape, at 1."""
    file = PolygonFile(path=spec.polygons, **spec.model_dump(include=set(PolygonFile.model_fields)))
    features = _features(file, spec.density)
    if not spec.density:
        return [(shapely.union_all(features.geometry.to_numpy()), 1)]
    densities = pd.to_numeric(features[spec.density], errors="coerce").to_numpy(float)
    for at in np.flatnonzero(~(np.isfinite(densities) & (densities >= 0))):
        value = features[spec.density].iloc[at]
        raise StudyError(
            f"{file.path}, polygon {at + 1}: {spec.density} is {'blank' if pd.isna(value) else value}; a density is a "
            "number, 0 or more."
        )
    return list(zip(features.geometry, densities, strict=True))


def shape_of(area: Area, polygons: Mapping[str, PolygonFile]) -> Box | shapely.Geometry:
    """An area's box, or all the polygons of the file that it names as one shape."""
    return shapely.union_all(list(read_polygons(polygons[area.polygon]).values())) if area.polygon else area.box
