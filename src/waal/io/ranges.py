"""A range map's polygons, each with its density of birds."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

from waal.config.effort import PolygonFile
from waal.config.maps import PolygonMap
from waal.errors import StudyError, warn
from waal.io.polygons import has_value, note_features, read_features
from waal.io.rasters.contours import are_contour_levels

_NAMES_A_SPECIES = re.compile(r"(sci|scientific|latin|common)_?na(me?)?|binomial|species(_?(na|co).*)?|tax(on|a)", re.I)
_ORDINARY_RANGE = {"presence": (1, 2, 3), "origin": (1, 2, 3, 6)}


def _levels(values: pd.Series) -> pd.Series:
    """The number in each, as in 95, 0.95 or `A 95% est`. NaN if there is none."""
    text = values.astype(str)
    return text.str.extract(r"([\d.]+) ?%")[0].fillna(text).pipe(pd.to_numeric, errors="coerce")


def _by_level(features: pd.DataFrame, levels: pd.Series) -> pd.Series:
    return features.geometry.groupby(levels.to_numpy()).agg(lambda shapes: shapely.union_all(shapes.to_numpy()))


def _refuse_two_readings(features: pd.DataFrame, spec: PolygonMap) -> None:
    chosen = {*spec.where, spec.field if spec.select else None, spec.contours}
    for field, values in features.drop(columns="geometry").items():
        if field in chosen or values.dropna().astype(str).str.strip().str.casefold().nunique() < 2:
            continue
        if ordinary := _ORDINARY_RANGE.get(field.lower()):
            codes = pd.to_numeric(values, errors="coerce").dropna()
            if len(odd := codes[~codes.isin(ordinary)]):
                warn(
                    f"{spec.polygons}: some polygons have {field} {odd.iloc[0]:g}, which in BirdLife's maps marks where "
                    f"birds are extinct, vagrant or doubtful. All were read as range. Choose with `where: {{{field}: "
                    f"{sorted(set(codes[codes.isin(ordinary)].astype(int)))}}}`."
                )
        if _NAMES_A_SPECIES.fullmatch(field):
            names = list(values.dropna().unique())
            raise StudyError(
                f"{spec.polygons}: its field {field} names several species: {', '.join(map(str, names[:6]))}. Choose with "
                f"`where: {{{field}: [{names[0]}]}}`, which may list more than one."
            )
        if (
            spec.contours
            or spec.density not in (None, field)
            or not are_contour_levels((levels := _levels(values)).to_numpy())
        ):
            continue
        hulls = [shape.convex_hull for shape in _by_level(features, levels)]
        if all(
            inner.area < outer.area and (inner - outer).area < 0.01 * inner.area for inner, outer in pairwise(hulls)
        ):
            raise StudyError(
                f"{spec.polygons}: its polygons lie one inside another, like contours of a home range. If so, set `contours: "
                f"{field}`. If not, list the polygons that you want, as in `where: {{{field}: [{values.iloc[0]}]}}`."
            )


def _numbers(features: pd.DataFrame, field: str, values: pd.Series, spec: PolygonMap) -> np.ndarray:
    if not (is_sound := np.isfinite(values.to_numpy(float)) & (values.to_numpy(float) >= 0)).all():
        value = features[field].iloc[is_sound.argmin()]
        raise StudyError(
            f"{spec.polygons}, polygon {is_sound.argmin() + 1}: {field} is {'blank' if pd.isna(value) else value}; a "
            f"{'contour' if spec.contours else 'density'} is a number, 0 or more."
        )
    return values.to_numpy(float)


def _area(shape: shapely.Geometry) -> float:
    """On a sphere, in units of its own."""
    return shapely.transform(
        shape.segmentize(1), lambda at: np.column_stack([at[:, 0], np.sin(np.radians(at[:, 1]))])
    ).area


def _between_contours(shapes: pd.Series) -> list[tuple[shapely.Geometry, float]]:
    """Each contour's birds, less those of the one inside it, are spread evenly between the two."""
    found, inside = [], shapely.Polygon()
    for shape, share in zip(shapes, np.diff(shapes.index, prepend=0), strict=True):
        if not (ring := shape - inside).is_empty:
            found.append((ring, share / _area(ring)))
        inside |= shape
    return found


def read_range(spec: PolygonMap) -> list[tuple[shapely.Geometry, float]]:
    """Without `density` or `contours` it is one shape, at 1."""
    file = PolygonFile(path=spec.polygons, **spec.model_dump(include=set(PolygonFile.model_fields)))
    features = read_features(file, spec.density, spec.contours, *spec.where)
    for field, wanted in spec.where.items():
        features = features[has_value(features[field], wanted, file.path)]
    _refuse_two_readings(features, spec)
    roles = {"density": spec.density, "contours": spec.contours, **{each: each for each in spec.where}}
    note_features("bird map", file, features, roles)
    if spec.contours:
        levels = _numbers(features, spec.contours, _levels(features[spec.contours]), spec)
        return _between_contours(_by_level(features, pd.Series(levels)))
    if not spec.density:
        return [(shapely.union_all(features.geometry.to_numpy()), 1)]
    densities = _numbers(features, spec.density, pd.to_numeric(features[spec.density], errors="coerce"), spec)
    return list(zip(features.geometry, densities, strict=True))
