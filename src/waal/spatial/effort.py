"""Fishing effort, kept as a sparse table on the cells that it was reported in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from waal.errors import warn
from waal.frames import first_rows, group_numbers, rows_where, sums_by
from waal.spatial.grid import SPACE, Grid
from waal.spatial.regrid import runs
from waal.spatial.shapes import share_south_of

WHOLE_YEAR = 0


@dataclass(frozen=True)
class Effort:
    """Hooks by source, fishery, fleet, year, month and source cell, and where on the grid each such cell lies.

    Args:
        table: A row for each stratum, with its `hooks`. Hooks reported for no particular month have the month 0.
        footprints: A row for each `table.cell`, with that source cell's share in each grid cell.
        grid: The `Grid`.

    Attributes:
        annual_mean(years): The effort in hooks a year, as a mean from the first year to the last.
        south_of(latitude): The part that is south of a latitude, in degrees north.
        totals(*columns): A table of hooks by these columns.
        maps(): A map of hooks for each fishery.

    Example:
        >>> grid = Grid(30, -60, 0)
        >>> hooks = grid.label(np.full((1, 2, 12), 1000.0), fishery=["pelagic"])
        >>> float(Effort.of(hooks).south_of(-30).maps().sum())
        12000.0
    """

    table: pd.DataFrame
    footprints: sparse.csr_array
    grid: Grid

    @classmethod
    def joined(cls, parts: Sequence["Effort"]) -> "Effort":
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0] + [part.footprints.shape[0] for part in parts])
        names = {
            key: list(dict.fromkeys(name for part in parts for name in part.table[key].unique()))
            for key in ("source", "fishery", "fleet")
        }
        tables = [
            part.table.assign(
                cell=part.table.cell.astype(np.int32) + np.int32(start),
                **{key: part.table[key].astype("category").cat.set_categories(kind) for key, kind in names.items()},
            )
            for part, start in zip(parts, starts, strict=False)
        ]
        footprints = sparse.vstack([part.footprints for part in parts], format="csr")
        return cls(pd.concat(tables, ignore_index=True), footprints, parts[0].grid)

    @classmethod
    def of(cls, hooks: "Hooks") -> "Effort":
        """Effort as it is; or maps of hooks by fishery, as effort that has no fleets, years or months."""
        if isinstance(hooks, Effort):
            return hooks
        grid, names = Grid.of(hooks), hooks.fishery.to_numpy()
        values = hooks.transpose("fishery", *SPACE).to_numpy().reshape(len(names), -1)
        fishery, cell = np.nonzero((values != 0) | (np.arange(grid.size) == 0))  # A fishery with none keeps a row.
        labels = dict.fromkeys(("source", "fishery", "fleet"), names[fishery])
        table = pd.DataFrame({**labels, "year": 0, "month": WHOLE_YEAR, "cell": cell, "hooks": values[fishery, cell]})
        return cls(table, sparse.eye_array(grid.size, format="csr"), grid)

    @property
    def fisheries(self) -> list[str]:
        return list(self.table.fishery.unique())

    def annual_mean(self, years: tuple[int, int]) -> "Effort":
        """Hooks a year: those in the window over its length, fished or not."""
        if (window := tuple(years)) not in self._means:
            within = rows_where(self.table, self.table.year.between(*years))
            self._means[window] = replace(self, table=within.assign(hooks=within.hooks / (years[1] - years[0] + 1)))
        return self._means[window]

    @cached_property
    def _means(self) -> dict[tuple[int, ...], "Effort"]:
        return {}

    def within(self, shares: np.ndarray) -> "Effort":
        """Only this share of the hooks in each grid cell."""
        part = Effort(self.table, sparse.csr_array(self.footprints @ sparse.diags_array(shares.ravel())), self.grid)
        vars(part)["_grouped"] = self._grouped
        return part

    def south_of(self, latitude: float) -> "Effort":
        return self.within(np.repeat(share_south_of(self.grid, latitude), self.grid.shape[1]))

    def by(self, *keys: str) -> tuple[pd.DataFrame, sparse.csr_array]:
        """The groups with these keys, and the hooks of each in every source cell."""
        if keys not in self._grouped:
            self._grouped[keys] = self._group(keys)
        labels, hooks = self._grouped[keys]
        return labels.copy(deep=False), hooks

    @cached_property
    def _grouped(self) -> dict[tuple[str, ...], tuple[pd.DataFrame, sparse.csr_array]]:
        """Grouping is the slow part of a tally, and alternatives ask for the same groups again and again."""
        return {}

    def _group(self, keys: tuple[str, ...]) -> tuple[pd.DataFrame, sparse.csr_array]:
        group = group_numbers(self.table, keys)
        labels = self.table[list(keys)].take(first_rows(group)).reset_index(drop=True)
        shape = len(labels), self.footprints.shape[0]
        hooks = sparse.csr_array((self.table.hooks, (group, self.table.cell)), shape=shape)
        return labels.astype(dict.fromkeys(labels.select_dtypes("category"), "str")), hooks

    def by_month(self, *keys: str) -> tuple[pd.DataFrame, sparse.csr_array]:
        """As `by`, with the month too. Hooks with none are spread over twelve more groups, so keys may repeat."""
        groups, hooks = self.by(*keys, "month")
        counts = np.where(groups.month == WHOLE_YEAR, 12, 1)
        row, step = runs(counts)
        groups = groups.iloc[row].reset_index(drop=True)
        spread = sparse.diags_array(1 / counts[row]) @ hooks[row]
        return groups.assign(month=np.maximum(groups.month, 1) + step), spread

    def warn_of_missing_months(self) -> None:
        undated = self.table.hooks[self.table.month == WHOLE_YEAR].sum()
        if (share := undated / (self.table.hooks.sum() or 1)) > 0.05:
            warn(
                f"{share:.0%} of the hooks have no month. Anything by month takes them as spread evenly over the year."
            )

    def totals(self, *keys: str, weights: np.ndarray | None = None) -> pd.DataFrame:
        """Hooks on the grid by these keys, each multiplied by its cell's weight if weights are given."""
        groups, hooks = self.by(*keys)
        per_cell = self.footprints @ (np.ones(self.grid.size) if weights is None else np.ravel(weights))
        return groups.assign(hooks=hooks @ per_cell)

    def maps(self) -> xr.DataArray:
        """Hooks by fishery and grid cell."""
        table, fisheries = self.table, self.fisheries
        own_hooks = (
            table.hooks.where(table.fishery == name, 0) if len(fisheries) > 1 else table.hooks for name in fisheries
        )
        by_cell = [sums_by(table.cell.to_numpy(), hooks.to_numpy(), self.footprints.shape[0]) for hooks in own_hooks]
        return self.grid.label(
            np.reshape(by_cell, (len(fisheries), self.footprints.shape[0])) @ self.footprints, fishery=fisheries
        )


# Effort, or maps of hooks a year by fishery. Maps have no months, so they meet seasonal birds evenly all year.
Hooks = Effort | xr.DataArray


def hooks_south_of(hooks: xr.DataArray, latitude: float) -> xr.DataArray:
    """Hooks south of a latitude. A row of cells that it cuts keeps its southern share."""
    return hooks * xr.DataArray(share_south_of(Grid.of(hooks), latitude), coords={"lat": hooks.lat})
