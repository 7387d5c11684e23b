"""The one place where hooks are multiplied by maps and added up.

A piece is the part of a reported cell that lies in one zone. One sparse matrix holds each row's hooks by piece, and
another each piece's footprint on the grid, so no cube of years, months and cells is ever built.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from waal.frames import first_rows, group_numbers
from waal.spatial.effort import Effort
from waal.spatial.grid import SPACE, Grid
from waal.spatial.regions import RegionMap

# Each zone is a map of labels or numbers. Pairs may come from a generator, so that only one map is held at a time.
Zones = Mapping[str, np.ndarray | RegionMap] | Iterable[tuple[str, np.ndarray | RegionMap]]


@dataclass(frozen=True)
class Tally:
    """`rows` has the hooks for each set of keys and zones, and `cells` one grid cell in each row's zone."""

    rows: pd.DataFrame
    cells: np.ndarray
    hooks_by_season: list[sparse.csr_array]
    footprints: sparse.csr_array
    grid: Grid

    def sums(self, maps_by_season: Iterable[np.ndarray | xr.DataArray]) -> np.ndarray:
        """The sum of hooks x map for each row, with a column for each map. Every season brings its own maps."""
        total = np.zeros((len(self.rows), 1))
        for hooks, maps in zip(self.hooks_by_season, maps_by_season, strict=True):
            values = maps.transpose(..., *SPACE).to_numpy() if isinstance(maps, xr.DataArray) else maps
            by_piece = np.column_stack([self.footprints @ layer for layer in values.reshape(-1, self.grid.size)])
            total = total + hooks @ by_piece
        return total

    def hook_maps(self, weights: np.ndarray) -> Iterator[np.ndarray]:
        """For each season, the hooks in each cell with each row's multiplied by its weight. Weights may be a stack."""
        for hooks in self.hooks_by_season:
            yield (weights @ hooks) @ self.footprints

    def by_fishery(self, fisheries: Sequence[str]) -> np.ndarray:
        """A stack of weights that picks out each fishery's rows."""
        return np.array([(self.rows.fishery == name).to_numpy(float) for name in fisheries])


def _zone_table(zones: Zones, cells: np.ndarray) -> tuple[np.ndarray, pd.DataFrame, np.ndarray]:
    """For these grid cells: the zone that each is in, every zone's labels, and one cell of each zone."""
    labels: dict[str, np.ndarray] = {}
    zone = np.zeros(len(cells), np.int64)
    first = np.arange(min(len(cells), 1))
    for name, layer in zones.items() if isinstance(zones, Mapping) else zones:
        values = np.ravel(layer.index if isinstance(layer, RegionMap) else layer)[cells]
        codes, distinct = pd.factorize(values)
        finer = pd.factorize(zone * len(distinct) + codes)[0]
        first = first_rows(finer)
        labels = {key: column[zone[first]] for key, column in labels.items()}
        labels[name] = np.array(layer.names)[values[first]] if isinstance(layer, RegionMap) else values[first]
        zone = finer
    return zone, pd.DataFrame(labels, range(len(first))), cells[first]


def tally(effort: Effort, by: Sequence[str], zones: Zones = (), season_of_month: np.ndarray | None = None) -> Tally:
    """Hooks by these columns of the effort and by zone. Those with no month are spread evenly over the twelve."""
    seasons = np.zeros(12, int) if season_of_month is None else season_of_month
    keys = [key for key in by if key != "month"]
    groups, hooks = effort.by_month(*keys) if "month" in by or seasons.any() else effort.by(*keys)
    used = np.flatnonzero(np.bincount(hooks.indices, minlength=hooks.shape[1]))
    placed = effort.footprints[used].tocoo()
    placed.eliminate_zeros()

    is_fished = np.bincount(placed.col, minlength=effort.grid.size) > 0
    zone_of_fished, labels, cell_of_zone = _zone_table(zones, np.flatnonzero(is_fished))
    zone = zone_of_fished[np.cumsum(is_fished)[placed.col] - 1]
    count = max(len(labels), 1)
    piece, pieces = pd.factorize(used[placed.row].astype(np.int64) * count + zone)
    footprints = sparse.csr_array((placed.data, (piece, placed.col)), (len(pieces), effort.grid.size))
    of_cell = sparse.csr_array(
        (np.ones(len(pieces)), (pieces // count, np.arange(len(pieces)))), (hooks.shape[1], len(pieces))
    )

    entries = (hooks @ of_cell).tocoo()
    merged = group_numbers(groups, by)
    row, found = pd.factorize(merged[entries.row] * count + pieces[entries.col] % count, sort=True)
    season = seasons[groups.month.to_numpy() - 1][entries.row] if seasons.any() else np.zeros(entries.nnz, int)
    hooks_by_season = [
        sparse.csr_array((entries.data[own], (row[own], entries.col[own])), (len(found), len(pieces)))
        for own in (season == at for at in range(seasons.max() + 1))
    ]
    group_of_row = first_rows(merged)[found // count]
    zone_of_row = found % count
    rows = {key: groups[key].array[group_of_row] for key in by}
    rows |= {name: labels[name].array[zone_of_row] for name in labels}
    rows["hooks"] = np.bincount(row, entries.data * footprints.sum(axis=1)[entries.col], len(found))
    return Tally(pd.DataFrame(rows), cell_of_zone[zone_of_row], hooks_by_season, footprints, effort.grid)


def stratify(
    effort: Effort, keys: Sequence[str], zones: np.ndarray, per_hook: xr.DataArray
) -> tuple[pd.DataFrame, np.ndarray]:
    """Hooks by fishery, `keys` and zone, and the sum of hooks x `per_hook`, which holds a stack of maps for each fishery."""
    # Under another name, months are taken as they stand.
    renamed = Effort(effort.table.rename(columns={"month": "as_given"}), effort.footprints, effort.grid)
    found = tally(renamed, ["fishery", *(key.replace("month", "as_given") for key in keys)], {"zone": zones})
    sums = found.sums([per_hook.transpose("fishery", ...)]).reshape(len(found.rows), per_hook.fishery.size, -1)
    own = per_hook.indexes["fishery"].get_indexer(found.rows.fishery)
    return found.rows.rename(columns={"as_given": "month"}), sums[np.arange(len(own)), own]
