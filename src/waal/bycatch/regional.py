"""Approach 4: a catchability for each region and fishery."""

from typing import get_args

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.encounter import Encounters, encounters
from waal.bycatch.methods import Estimate, as_maps, deaths_by, sum_by
from waal.config.bycatch import Allocation
from waal.errors import StudyError, require_known, warn
from waal.spatial.birds import Birds, ratio
from waal.spatial.effort import Effort, Hooks
from waal.spatial.regions import RegionMap

_KEYS = ["region", "fishery"]
_SUSPECT_BETA_RATIO = 10


def regional_rates(review: pd.DataFrame) -> xr.DataArray:
    """BPUE per 1000 hooks by region and fishery, from the review's table."""
    return review.set_index(_KEYS).bpue_per_1000_hooks.to_xarray()


def estimate_regional(
    hooks: Hooks, birds: Birds, regions: RegionMap, bpue_per_1000_hooks: xr.DataArray, allocation: Allocation
) -> Estimate:
    """Fits a catchability to each region and fishery: beta = BPUE x sum(H) / sum(H B), or 0 where hooks meet no bird.

    Args:
        hooks: Hooks a year, as an `Effort` or a map for each fishery.
        birds: The `Birds`.
        regions: From `assign_regions`.
        bpue_per_1000_hooks: Birds of the whole species killed per 1,000 hooks, by `region` and `fishery`.
        allocation: How deaths are given to the colony's classes: `local_share` or `catchability`.

    Returns:
        An `Estimate`, whose beta is a map for each fishery.

    Source:
        Becker's framework; see docs/methods.md.

    Example:
        >>> axes = {"region": results.regions.names, "fishery": ["pelagic", "demersal"]}
        >>> rates = xr.DataArray(0.01, axes, list(axes))
        >>> sorted(estimate_regional(results.hooks, results.birds, results.regions, rates, "local_share").beta.dims)
        ['fishery', 'lat', 'lon']
    """
    require_known("method of allocation", allocation, get_args(Allocation))
    maps, effort = as_maps(hooks)
    alpha = bpue_per_1000_hooks.sel(fishery=maps.fishery, region=regions.names) / 1000
    rows = encounters(hooks, birds, ["fishery"], {"region": regions}).rows
    totals = sum_by(rows, region=regions.names, fishery=maps.fishery.to_numpy()).to_xarray().reindex_like(alpha)
    if unmet := list(maps.fishery[totals.encounters.sum("region") == 0].to_numpy()):
        raise StudyError(f"The {unmet[0]} fishery's hooks meet no bird in any region south of north_limit.")
    beta = ratio(alpha * totals.hooks, totals.encounters)
    return Estimate("regional", allocation, maps, birds, regions.paint(alpha), regions.paint(beta), effort, regions)


def _in_regions(estimate: Estimate, regions: RegionMap) -> Encounters:
    if estimate.regions is regions:
        return estimate.encounters
    return estimate.on(estimate.effort or estimate.hooks, zones={"region": regions})


def regional_catchability(estimate: Estimate, regions: RegionMap, bpue_per_1000_hooks: xr.DataArray) -> pd.DataFrame:
    """Each region and fishery's hooks, beta and deaths, with a status of `ok`, `no_hooks` or `no_birds`."""
    encountered = _in_regions(estimate, regions)
    rows = encountered.rows.assign(
        all_population_bycatch=encountered.look_up(estimate.beta) * encountered.rows.encounters
    )
    table = sum_by(rows, region=regions.names, fishery=estimate.fisheries).rename(columns={"bycatch": "colony_bycatch"})
    table["bpue_per_1000_hooks"] = bpue_per_1000_hooks.transpose(*_KEYS).to_series()
    table["beta"] = (table.all_population_bycatch / table.encounters).fillna(0)
    table["status"] = np.select([table.hooks == 0, table.encounters == 0], ["no_hooks", "no_birds"], "ok")
    columns = ["bpue_per_1000_hooks", "hooks", "encounters", "beta", "all_population_bycatch", "colony_bycatch"]
    return table[[*columns, "status"]].reset_index()


def regional_bycatch_table(estimate: Estimate, regions: RegionMap, catchability: pd.DataFrame) -> pd.DataFrame:
    """The framework's table: deaths by region, fishery and class."""
    table = deaths_by(_in_regions(estimate, regions), region=regions.names, fishery=estimate.fisheries)
    table["percent_of_total"] = 100 * table.bycatch / (table.bycatch.sum() or 1)
    return table.merge(catchability[[*_KEYS, "beta", "bpue_per_1000_hooks"]], on=_KEYS)


def fleet_table(estimate: Estimate, regions: RegionMap, effort: Effort) -> pd.DataFrame:
    """Deaths by region, fishery, fleet and class. All fleets of a fishery share their region's beta."""
    encountered = estimate.on(effort, ["fleet"], {"region": regions})
    table = deaths_by(
        encountered, region=regions.names, fishery=estimate.fisheries, fleet=encountered.rows.fleet.unique()
    )
    fished = encountered.rows[[*_KEYS, "fleet"]].drop_duplicates()
    return fished.sort_values("region", key=lambda names: names.map(regions.names.index), kind="stable").merge(table)


def check_against_global(catchability: pd.DataFrame, regions: RegionMap, overall: Estimate) -> pd.DataFrame:
    """Regional deaths and beta beside those of one global beta. Warns of regions whose result is suspect."""
    deaths = sum_by(_in_regions(overall, regions).rows, region=regions.names, fishery=overall.fisheries).bycatch
    deaths = deaths.rename("global_bycatch").reset_index()
    table = catchability.rename(columns={"colony_bycatch": "regional_bycatch"}).merge(deaths, on=_KEYS)
    global_beta = table.fishery.map(overall.beta.to_series())
    table["beta_over_global"] = (table.beta / global_beta.where(global_beta > 0)).fillna(0)
    for row in table.itertuples():
        if row.status == "no_birds":
            warn(
                f"{row.region}: {row.hooks:,.0f} {row.fishery} hooks a year meet no bird on the maps, so the "
                f"{row.hooks * row.bpue_per_1000_hooks / 1000:.3g} deaths that their BPUE implies go to no population."
            )
        elif row.beta_over_global > _SUSPECT_BETA_RATIO and row.regional_bycatch >= 1:
            warn(
                f"{row.region}: the {row.fishery} beta is {row.beta_over_global:,.0f} times the global one, so its "
                f"{row.regional_bycatch:.0f} colony deaths fall on very few birds. Check that its BPUE suits the region."
            )
    return table[[*_KEYS, "regional_bycatch", "global_bycatch", "beta_over_global"]]


def gap_table(review: pd.DataFrame, catchability: pd.DataFrame) -> pd.DataFrame:
    """Fished strata with no study, ranked by the colony's deaths that rest on a borrowed rate."""
    gaps = catchability[catchability.hooks > 0].merge(review.loc[review.studies == 0, _KEYS])
    gaps = gaps.sort_values(["colony_bycatch", "hooks"], ascending=False, kind="stable")
    gaps = gaps.assign(
        rank=np.arange(len(gaps)) + 1,
        percent_of_total=100 * gaps.colony_bycatch / (catchability.colony_bycatch.sum() or 1),
    )
    return gaps[["rank", *_KEYS, "hooks", "all_population_bycatch", "colony_bycatch", "percent_of_total"]]
