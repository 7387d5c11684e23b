"""Polygons from a shapefile, GeoJSON or GeoPackage, in longitude and latitude."""

import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyproj
import shapely

from waal.config.base import Box
from waal.config.effort import PolygonFile
from waal.config.regions import Area
from waal.errors import StudyError, suggestion
from waal.io.readings import described, note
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


def has_value(values: pd.Series, wanted: Sequence[str], path: Path) -> np.ndarray:
    """The features with any of these values of a field. A code is the same whether it is stored as 1 or as 1.0."""

    def label(value: object) -> str:
        return re.sub(r"\.0+$", "", str(value).strip()) if pd.api.types.is_numeric_dtype(values) else str(value).strip()

    labels = values.map(label)
    for name in wanted:
        if label(name) not in set(labels):
            raise StudyError(f"{path}: no polygon has {values.name} '{name}'. {suggestion(name, labels)}")
    return labels.isin(list(map(label, wanted))).to_numpy()


def read_features(file: PolygonFile, *fields: str | None) -> pd.DataFrame:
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
    table = pd.DataFrame(frame).set_axis(list(names))
    if file.select:
        table = table[has_value(table[file.field], file.select, file.path)]
    return table.assign(geometry=[plain_shape(shape, was_projected, str(file.path)) for shape in table.geometry])


def note_features(name: str, file: PolygonFile, features: pd.DataFrame, fields: Mapping[str, str | None]) -> None:
    roles = {role: field for role, field in {"name": file.field, **fields}.items() if field}
    unread = [field for field in features if field not in ("geometry", *roles.values())]
    note(name, described(file.path, roles, unread), len(features), "polygons")


def read_polygons(file: PolygonFile) -> dict[str, shapely.Geometry]:
    """The file's polygons, merged by their value of `field`; all under one empty name if there is none."""
    note_features("polygons", file, features := read_features(file), {})
    return {name: shapely.union_all(shapes.to_numpy()) for name, shapes in features.geometry.groupby(level=0)}


def shape_of(area: Area, polygons: Mapping[str, PolygonFile]) -> Box | shapely.Geometry:
    """An area's box, or all the polygons of the file that it names as one shape."""
    return shapely.union_all(list(read_polygons(polygons[area.polygon]).values())) if area.polygon else area.box
