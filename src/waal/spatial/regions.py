"""Gives every cell to exactly one region."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely
import xarray as xr

from waal.config.base import Box
from waal.config.regions import ELSEWHERE
from waal.errors import warn
from waal.spatial.grid import SPACE, Grid
from waal.spatial.shapes import cover


@dataclass(frozen=True)
class RegionMap:
    """`index` holds, for each cell, the position of its region in `names`."""

    names: list[str]
    index: xr.DataArray

    def sum(self, maps: xr.DataArray) -> xr.DataArray:
        """The maps added up within each region."""
        sums = [maps.where(self.index == at, 0).sum(SPACE) for at in range(len(self.names))]
        return xr.concat(sums, xr.DataArray(self.names, dims="region", name="region"))

    def paint(self, values: xr.DataArray) -> xr.DataArray:
        """A map with each region's value in all of its cells."""
        return values.sel(region=self.names).isel(region=self.index).drop_vars("region")


def assign_regions(grid: Grid, shapes: Mapping[str, Box | shapely.Geometry]) -> RegionMap:
    """Gives each cell to the first region that covers half of it; failing that, to the one that covers most of it.

    Args:
        grid: The `Grid`.
        shapes: Each region's shape, in degrees east and north, in order of precedence.

    Returns:
        The regions' `names`, and a map, `index`, of each cell's place among them. Cells in none get a last region.

    Example:
        >>> import shapely
        >>> regions = assign_regions(Grid(30, -60, 0), {"Atlantic": shapely.box(-60, -60, 30, 0)})
        >>> int((regions.index == 0).sum())
        6
    """
    index = np.full(grid.shape, len(shapes))
    claim = np.zeros(grid.shape)
    for at, shape in enumerate(shapes.values()):
        covered = np.minimum(cover(grid, shape), 0.5)
        index[covered > claim] = at
        claim = np.maximum(claim, covered)
    for at, name in enumerate(shapes):
        if not (index == at).any():
            warn(f"The region {name} has no cell: it is off the grid, or regions listed before it cover it.")
    return RegionMap([*shapes, ELSEWHERE][: max(len(shapes), index.max() + 1)], grid.label(index))
