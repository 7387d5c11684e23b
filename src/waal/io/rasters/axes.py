"""The cells along a NetCDF axis, which gives only their centres and need not be even, whole or in order."""

from pathlib import Path

import numpy as np
import pyproj
import xarray as xr

from waal.errors import StudyError, warn

_METRES = {"m": 1, "meter": 1, "metre": 1, "km": 1000, "kilometer": 1000, "kilometre": 1000, "1000 m": 1000}
_WIDEST_GAP = 20


def unit_size(axis: xr.DataArray, in_degrees: bool) -> float | None:
    """The axis's unit in degrees or in metres, if it names one."""
    units = str(axis.attrs.get("units", "")).strip().lower().removesuffix("s")
    if in_degrees:
        return float(np.degrees(1)) if units in ("radian", "rad") else None
    return _METRES.get(units)


def _round_the_globe(points: np.ndarray) -> np.ndarray:
    """Whole turns to add to longitudes so that they run on from the widest gap between them."""
    if np.ptp(points) >= 360 - 1e-4:
        return np.zeros(len(points))
    ordered = np.sort(points)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    return 360.0 * (points < ordered[np.argmax(gaps > gaps.max() - 1e-4)])


def _sides(points: np.ndarray, name: str, path: Path) -> tuple[np.ndarray, np.ndarray]:
    """The two edges of each of these rising centres."""
    steps = np.diff(points)
    if not steps.size or not steps.all():
        raise StudyError(f"the axis {name} must have two or more values, and none twice.")
    multiples = steps / steps.min()
    if multiples.max() > 1.5 and np.allclose(multiples, multiples.round(), rtol=1e-3):
        warn(f"{path}: the axis {name} has gaps. Its cells were taken as {steps.min():g} wide, and the gaps as empty.")
        return points - steps.min() / 2, points + steps.min() / 2
    if steps.max() > _WIDEST_GAP * np.median(steps):
        raise StudyError(f"the axis {name} is uneven, with a gap in it. Give it `bounds`, or put it on an even grid.")
    if np.abs(np.diff(np.log(steps))).max(initial=0) > np.log(1.5):
        warn(f"{path}: the axis {name} is uneven and has no `bounds`. Its cells were taken to meet halfway.")
    edges = np.concatenate([[points[0] - steps[0] / 2], points[:-1] + steps / 2, [points[-1] + steps[-1] / 2]])
    return edges[:-1], edges[1:]


def cells_along(
    data: xr.Dataset, name: str, crs: pyproj.CRS | None, is_x: bool, path: Path
) -> tuple[np.ndarray, np.ndarray]:
    """Rising edges in the units of the coordinate system, and the cell between them that each value belongs in."""
    axis = data[name]
    in_degrees = crs.is_geographic if crs else float(np.abs(axis).max()) <= 360 and not unit_size(axis, False)
    scale = unit_size(axis, in_degrees) or 1
    if crs and not in_degrees and unit_size(axis, False):
        scale /= crs.axis_info[0].unit_conversion_factor
    points = axis.to_numpy().astype(float) * scale
    if not np.isfinite(points).all():
        raise StudyError(f"the axis {name} has missing values.")
    turns = _round_the_globe(points) if in_degrees and is_x else np.zeros(len(points))
    order = np.argsort(points + turns)
    if axis.attrs.get("bounds") in data.variables:
        offsets = data[axis.attrs["bounds"]].transpose(name, ...).to_numpy() * scale - points[:, None]
        offsets = (offsets + 180) % 360 - 180 if in_degrees and is_x else offsets
        low, high = (np.sort(offsets) + (points + turns)[:, None])[order].T
    else:
        low, high = _sides((points + turns)[order], name, path)
    after_gap = low[1:] - high[:-1] > 1e-2 * (high - low).min()
    edges = np.sort(np.concatenate([low, high[:-1][after_gap], high[-1:]]))
    return edges, np.searchsorted(edges, low)[np.argsort(order)]
