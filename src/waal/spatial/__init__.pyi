from .birds import (
    Birds as Birds,
    map_correlation as map_correlation,
    monthly_overlap as monthly_overlap,
    overlap_indices as overlap_indices,
    overlap_maps as overlap_maps,
)
from .effort import Effort as Effort
from .grid import Grid as Grid
from .regions import assign_regions as assign_regions
