"""Mass balance: every bird that BPUE x hooks kills is found again in the results."""

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.methods import Estimate
from waal.spatial.grid import SPACE


def _other_fates(estimate: Estimate) -> dict[str, xr.DataArray]:
    """Deaths that are not in the estimate's classes, worked out from the maps and not by subtraction."""
    birds, risk = estimate.birds, estimate.hooks * estimate.coefficient
    if estimate.method == "overlap":
        absent = 1 - ((birds.class_maps > 0) * birds.class_shares).sum("age_class")
        return {"other_birds": risk * (1 - birds.local_share), "unallocated": risk * birds.local_share * absent}
    is_colony = birds.weights.population == birds.colony_population
    others = (birds.weights * (1 - birds.colony_share * is_colony) * birds.population_maps).sum("population")
    mismatch = birds.colony_weight * (birds.colony_map - birds.summed_class_maps)
    no_birds = estimate.bpue_per_hook * estimate.hooks * (estimate.beta == 0)
    unallocated = no_birds + risk * mismatch * (estimate.allocation == "catchability")
    return {"other_birds": risk * others, "unallocated": unallocated}


def mass_balance(estimate: Estimate) -> pd.DataFrame:
    """BPUE x hooks by fishery, beside the colony's deaths, other birds' and those that the method leaves unallocated.

    Method 03 allocates nothing where a class is absent; 03b gains or loses birds where the class maps
    do not add up to the population's; 03c allocates all; 04b cannot in a region without birds.
    Raises ArithmeticError if the sum fails.
    """
    parts = {"colony": estimate.deaths.sum("age_class"), **_other_fates(estimate)}
    sums = xr.Dataset({"bpue_x_hooks": estimate.bpue_per_hook * estimate.hooks, **parts}).sum(SPACE)
    table = sums.to_dataframe().reset_index()
    if not np.allclose(table[list(parts)].sum(axis=1), table.bpue_x_hooks, rtol=1e-9, atol=1e-12):
        raise ArithmeticError(f"The deaths do not add up to BPUE x hooks:\n{table}")
    return table
