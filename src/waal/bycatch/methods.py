"""The framework's ways to turn hooks H, birds and a catch rate alpha = BPUE / 1000 into the colony's deaths.

Each has the form deaths = H x coefficient x exposure, by fishery, class and cell.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import xarray as xr

from waal.config.bycatch import Allocation, Method
from waal.errors import StudyError
from waal.spatial.birds import Birds
from waal.spatial.grid import SPACE


def rates_per_hook(hooks: xr.DataArray, bpue_per_1000_hooks: Mapping[str, float]) -> xr.DataArray:
    """alpha for each fishery that has hooks."""
    rates = [bpue_per_1000_hooks[fishery] / 1000 for fishery in hooks.fishery.to_numpy()]
    return xr.DataArray(rates, coords={"fishery": hooks.fishery})


def catchability(hooks: xr.DataArray, density: xr.DataArray, bpue_per_hook: xr.DataArray) -> xr.DataArray:
    """Catchability that makes the encounters add up to the observed catch rate.

    beta = alpha * sum(H) / sum(H * B), with H in hooks a year and B as a share of all birds.
    """
    total, encounters = hooks.sum(SPACE), (hooks * density).sum(SPACE)
    for fishery in hooks.fishery.to_numpy():
        if total.sel(fishery=fishery) == 0:
            raise StudyError(f"The {fishery} fishery has no hooks south of north_limit; move the limit or drop it.")
        if encounters.sel(fishery=fishery) == 0:
            raise StudyError(
                f"The {fishery} fishery's hooks meet no bird: no cell south of north_limit holds both, so its catch "
                "cannot be placed. Check the positions in its effort files and the bird maps in inputs.yaml."
            )
    return bpue_per_hook * total / encounters


def exposure(method: Allocation, birds: Birds) -> xr.DataArray:
    """What multiplies hooks and the coefficient, by class and cell.

    overlap (03): s p where the class occurs. catchability (03b): D_class p x colony share x w.
    local_share (03c): B s, split among the classes.
    """
    if method == "overlap":
        return (birds.class_maps > 0) * birds.local_share * birds.class_shares
    if method == "catchability":
        return birds.class_maps * birds.class_shares * birds.colony_weight
    return birds.class_split * birds.density * birds.local_share


@dataclass(frozen=True)
class Estimate:
    """One method applied to one set of hooks and birds. Rates and beta are by fishery, and may vary by cell."""

    method: Method
    allocation: Allocation
    hooks: xr.DataArray
    birds: Birds
    bpue_per_hook: xr.DataArray
    beta: xr.DataArray

    @property
    def coefficient(self) -> xr.DataArray:
        return self.bpue_per_hook if self.method == "overlap" else self.beta

    @property
    def risk(self) -> xr.DataArray:
        """The colony's deaths per hook, by fishery, class and cell."""
        return (self.coefficient * exposure(self.allocation, self.birds)).transpose("fishery", "age_class", *SPACE)

    @cached_property
    def deaths(self) -> xr.DataArray:
        """The colony's deaths a year, by fishery, class and cell."""
        return self.risk * self.hooks


def estimate_bycatch(
    method: Allocation, hooks: xr.DataArray, birds: Birds, bpue_per_1000_hooks: Mapping[str, float]
) -> Estimate:
    alpha = rates_per_hook(hooks, bpue_per_1000_hooks)
    return Estimate(method, method, hooks, birds, alpha, catchability(hooks, birds.density, alpha))


def bycatch_table(estimate: Estimate) -> pd.DataFrame:
    """Deaths a year and per-capita mortality h = bycatch / (p x individuals), by fishery and class."""
    deaths, sizes = estimate.deaths.sum(SPACE), estimate.birds.class_sizes
    table = xr.Dataset({"bycatch": deaths, "individuals": sizes, "per_capita": deaths / sizes})
    return table.to_dataframe(["fishery", "age_class"]).reset_index()


def catchability_table(estimate: Estimate) -> pd.DataFrame:
    hooks, encounters = estimate.hooks.sum(SPACE), (estimate.hooks * estimate.birds.density).sum(SPACE)
    columns = {
        "bpue_per_1000_hooks": (1000 * estimate.bpue_per_hook).round(15),
        "hooks": hooks,
        "encounters": encounters,
        "beta": estimate.beta,
        "all_population_bycatch": estimate.beta * encounters,
    }
    return xr.Dataset(columns).to_dataframe().reset_index()
