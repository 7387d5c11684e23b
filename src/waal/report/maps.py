"""Polar maps, with land and the colony."""

import io
import math
import textwrap
from functools import cache

import numpy as np
import pandas as pd
import pyproj
import shapely
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import NullLocator

from waal.config.inputs import Colony
from waal.io.land import land
from waal.report.style import colours, new_figure, plain_ticks, wrapped_title
from waal.spatial.grid import SPACE, Grid

_PIXELS = 500
_BACKING = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 1}
_DECADES_SHOWN = 3
_SHADES = colormaps["YlGnBu"].with_extremes(under="#fffff0")


class PolarView:
    """An equal-area view from the pole nearer to a grid, out to the grid's far edge."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.pole = 90 if grid.south + grid.north > 0 else -90
        self.edge = max(grid.south, -60) if self.pole > 0 else min(grid.north, 60)
        self.project = pyproj.Proj(proj="laea", lat_0=self.pole, ellps="sphere")
        self.radius = math.hypot(*self.project(0, self.edge))
        across = (np.arange(_PIXELS) + 0.5) / _PIXELS * 2 * self.radius - self.radius
        x, y = np.meshgrid(across, across)
        inside = np.hypot(x, y) < self.radius
        self._cells = np.full(x.shape, -1)
        self._cells[inside] = grid.cell_of(*self.project(x[inside], y[inside], inverse=True)[::-1])
        self._land = self.outline(land())

    def outline(self, shape: shapely.Geometry) -> Path:
        """The part of a shape that is in view."""
        seen = shapely.clip_by_rect(shape, -540, min(self.pole * 1.1, self.edge), 540, max(self.pole * 1.1, self.edge))
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(seen.segmentize(2))))
        paths = [Path(np.column_stack(self.project(*shapely.get_coordinates(ring).T)), closed=True) for ring in rings]
        return Path.make_compound_path(*paths)

    def draw(self, axes: Axes, cell_colours: np.ndarray, colony: Colony) -> None:
        """RGBA bytes for each grid cell, under land, parallels and the colony's star."""
        pixels, reach = np.vstack([cell_colours, np.zeros(4, np.uint8)]).take(self._cells, axis=0), self.radius
        axes.imshow(pixels, origin="lower", extent=(-reach, reach, -reach, reach), interpolation="nearest")
        axes.add_artist(PathPatch(self._land, facecolor="0.8", linewidth=0))
        axes.add_artist(Circle((0, 0), reach, fill=False, color="0.4", linewidth=0.6, clip_on=False))
        for lat in (lat for lat in (-60, -30, 30, 60) if abs(lat - self.pole) < abs(self.edge - self.pole)):
            axes.add_artist(Circle((0, 0), math.hypot(*self.project(0, lat)), fill=False, color="0.45", ls=":", lw=0.5))
            axes.text(*self.project(205, lat), f"{abs(lat)}°{'SN'[lat > 0]}", size=6, ha="center", bbox=_BACKING)
        for lon, name in ((0, "0°"), (90, "90°E"), (180, "180°"), (-90, "90°W")):
            x, y = 1.05 * np.array(self.project(lon, self.edge))
            axes.text(x, y, name, size=6, color="0.3", ha="center", va="center", rotation=-lon if lon % 180 else 0)
        if colony.location:
            axes.plot(*self.project(colony.location.lon, colony.location.lat), "*", ms=9, mfc="white", mec="k", mew=0.7)
        axes.set(xlim=(-1.1 * reach, 1.1 * reach), ylim=(-1.1 * reach, 1.1 * reach))
        axes.set_axis_off()


@cache
def polar_view(grid: Grid) -> PolarView:
    return PolarView(grid)


def warm_up(grid: Grid) -> None:
    """Load the fonts and work out the view, so that processes forked from this one need not."""
    polar_view(grid)
    figure, axes = new_figure("Title", size=(2, 2))
    axes.plot(grid.label(np.zeros(grid.size)).sum("lon"))
    figure.savefig(io.BytesIO(), format="png", dpi=150)


def map_panels(
    title: str, count: int, colony: Colony, scale: ScalarMappable | None, label: str = ""
) -> tuple[Figure, list[Axes]]:
    """A figure with room for `count` maps and a colour bar. It is laid out in inches, which is far quicker than fitting."""
    columns = count if count <= 3 else 2 if count == 4 else 3
    rows, side = math.ceil(count / columns), {1: 5.0, 2: 3.8}.get(columns, 3.0)
    width, height = columns * side + 1.3, rows * (side + 0.2) + 1.05
    figure = Figure(figsize=(width, height))
    figure.suptitle(wrapped_title(title, width), y=1 - 0.1 / height)

    def place(left: float, bottom: float, across: float, up: float) -> Axes:
        return figure.add_axes((left / width, bottom / height, across / width, up / height))

    corners = [(0.1 + at % columns * side, 0.55 + (rows - 1 - at // columns) * (side + 0.2)) for at in range(count)]
    panels = [place(left, bottom, side, side) for left, bottom in corners]
    if scale:
        is_log = isinstance(scale.norm, LogNorm)
        bar = figure.colorbar(
            scale, place(width - 1.1, height / 2 - 1.4, 0.14, 2.8), label=label, extend="min" if is_log else "neither"
        )
        bar.formatter, bar.minorlocator = plain_ticks(), NullLocator()
    if colony.location:
        figure.text(1 - 0.1 / width, 0.55 / height, f"☆ {colony.name}", size=8, ha="right")
    return figure, panels


def map_figure(
    maps: xr.DataArray, title: str, label: str, colony: Colony, log: bool = True, notes: dict[str, str] | None = None
) -> Figure:
    """A panel for each map along the first dimension, on one colour scale. Cells with nothing are blank."""
    view, layers = polar_view(Grid.of(maps)), [dim for dim in maps.dims if dim not in SPACE]
    names = [str(name) for name in maps[layers[0]].to_numpy()] if layers else [""]
    top = float(maps.max()) or 1
    scale = ScalarMappable(LogNorm(top / 10**_DECADES_SHOWN, top) if log else Normalize(0, top), _SHADES)
    figure, panels = map_panels(title, len(names), colony, scale, label)
    for axes, name, values in zip(
        panels, names, maps.transpose(..., *SPACE).to_numpy().reshape(len(names), -1), strict=True
    ):
        view.draw(axes, scale.to_rgba(np.ma.masked_less_equal(values[None], 0), bytes=True)[0], colony)
        axes.set_title(name + (notes or {}).get(name, ""), y=0.98, size=8.5)
    return figure


def category_map_figure(index: xr.DataArray, names: list[str], title: str, colony: Colony) -> Figure:
    """A map on which each cell holds the position of its category in `names`, or -1 for none."""
    figure, [axes] = map_panels(title, 1, colony, None)
    shades = colours(names)
    palette = np.uint8(255 * to_rgba_array([*shades.values(), "white"], alpha=0.75))
    polar_view(Grid.of(index)).draw(axes, np.take(palette, index.to_numpy().ravel(), axis=0), colony)
    keys = [Patch(color=colour, alpha=0.75, linewidth=0) for colour in shades.values()]
    figure.legend(keys, [textwrap.fill(name, 18) for name in names], loc="center right", fontsize=7, handlelength=1)
    return figure


def map_notes(bird_maps: pd.DataFrame, labels: dict[str, str] | None = None) -> dict[str, str]:
    """For the title of each bird map's panel: how much of it is modelled."""
    modelled = bird_maps[bird_maps.modelled > 0].itertuples()
    return {(labels or {}).get(row.map, row.map): f" ({row.modelled:.0%} modelled)" for row in modelled}
