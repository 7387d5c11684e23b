"""Bycatch is linear in hooks, so rasters reduce to small tables of strata without losing anything."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from waal.spatial.effort import Effort
from waal.spatial.grid import SPACE


def stratify(
    effort: Effort, keys: Sequence[str], zones: np.ndarray, per_hook: xr.DataArray
) -> tuple[pd.DataFrame, np.ndarray]:
    """Hooks by fishery, `keys` and zone, and the sum of hooks x `per_hook` in each such stratum.

    `zones` gives each cell a whole number. `per_hook` holds maps by fishery and one other dimension,
    which becomes the columns of the sums.
    """
    groups, hooks = effort.by("fishery", *keys)
    cells, zones = np.arange(effort.grid.size), np.ravel(zones)

    def in_zones(rows: sparse.csr_array, weights: np.ndarray) -> sparse.csr_array:
        return rows @ (effort.footprints @ sparse.csr_array((weights, (cells, zones))))

    tables, sums = [], []
    for fishery, own in groups.groupby("fishery", sort=False):
        rows = hooks[own.index.to_numpy()]
        fished = in_zones(rows, np.ones(len(cells))).sorted_indices().tocoo()
        layers = per_hook.sel(fishery=fishery).transpose(..., *SPACE).to_numpy().reshape(-1, len(cells))
        tables.append(own.iloc[fished.row].assign(zone=fished.col, hooks=fished.data))
        if fished.nnz:
            sums.append(np.column_stack([in_zones(rows, layer)[fished.row, fished.col] for layer in layers]))
    return pd.concat(tables, ignore_index=True), np.vstack(sums)
