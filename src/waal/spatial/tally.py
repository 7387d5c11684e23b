"""Multiplies hooks by maps and adds them up, without ever building a cube of years, months and cells.

Effort is reported in source cells, such as 5-degree squares. A zone is a set of grid cells with the same labels, such as
one region's. A piece is the part of one source cell that lies in one zone. Two sparse matrices hold all that is needed:

    hooks       rows of the result x pieces    the hooks of the piece's whole source cell
    footprints  pieces x grid cells            the share of the source cell that lies in each grid cell

So the sum of hooks x map, for every row, is hooks @ (footprints @ map).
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
    # All cells start in one zone. Each layer splits every zone by its own values.
    for name, layer in zones.items() if isinstance(zones, Mapping) else zones:
        values = np.ravel(layer.index if isinstance(layer, RegionMap) else layer)[cells]
        codes, distinct = pd.factorize(values)
        finer = pd.factorize(zone * len(distinct) + codes)[0]
        first = first_rows(finer)
        # A finer zone keeps the labels of the zone that it was cut from, and gains this layer's.
        labels = {key: column[zone[first]] for key, column in labels.items()}
        labels[name] = np.array(layer.names)[values[first]] if isinstance(layer, RegionMap) else values[first]
        zone = finer
    return zone, pd.DataFrame(labels, range(len(first))), cells[first]


def _distinct_pairs(first: np.ndarray, second: np.ndarray, sort: bool = False) -> tuple[np.ndarray, ...]:
    """Numbers the distinct pairs. Returns the number of each pair given, then the two halves of each distinct pair."""
    base = second.max(initial=0) + 1
    number, packed = pd.factorize(first.astype(np.int64) * base + second, sort=sort)
    return number, packed // base, packed % base


@dataclass(frozen=True)
class _Pieces:
    """Each piece's source cell, zone and footprint; and each zone's labels and one of its grid cells."""

    source_cell: np.ndarray
    zone: np.ndarray
    footprints: sparse.csr_array
    zone_labels: pd.DataFrame
    zone_cell: np.ndarray


def _cut_into_pieces(effort: Effort, source_cells: np.ndarray, zones: Zones) -> _Pieces:
    # One entry for each source cell (row) and grid cell (col) that overlap.
    overlaps = effort.footprints[source_cells].tocoo()
    overlaps.eliminate_zeros()
    is_fished = np.bincount(overlaps.col, minlength=effort.grid.size) > 0
    zone_of_fished_cell, labels, zone_cell = _zone_table(zones, np.flatnonzero(is_fished))
    place_among_fished = np.cumsum(is_fished) - 1
    zone_of_overlap = zone_of_fished_cell[place_among_fished[overlaps.col]]

    piece_of_overlap, source_cell, zone = _distinct_pairs(source_cells[overlaps.row], zone_of_overlap)
    footprints = sparse.csr_array((overlaps.data, (piece_of_overlap, overlaps.col)), (len(zone), effort.grid.size))
    return _Pieces(source_cell, zone, footprints, labels, zone_cell)


def tally(effort: Effort, by: Sequence[str], zones: Zones = (), season_of_month: np.ndarray | None = None) -> Tally:
    """Hooks by these columns of the effort and by zone. Those with no month are spread evenly over the twelve."""
    seasons = np.zeros(12, int) if season_of_month is None else season_of_month
    keys = [key for key in by if key != "month"]
    # `hooks` has a row for each of the `strata`, and a column for each source cell. Seasons need the months apart.
    strata, hooks = effort.by_month(*keys) if "month" in by or seasons.any() else effort.by(*keys)
    pieces = _cut_into_pieces(effort, np.flatnonzero(np.bincount(hooks.indices, minlength=hooks.shape[1])), zones)

    # One entry for each stratum (row) and piece (col), with the hooks of the piece's source cell.
    count = len(pieces.zone)
    is_piece_of = sparse.csr_array((np.ones(count), (pieces.source_cell, np.arange(count))), (hooks.shape[1], count))
    entries = (hooks @ is_piece_of).tocoo()

    # A row of the result is a group and a zone. A group is a stratum, with its months joined unless `by` has them.
    group_of_stratum = group_numbers(strata, by)
    row, group, zone = _distinct_pairs(group_of_stratum[entries.row], pieces.zone[entries.col], sort=True)
    season = seasons[strata.month.to_numpy() - 1][entries.row] if seasons.any() else np.zeros(entries.nnz, int)
    hooks_by_season = [
        sparse.csr_array((entries.data[own], (row[own], entries.col[own])), (len(group), count))
        for own in (season == at for at in range(seasons.max() + 1))
    ]

    stratum = first_rows(group_of_stratum)[group]
    share_of_source_cell = pieces.footprints.sum(axis=1)
    rows = {key: strata[key].array[stratum] for key in by}
    rows |= {name: labels.array[zone] for name, labels in pieces.zone_labels.items()}
    rows["hooks"] = np.bincount(row, entries.data * share_of_source_cell[entries.col], len(group))
    return Tally(pd.DataFrame(rows), pieces.zone_cell[zone], hooks_by_season, pieces.footprints, effort.grid)
