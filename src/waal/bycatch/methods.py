"""The framework's ways to turn hooks H, birds and a catch rate alpha = BPUE / 1000 into the colony's deaths.

Each has the form deaths = coefficient x H x exposure, so a method is a way to choose the coefficient of each row in
the table of encounters.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import get_args

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.encounter import Encounters, Exposure, encounters, exposure
from waal.config.bycatch import Allocation, Method
from waal.errors import StudyError, require_known
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort, Hooks
from waal.spatial.grid import SPACE
from waal.spatial.regions import RegionMap
from waal.spatial.tally import Zones, tally


def rates_per_hook(hooks: xr.DataArray, bpue_per_1000_hooks: Mapping[str, float]) -> xr.DataArray:
    """alpha for each fishery that has hooks."""
    for fishery in hooks.fishery.to_numpy():
        require_known("catch rate for the fishery", fishery, bpue_per_1000_hooks)
    rates = [bpue_per_1000_hooks[fishery] / 1000 for fishery in hooks.fishery.to_numpy()]
    return xr.DataArray(rates, coords={"fishery": hooks.fishery})


def sum_by(rows: pd.DataFrame, **labels: Sequence) -> pd.DataFrame:
    """The numbers in these rows, added up for every combination of the labels, in their order."""
    every = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
    sums = rows.groupby(list(labels)).sum(numeric_only=True)
    return sums.reindex(every if len(labels) > 1 else every.get_level_values(0), fill_value=0)


def hooks_and_encounters(hooks: Hooks, density: xr.DataArray | Birds) -> xr.Dataset:
    """Each fishery's sum of H, and of H x B. Given the `Birds`, each month's hooks meet that month's."""
    effort = Effort.of(hooks)
    if isinstance(density, Birds):
        rows = encounters(effort, density, ["fishery"]).rows
    else:
        found = tally(effort, ["fishery"])
        rows = found.rows.assign(encounters=found.sums([density])[:, 0])
    totals = sum_by(rows, fishery=effort.fisheries)[["hooks", "encounters"]]
    for fishery, total in totals.iterrows():
        if total.hooks == 0:
            raise StudyError(f"The {fishery} fishery has no hooks south of north_limit; move the limit or drop it.")
        if total.encounters == 0:
            raise StudyError(
                f"The {fishery} fishery's hooks meet no bird: no cell south of north_limit holds both, so its catch "
                "cannot be placed. Check the positions in its effort files and the bird maps in inputs.yaml. If they are "
                "right, set `within_range: 99%` in bycatch.yaml."
            )
    return xr.Dataset({name: ("fishery", totals[name].to_numpy()) for name in totals}, {"fishery": effort.fisheries})


def catchability(hooks: Hooks, density: xr.DataArray | Birds, bpue_per_hook: xr.DataArray) -> xr.DataArray:
    """Catchability that makes the encounters add up to the observed catch rate, for each fishery.

    beta = alpha * sum(H) / sum(H * B), with H in hooks a year and B as a share of all birds.
    """
    totals = hooks_and_encounters(hooks, density)
    return bpue_per_hook * (totals.hooks / totals.encounters)


@dataclass(frozen=True)
class Estimate:
    """One method applied to one set of hooks and birds. `estimate_bycatch` and `estimate_regional` make one.

    Rates and beta are by fishery, and may vary by cell; or they are by the `group` that `group_of` gives each row.

    Attributes:
        beta: Catchability, in birds per encounter.
        hooks: Maps of hooks a year. `effort` is the same hooks with their fleets, years and months.
        deaths: Maps of the colony's deaths a year, by fishery and class.
        on(effort, by, zones): The encounters of any other effort, and its deaths at the same beta.

    Example:
        >>> sorted(estimate.deaths.dims)
        ['age_class', 'fishery', 'lat', 'lon']
    """

    method: Method
    allocation: Exposure
    hooks: xr.DataArray
    birds: Birds
    bpue_per_hook: xr.DataArray
    beta: xr.DataArray
    effort: Effort | None = None
    regions: RegionMap | None = None
    group_of: Callable[[pd.DataFrame], pd.Series] | None = None

    @property
    def fisheries(self) -> list[str]:
        return list(self.hooks.fishery.to_numpy())

    @property
    def coefficient(self) -> xr.DataArray:
        return self.bpue_per_hook if self.allocation == "overlap" else self.beta

    @property
    def is_edited(self) -> bool:
        """Whether a script has given it a formula of its own."""
        return callable(self.allocation)

    def on(self, effort: Hooks, by: Sequence[str] = (), zones: Zones = ()) -> Encounters:
        """Any effort's encounters, with beta held. Each row gets its `coefficient`, and `bycatch`, the colony's deaths."""
        keys = dict.fromkeys(["fishery", *(("fleet", "year") if self.group_of else ()), *by])
        own: dict = {"region": self.regions} if self.regions else {}
        if "lat" in self.beta.dims and not self.regions:
            own["cell"] = np.arange(self.hooks[0].size)
        asked = zones.items() if isinstance(zones, Mapping) else zones
        encountered = encounters(effort, self.birds, list(keys), chain(own.items(), asked), self.allocation)
        if self.group_of:
            encountered = encountered.with_columns(group=self.group_of(encountered.rows))
        coefficient = encountered.look_up(self.coefficient)
        return encountered.with_columns(coefficient=coefficient, bycatch=coefficient * encountered.classes.sum(axis=1))

    def of_all_populations(self, rows: pd.DataFrame) -> pd.Series:
        """The deaths of the whole species in each row from `on`."""
        return rows.coefficient * (rows.hooks if self.method == "overlap" else rows.encounters)

    @cached_property
    def encounters(self) -> Encounters:
        """Those of its own hooks."""
        return self.on(self.effort or self.hooks)

    @property
    def risk(self) -> xr.DataArray:
        """The colony's deaths per hook, by fishery, class and cell: the mean over the months. Groups have no such map."""
        if self.group_of:
            raise ValueError("Deaths per hook differ by fleet and year under this method; use `on`.")
        months = np.bincount(self.birds.season_of_month)
        seasons = zip(months, self.birds.by_season(), strict=True)
        mean = sum(count / 12 * exposure(self.allocation, birds) for count, birds in seasons)
        return (self.coefficient * mean).transpose("fishery", "age_class", *SPACE)

    @cached_property
    def deaths(self) -> xr.DataArray:
        """The colony's deaths a year, by fishery, class and cell."""
        return self.encounters.maps(self.fisheries, self.encounters.rows.coefficient.to_numpy())


def as_maps(hooks: Hooks) -> tuple[xr.DataArray, Effort | None]:
    """Maps of the hooks by fishery, and the effort behind them if that is what was given."""
    return (hooks.maps(), hooks) if isinstance(hooks, Effort) else (hooks, None)


def estimate_bycatch(
    method: Allocation, hooks: Hooks, birds: Birds, bpue_per_1000_hooks: Mapping[str, float]
) -> Estimate:
    """Fits one catchability to each fishery, such that all populations together lose BPUE x hooks.

    beta = BPUE x sum(H) / sum(H B).

    Args:
        method: `local_share` (step 03c), `catchability` (03b) or `overlap` (03).
        hooks: Hooks a year, as an `Effort` or a map for each fishery.
        birds: The `Birds`.
        bpue_per_1000_hooks: For each fishery, birds of the whole species killed per 1,000 hooks.

    Returns:
        An `Estimate`, for `bycatch_table` or `deaths_by`.

    Source:
        Becker's framework; see docs/methods.md.

    Example:
        >>> estimate = estimate_bycatch("local_share", results.hooks, results.birds, {"pelagic": 0.01, "demersal": 0.02})
        >>> float(estimate.bpue_per_hook.sel(fishery="pelagic"))
        1e-05
    """
    require_known("method with one catch rate for each fishery called", method, get_args(Allocation))
    maps, effort = as_maps(hooks)
    alpha = rates_per_hook(maps, bpue_per_1000_hooks)
    return Estimate(method, method, maps, birds, alpha, catchability(hooks, birds, alpha), effort)


def deaths_by(met: Encounters, **labels: Sequence) -> pd.DataFrame:
    """The colony's deaths by class, for every combination of some labels.

    Args:
        met: Encounters, from `Estimate.on`.
        labels: For each column to keep apart, the values that it can take.

    Returns:
        A table of `bycatch`, in birds a year if the hooks are a year's, and `per_capita` mortality.

    Example:
        >>> monthly = deaths_by(estimate.on(results.counted_effort, by=["month"]), month=range(1, 13))
        >>> np.allclose(monthly.bycatch.sum(), bycatch_table(estimate).bycatch.sum())
        True
    """
    for name in labels:
        require_known("column of the encounters called", name, met.rows)
    deaths = met.classes.mul(met.rows.coefficient, axis=0).set_axis(range(met.classes.shape[1]), axis=1)
    sums = sum_by(deaths.join(met.rows[list(labels)]), **labels).set_axis(met.classes.columns, axis=1)
    table = sums.stack().rename("bycatch").reset_index()
    return table.assign(per_capita=table.bycatch / table.age_class.map(met.birds.class_sizes.to_series()))


def bycatch_table(estimate: Estimate) -> pd.DataFrame:
    """The colony's deaths by fishery and class.

    Args:
        estimate: An `Estimate`.

    Returns:
        A table of `bycatch`, in birds a year; the class's `individuals`; and their ratio h, `per_capita`.

    Source:
        Becker's framework; see docs/methods.md.

    Example:
        >>> deaths = bycatch_table(estimate)
        >>> np.allclose(deaths.per_capita * deaths.individuals, deaths.bycatch)
        True
    """
    table = deaths_by(estimate.encounters, fishery=estimate.fisheries)
    table.insert(3, "individuals", table.age_class.map(estimate.birds.class_sizes.to_series()))
    return table


def catchability_table(estimate: Estimate) -> pd.DataFrame:
    """Each fishery's rate, hooks, encounters and beta, and the deaths of all populations."""
    table = sum_by(estimate.encounters.rows, fishery=estimate.fisheries)[["hooks", "encounters"]]
    table.insert(0, "bpue_per_1000_hooks", (1000 * estimate.bpue_per_hook).round(15).to_series())
    table["beta"] = estimate.beta.to_series()
    return table.assign(all_population_bycatch=table.beta * table.encounters).reset_index()


def class_table(
    deaths: pd.DataFrame, birds: Birds, measured: Mapping[str, float], recent: Mapping[str, float]
) -> pd.DataFrame:
    """Deaths and h by class alone, with h when the vital rates were `measured`, and under `recent` fishing."""
    sizes = birds.class_sizes.to_series()
    table = sum_by(deaths, age_class=list(sizes.index))[["bycatch", "per_capita"]]
    table.insert(0, "individuals", sizes)
    windows = {"per_capita_vital_rate_years": pd.Series(measured), "per_capita_scenario_years": pd.Series(recent)}
    return table.assign(**windows).reset_index()
