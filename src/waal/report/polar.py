"""The polar view that every map is drawn in, with land, parallels and the colony."""

import math
from functools import cache
from typing import Any

import numpy as np
import pyproj
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path

from waal.config.inputs import Colony
from waal.io.land import land
from waal.report.style import pixels_of
from waal.spatial.grid import Grid

Place = tuple[float, float]
_PIXELS = 550
_MARGIN = 1.1  # Room for the longitudes, around the map.
_FONT: dict[str, Any] = {"family": "DejaVu Sans", "size": 6, "ha": "center"}
_BACKING = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 1}


class PolarView:
    """An equal-area view from the pole nearer to a grid, out to the grid's far edge."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.pole = 90 if grid.south + grid.north > 0 else -90
        self.edge = max(grid.south, -60) if self.pole > 0 else min(grid.north, 60)
        self.project = pyproj.Proj(proj="laea", lat_0=self.pole, ellps="sphere")
        self.radius = math.hypot(*self.project(0, self.edge))
        self.limits = -_MARGIN * self.radius, _MARGIN * self.radius
        across = np.interp((np.arange(_PIXELS) + 0.5) / _PIXELS, (0, 1), self.limits)
        x, y = np.meshgrid(across, across)
        inside = np.hypot(x, y) < self.radius
        self.cell_of_pixel = np.full(x.shape, -1)
        self.cell_of_pixel[inside] = grid.cell_of(*self.project(x[inside], y[inside], inverse=True)[::-1])
        self.land = self.outline(land())

    def outline(self, shape: shapely.Geometry) -> Path:
        """The part of a shape that is in view."""
        seen = shapely.clip_by_rect(shape, -540, min(self.pole * 1.1, self.edge), 540, max(self.pole * 1.1, self.edge))
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(seen.segmentize(2))))
        paths = [Path(np.column_stack(self.project(*shapely.get_coordinates(ring).T)), closed=True) for ring in rings]
        return Path.make_compound_path(*paths)

    def draw(self, axes: Axes, cell_colours: np.ndarray, colony: Colony) -> None:
        """RGBA bytes for each grid cell, under land, parallels and the colony's star."""
        star = (colony.location.lon, colony.location.lat) if colony.location else None
        axes.add_artist(_Map(self, cell_colours, star))
        axes.set(xlim=self.limits, ylim=self.limits, aspect="equal")
        axes.set_axis_off()


@cache
def polar_view(grid: Grid) -> PolarView:
    return PolarView(grid)


@cache
def _overlay(view: PolarView, star: Place | None, pixels: int, dpi: float) -> np.ndarray:
    """What lies over the cells, as RGBA bytes from the bottom row up. It is the same on every map of one size."""
    figure = Figure(figsize=((pixels + 0.01) / dpi,) * 2, facecolor="none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=view.limits, ylim=view.limits)
    axes.set_axis_off()
    axes.add_artist(PathPatch(view.land, facecolor="0.8", linewidth=0))
    axes.add_artist(Circle((0, 0), view.radius, fill=False, color="0.4", linewidth=0.6))
    for lat in (-60, -30, 30, 60):
        if abs(lat - view.pole) < abs(view.edge - view.pole):
            axes.add_artist(Circle((0, 0), math.hypot(*view.project(0, lat)), fill=False, color="0.45", ls=":", lw=0.5))
            axes.text(*view.project(205, lat), f"{abs(lat)}°{'SN'[lat > 0]}", color="k", bbox=_BACKING, **_FONT)
    for lon, name in ((0, "0°"), (90, "90°E"), (180, "180°"), (-90, "90°W")):
        x, y = 1.05 * np.array(view.project(lon, view.edge))
        axes.text(x, y, name, color="0.3", va="center", rotation=-lon if lon % 180 else 0, **_FONT)
    if star:
        axes.plot(*view.project(*star), "*", ms=9, mfc="white", mec="k", mew=0.7)
    return pixels_of(figure, dpi)[::-1].copy()


class _Map(Artist):
    """Fills its axes pixel for pixel. An image with patches and text over it would be most of a figure's time."""

    def __init__(self, view: PolarView, cell_colours: np.ndarray, star: Place | None) -> None:
        super().__init__()
        self._view, self._star = view, star
        self._colours = np.vstack([cell_colours, np.zeros(4, np.uint8)])  # The last is for pixels off the grid.

    def draw(self, renderer: RendererBase) -> None:
        assert isinstance(self.axes, Axes)
        box, zoom = self.axes.bbox, renderer.get_image_magnification()
        pixels = round(box.width * zoom)
        nearest = ((np.arange(pixels) + 0.5) * _PIXELS / pixels).astype(int)
        cells = self._view.cell_of_pixel.take(nearest, axis=0).take(nearest, axis=1)
        overlay = _overlay(self._view, self._star, pixels, self.axes.figure.dpi * zoom)
        context = renderer.new_gc()
        for image in (self._colours.take(cells, axis=0), overlay):
            renderer.draw_image(context, round(box.x0), round(box.y0), image)
        context.restore()
