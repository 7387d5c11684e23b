"""Mass balance: every bird that BPUE x hooks kills is found again in the results."""

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.methods import Estimate, sum_by
from waal.errors import warn
from waal.spatial.birds import Birds
from waal.spatial.grid import SPACE


def _unseen_share(birds: Birds) -> xr.DataArray:
    """The colony's local share, times the share of its birds whose class is absent from the cell."""
    return birds.local_share * (1 - ((birds.class_maps > 0) * birds.class_shares).sum("age_class"))


def _other_fates(estimate: Estimate, expected: np.ndarray) -> dict[str, np.ndarray]:
    """Each row's deaths that are not in the estimate's classes, worked out from the maps and not by subtraction."""
    encountered, birds = estimate.encounters, estimate.birds
    coefficient = encountered.rows.coefficient.to_numpy()
    if estimate.method == "overlap":
        others = encountered.sum_of(lambda season: 1 - season.local_share)
        return {"other_birds": coefficient * others, "unallocated": coefficient * encountered.sum_of(_unseen_share)}
    is_colony = birds.weights.population == birds.colony_population
    others = encountered.populations.to_numpy() @ (birds.weights * (1 - birds.colony_share * is_colony)).to_numpy()
    unallocated = expected * (coefficient == 0)
    if estimate.allocation == "catchability":
        mismatch = encountered.sum_of(lambda season: season.colony_map - season.summed_class_maps)
        unallocated = unallocated + coefficient * birds.colony_weight * mismatch
    return {"other_birds": coefficient * others, "unallocated": unallocated}


def mass_balance(estimate: Estimate) -> pd.DataFrame:
    """BPUE x hooks by fishery, beside the colony's deaths, other birds' and those that the method leaves unallocated.

    Method 03 allocates nothing where a class is absent; 03b gains or loses birds where the class maps
    do not add up to the population's; 03c allocates all; 04b cannot in a region without birds.
    For an edited formula, `unallocated` is whatever is left.
    """
    encountered = estimate.encounters
    expected = encountered.look_up(estimate.bpue_per_hook) * encountered.rows.hooks.to_numpy()
    if estimate.method == "calibrated":  # It has no BPUE: beta sets the kill of all populations.
        expected = estimate.of_all_populations(encountered.rows).to_numpy()
    rows = pd.DataFrame(
        {"fishery": encountered.rows.fishery, "bpue_x_hooks": expected, **_other_fates(estimate, expected)}
    )
    table = sum_by(rows, fishery=estimate.fisheries).reset_index()
    table.insert(2, "colony", estimate.deaths.sum(["age_class", *SPACE]).to_numpy())
    if not np.allclose(table.loc[:, "colony":].sum(axis=1), table.bpue_x_hooks, rtol=1e-9, atol=1e-12):
        table["unallocated"] = table.bpue_x_hooks - table.colony - table.other_birds
        if not estimate.is_edited:
            warn(
                f"Do not quote the {estimate.method.replace('_', ' ')} method as published: its deaths no longer add up to "
                "BPUE x hooks. Has its formula in waal's bycatch/encounter.py been edited?"
            )
    return table
