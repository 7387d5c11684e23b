"""Polygons from a shapefile, GeoJSON or GeoPackage, in longitude and latitude."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyproj
import shapely

from waal.config.base import Box
from waal.config.effort import PolygonFile
from waal.config.maps import PolygonMap
from waal.config.regions import Area
from waal.errors import StudyError, suggestion
from waal.spatial.outlines import plain_shape

if TYPE_CHECKING:
    import geopandas


def coordinate_system(text: str, place: object) -> pyproj.CRS:
    try:
        return pyproj.CRS(text)
    except pyproj.exceptions.CRSError:
        raise StudyError(f"{place}: '{text[:60]}' is no known coordinate system. Set `crs`, as in EPSG:3031.") from None


def _without_prj(file: PolygonFile) -> "geopandas.GeoDataFrame":
    """A shapefile whose .prj GDAL refuses. It is read apart from that, and the .prj without its wording of the axes."""
    import geopandas

    beside = {path.suffix.lower(): path for path in file.path.parent.iterdir() if path.stem == file.path.stem}
    with tempfile.TemporaryDirectory() as folder:
        for suffix in beside.keys() & {".shp", ".shx", ".dbf", ".cpg"}:
            shutil.copyfile(beside[suffix], Path(folder, f"shape{suffix}"))
        frame = geopandas.read_file(Path(folder, "shape.shp"))
    text = file.crs or re.sub(r",\s*AXIS\[[^]]*\]", "", beside[".prj"].read_text("utf-8", "replace"))
    return frame.set_crs(coordinate_system(text, beside[".prj"]))


def _frame(file: PolygonFile) -> "geopandas.GeoDataFrame":
    import geopandas  # Slow to import, and most steps read no polygons.
    from pyogrio.errors import CRSError

    try:
        layers = geopandas.list_layers(file.path).dropna(subset="geometry_type").name.tolist()
        if file.layer not in layers and (file.layer or len(layers) > 1):
            raise StudyError(f"{file.path}: set `layer` to the one to read. {suggestion(file.layer or '', layers)}")
        return geopandas.read_file(file.path, layer=file.layer or next(iter(layers), None))
    except (RuntimeError, ValueError, OSError) as error:
        if isinstance(error, StudyError):
            raise
        if isinstance(error, CRSError) and file.path.suffix.lower() == ".shp":
            return _without_prj(file)
        raise StudyError(f"{file.path}: not polygons ({error}). A shapefile needs its .shx and .dbf too.") from error


def _features(file: PolygonFile, *fields: str | None) -> pd.DataFrame:
    """The selected features, with their shapes in degrees and their value of `field` as the index."""
    frame = _frame(file)
    if "geometry" not in frame or frame.empty or not frame.geom_type.isin(["Polygon", "MultiPolygon"]).all():
        raise StudyError(f"{file.path}: every feature must be a polygon, and there must be at least one.")
    for field in (file.field, *fields):
        if field and field not in frame:
            raise StudyError(f"{file.path}: no field '{field}'. {suggestion(field, frame.columns.drop('geometry'))}")
    if file.crs:
        frame = frame.set_crs(coordinate_system(file.crs, file.path), allow_override=True)
    was_projected = frame.crs is not None and (frame.crs.is_projected or frame.crs.is_derived)
    if was_projected:
        frame = frame.set_geometry(frame.segmentize(np.ptp(frame.total_bounds[::2]) / 500)).to_crs(4326)
    if not np.abs(frame.total_bounds[1::2]).max() <= 90.001 or np.abs(frame.total_bounds).max() > 720:
        raise StudyError(f"{file.path}: its latitudes go beyond 90. Give its coordinate system, in a .prj or as `crs`.")
    names = frame[file.field].astype(str).str.strip() if file.field else np.full(len(frame), "")
    for name in file.select or ():
        if name not in set(names):
            raise StudyError(f"{file.path}: no polygon has {file.field} '{name}'. {suggestion(name, names)}")
    table = pd.DataFrame(frame).set_axis(list(names)).loc[list(dict.fromkeys(file.select or ())) or slice(None)]
    return table.assign(geometry=[plain_shape(shape, was_projected, str(file.path)) for shape in table.geometry])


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
    is_sound = np.isfinite(densities) & (densities >= 0)
    if not is_sound.all():
        at = is_sound.argmin()
        value = features[spec.density].iloc[at]
        raise StudyError(
            f"{file.path}, polygon {at + 1}: {spec.density} is {'blank' if pd.isna(value) else value}; a density is a "
            "number, 0 or more."
        )
    return list(zip(features.geometry, densities, strict=True))


def shape_of(area: Area, polygons: Mapping[str, PolygonFile]) -> Box | shapely.Geometry:
    """An area's box, or all the polygons of the file that it names as one shape."""
    return shapely.union_all(list(read_polygons(polygons[area.polygon]).values())) if area.polygon else area.box
