"""Slips in one source of effort that would give believable nonsense."""

import math
from collections.abc import Iterable

import numpy as np

from waal.config.effort import EffortSource, Slip
from waal.errors import LEFT_OUT, NO_FISHING, StudyError, warn
from waal.frames import year_spans
from waal.io.effort.rows import Rows
from waal.io.land import is_land
from waal.spatial.grid import Grid

_SAMPLE = 5000
_ENOUGH_PLACES = 10
_USUAL_CELLS = (5, 2.5, 2, 1)


def _way_out(slip: Slip) -> str:
    return f"If it is right as it is, add `accept: [{slip}]` to the source."


def _land_share(lat: np.ndarray, lon: np.ndarray, size: np.ndarray, hooks: np.ndarray) -> float:
    """The share of the hooks whose cell is land at its centre and at every corner."""
    corners = ((0, 0), (-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5))
    inland = np.all([is_land(lat + up * size, lon + across * size) for up, across in corners], axis=0)
    return float(np.average(inland, weights=hooks))


def _misplacement(
    lat: np.ndarray, lon: np.ndarray, size: np.ndarray, hooks: np.ndarray, grid: Grid
) -> tuple[Slip, str] | None:
    on_land = _land_share(lat, lon, size, hooks)
    if np.abs(lon).max() <= 90:
        as_given, swapped = (
            np.average((each > grid.south) & (each < grid.north), weights=hooks) for each in (lat, lon)
        )
        if _land_share(lon, lat, size, hooks) < 0.05 and swapped > 0.9 and (on_land > 0.25 or as_given < 0.1):
            return "swapped", (
                f"latitude and longitude look swapped: {on_land:.0%} of its hooks are on land and {1 - as_given:.0%} are off "
                "the grid, but the other way round they are at sea and on it."
            )
    if on_land > 0.5:
        return (
            "on_land",
            f"{on_land:.0%} of its hooks are on land. Are signs missing, or latitude and longitude swapped?",
        )
    return None


def _on_lattice(values: Iterable[np.ndarray], step: float) -> bool:
    return all(np.allclose((each / step + 0.5) % 1, 0.5, rtol=0, atol=1e-6) for each in values)


def _wrong_cells(lat: np.ndarray, lon: np.ndarray, size: float, places: int, source: EffortSource) -> str | None:
    """`lat` and `lon` are the cells' centres as they were read."""
    if size and _on_lattice((lat, lon), size):
        if source.anchor in (None, "centre"):
            return f"every position is a multiple of {size:g}, so they look like corners, not centres. Set `anchor` to sw or nw."
        return f"its positions look like the centres of {size:g}-degree cells, not their corners. Set `anchor: centre`."
    if places < _ENOUGH_PLACES:
        return None
    spacing = next((step for step in _USUAL_CELLS if _on_lattice((lat - lat[0], lon - lon[0]), step)), 0)
    if (spacing > size and source.anchor != "point") or (size and not _on_lattice((lat - lat[0], lon - lon[0]), size)):
        apart = f"{spacing:g} degrees apart" if spacing else "not on a regular grid"
        read_as = f"{size:g}-degree cells" if size else "points"
        return f"its positions are {apart}, but it is read as {read_as}. Check `cell_size`."
    return None


def check_positions(rows: Rows, source: EffortSource, grid: Grid) -> None:
    """Judged on a sample of the rows. With only a few places the evidence is weak, so a fault is only a warning."""
    if rows.area is not None:
        return
    step = math.ceil(len(rows.hooks) / _SAMPLE) or 1
    sides = [
        np.broadcast_to(side, rows.hooks.shape)[::step]
        for side in (rows.south, rows.west, rows.height, rows.width, rows.hooks)
    ]
    south, west, height, width, hooks = np.array(sides)[:, np.isfinite(sides).all(axis=0) & (sides[-1] > 0)]
    if not hooks.size:
        return
    lat, lon = south + height / 2, west + width / 2
    places = len(set(zip(lat, lon, strict=True)))
    if (found := _misplacement(lat, lon, height, hooks, grid)) and found[0] not in source.accept:
        message = f"{source.path}: {found[1]} {_way_out(found[0])}"
        if places >= _ENOUGH_PLACES:
            raise StudyError(message)
        warn(message)
    if (
        source.format == "table"
        and "anchor" not in source.accept
        and (cause := _wrong_cells(lat, lon, height[0], places, source))
    ):
        warn(f"{source.path}: {cause} {_way_out('anchor')}")
    side, is_poleward = ("north", lat > grid.north) if grid.north > -grid.south else ("south", lat < grid.south)
    if (beyond := np.average(is_poleward, weights=hooks)) > 0:
        warn(
            f"{source.path}: about {beyond:.1%} of its hooks are {side} of the grid, so kill no birds here. Extend the grid."
        )


def report_withheld(rows: Rows, source: EffortSource, years: tuple[int, int]) -> None:
    if rows.coverage is not None:
        totals = rows.coverage[(rows.coverage.index >= years[0]) & (rows.coverage.index <= years[1])].sum()
        if totals["published"] < totals["all"]:
            warn(
                f"{source.path}: by its Coverage table, {1 - totals['published'] / totals['all']:.1%} of the hooks of "
                f"{years[0]}-{years[1]} are withheld, over its whole area. {LEFT_OUT}"
            )


def check_years(years_with_hooks: np.ndarray, source: EffortSource, years: tuple[int, int]) -> None:
    """Warn of years in the study's window that a source says nothing about, since they count as years without fishing."""
    first = max(years[0], (source.years or years)[0])
    is_continued = source.years and max(years_with_hooks, default=0) > source.years[1]
    last = years[1] if is_continued else min(years[1], (source.years or years)[1])
    missing = np.setdiff1d(np.arange(first, last + 1), years_with_hooks)
    if missing.size and "years" not in source.accept:
        may_be_mean = source.format == "raster" or (source.format == "table" and len(years_with_hooks) == 1)
        as_mean = "If it stands for a mean year, set `columns: {year: null}`. " if may_be_mean else ""
        warn(
            f"{source.path} does not cover {year_spans(missing)}: it has no hooks on the grid then, which lowers the mean. "
            f"{as_mean}{_way_out('years')} {NO_FISHING}"
        )
