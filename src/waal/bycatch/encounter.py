"""The table of encounters. Deaths are linear in hooks, so every estimate is a rate times one of its columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import get_args

import numpy as np
import pandas as pd
import xarray as xr

from waal.config.bycatch import Allocation
from waal.errors import require_known
from waal.spatial.birds import Birds, class_maps_of
from waal.spatial.effort import Effort, Hooks
from waal.spatial.tally import Tally, Zones, tally

# One of the framework's ways to give deaths to the colony's classes, or a script's own `deaths_per_hook`.
Exposure = Allocation | Callable[[Birds], xr.DataArray]


def exposure(method: Exposure, birds: Birds) -> xr.DataArray:
    """What multiplies hooks and the coefficient, by class and cell, for one season's birds.

    This is the one home of the three methods' formulas. B is the density of the species, s the colony's local share of
    it, p a class's share of the colony and D_class its map.
    """
    if callable(method):
        return method(birds)
    require_known("method of allocation", method, get_args(Allocation))
    if method == "overlap":  # Step 03: s p, wherever the class occurs.
        return (birds.class_maps > 0) * birds.local_share * birds.class_shares
    if method == "catchability":  # Step 03b: D_class p, times the colony's share of the species.
        return birds.class_maps * (birds.class_shares * birds.colony_weight)
    return birds.class_density  # Step 03c: B s, split among the classes by p D_class.


@dataclass(frozen=True)
class Encounters:
    """Three tables with the same rows.

    `rows` has the keys, the zones, `hooks`, and `encounters`, which is H x B. `populations` has H x D of each
    population, and `classes` has H x exposure of each class.
    """

    rows: pd.DataFrame
    populations: pd.DataFrame
    classes: pd.DataFrame
    birds: Birds
    allocation: Exposure
    tally: Tally

    def with_columns(self, **columns: np.ndarray | pd.Series) -> "Encounters":
        return replace(self, rows=self.rows.assign(**columns))

    def look_up(self, values: xr.DataArray) -> np.ndarray:
        """Each row's value, from an array whose dimensions are columns of `rows`, or lat and lon."""
        lat, lon = np.unravel_index(self.tally.cells, self.tally.grid.shape)
        places = {"lat": lat, "lon": lon}
        positions = [
            places[dim] if dim in places else values.indexes[dim].get_indexer(self.rows[dim]) for dim in values.dims
        ]
        if any((position < 0).any() for position in positions):
            raise KeyError(f"Some hooks have a {' or '.join(map(str, values.dims))} that has no rate.")
        return np.broadcast_to(values.to_numpy()[tuple(positions)], len(self.rows))

    def sum_of(self, per_hook: Callable[[Birds], xr.DataArray]) -> np.ndarray:
        """For each row, the sum of hooks x any other map of the birds, season by season."""
        return self.tally.sums(map(per_hook, self.birds.by_season()))[:, 0]

    def maps(self, fisheries: Sequence[str], weights: np.ndarray) -> xr.DataArray:
        """`classes` back on the grid, by fishery, with each row multiplied by its weight."""
        return class_maps_of(self.tally, self.birds, partial(exposure, self.allocation), fisheries, weights)


def encounters(
    effort: Hooks,
    birds: Birds,
    by: Sequence[str] = ("fishery", "fleet", "year", "month"),
    zones: Zones = (),
    allocation: Exposure = "local_share",
) -> Encounters:
    """Hooks x birds, summed by stratum. Each month's hooks meet that month's birds, whether or not `by` has the month.

    Args:
        effort: Hooks, as an `Effort` or a map for each fishery.
        birds: The `Birds`.
        by: The columns of the effort to keep apart.
        zones: Maps of labels that split the sums further, such as `{"region": results.regions}`.
        allocation: How encounters are shared among the colony's classes: `local_share`, `catchability` or `overlap`.

    Returns:
        Tables with a row for each stratum. `rows` has its `hooks` and its `encounters`, the sum of H B, in hooks.
        `populations` has the sum of H D for each population, and `classes` the colony's encounters by class.

    Source:
        Becker's framework; see docs/methods.md.

    Example:
        >>> len(encounters(results.counted_effort, results.birds, by=["month"]).rows)
        12
    """
    effort = Effort.of(effort)
    for name in by:
        require_known("column of the effort called", name, effort.table)
    hooks = tally(effort, by, zones, birds.season_of_month)
    populations = hooks.sums(season.population_maps for season in birds.by_season())
    classes = hooks.sums(exposure(allocation, season) for season in birds.by_season())
    return Encounters(
        rows=hooks.rows.assign(encounters=populations @ birds.weights.to_numpy()),
        populations=pd.DataFrame(populations, columns=birds.pairs.indexes["population"]),
        classes=pd.DataFrame(classes, columns=birds.class_shares.indexes["age_class"]),
        birds=birds,
        allocation=allocation,
        tally=hooks,
    )
