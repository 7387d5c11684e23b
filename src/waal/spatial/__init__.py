"""The grid, conservative regridding, bird maps and overlap. Pure maths: nothing here touches a file."""

from waal.spatial.birds import Birds, overlap_indices
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid
from waal.spatial.regions import assign_regions

__all__ = ["Birds", "Effort", "Grid", "assign_regions", "overlap_indices"]
