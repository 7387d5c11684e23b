"""Exposure by year: the sum over cells of a bird's chance of being there times the hooks there (Tuck's equation 6)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from waal.spatial.effort import Effort
from waal.spatial.shapes import square_shares
from waal.spatial.tally import tally

KEYS = ("fishery", "mitigated", "year")


@dataclass(frozen=True)
class YearlyEffort:
    """Effort in some years and fisheries. Its table's `mitigated` column marks hooks under mitigation.

    Exposures come back by fishery, by mitigated or not, and by year.
    """

    effort: Effort
    fisheries: list[str]
    years: np.ndarray

    def arranged(self, groups: pd.DataFrame, values: np.ndarray) -> np.ndarray:
        """Values for rows that have KEYS, as an exposure."""
        exposure = np.zeros((len(self.fisheries), 2, len(self.years)))
        fishery = groups.fishery.map(self.fisheries.index).to_numpy(int)
        np.add.at(
            exposure, (fishery, groups.mitigated.to_numpy(int), groups.year.to_numpy(int) - self.years[0]), values
        )
        return exposure

    def on_map(self, shares: np.ndarray) -> np.ndarray:
        """For birds that keep to a map of their shares by cell."""
        hooks = tally(self.effort, KEYS)
        return self.arranged(hooks.rows, hooks.sums([shares])[:, 0])

    def following_effort(self, inside: np.ndarray) -> np.ndarray:
        """For birds spread in proportion to each quarter's hooks in 5-degree squares, within an area given as cell shares."""
        table, grid = self.effort.table, self.effort.grid
        by_quarter = Effort(table.assign(quarter=(table.month + 2) // 3), self.effort.footprints, grid)
        groups, hooks = by_quarter.by("fishery", "mitigated", "year", "quarter")
        to_squares = sparse.diags_array(inside.ravel()) @ square_shares(grid)
        hooks = (hooks @ (self.effort.footprints @ to_squares)).toarray()
        period = groups.groupby(["year", "quarter"]).ngroup().to_numpy()
        together = (period == np.unique(period)[:, None]) @ hooks
        birds = together / np.maximum(together.sum(axis=1, keepdims=True), 1e-300)
        return self.arranged(groups, (hooks * birds[period]).sum(axis=1))
