"""The baseline as a table of strata, which every scenario and draw acts on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.methods import Estimate
from waal.bycatch.rates import Rates
from waal.config.actions import Selector
from waal.config.fleets import fleets_meant
from waal.errors import StudyError, suggestion
from waal.frames import first_rows, group_numbers
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid
from waal.spatial.regions import RegionMap
from waal.spatial.tally import Zones

SELECTOR_COLUMNS = {"fishery": "fishery", "fleet": "fleet", "region": "region", "months": "month"}


def _wanted(strata: pd.DataFrame, selector: Selector) -> dict[str, list]:
    """The selector's values by column, with fleets spelt as the strata spell them."""
    wanted = {column: getattr(selector, key) for key, column in SELECTOR_COLUMNS.items() if getattr(selector, key)}
    if selector.fleet:
        wanted["fleet"] = fleets_meant(selector.fleet, strata.fleet.unique())
    return wanted


def matching(strata: pd.DataFrame, selector: Selector) -> np.ndarray:
    """The rows that a selector means, if any."""
    rows = np.ones(len(strata), bool)
    for column, values in _wanted(strata, selector).items():
        rows &= strata[column].isin(values).to_numpy()
    return rows


def selected(strata: pd.DataFrame, selector: Selector) -> np.ndarray:
    """The rows that a selector means. It is an error for it, or any value in it, to match no hooks."""
    for column, values in _wanted(strata, selector).items():
        known = strata[column].unique().tolist()
        for value in values:
            if value not in known:
                hint = suggestion(str(value), sorted(known))
                raise StudyError(
                    f"{column} '{value}' matches no hooks among those that count in the scenarios' years. {hint}"
                )
    if not (rows := matching(strata, selector)).any():
        asked = selector.model_dump(include=set(SELECTOR_COLUMNS), exclude_none=True)
        raise StudyError(f"the selector matches no hooks: none fit all of {asked} together.")
    return rows


def further_prevented(efficacy: Any, in_use: Any) -> Any:
    """The share of today's deaths that measures prevent where they replace those in use: max(0, 1 - (1 - e) / (1 - u))."""
    return np.maximum(efficacy - in_use, 0) / (1 - in_use)


@dataclass(frozen=True)
class Fishing:
    """Recent hooks by fishery, fleet, month, region and block. `waal.steps.build_scenarios(results)` makes one.

    Strata are split further wherever the edge of one of the `areas` runs. Where they are other years than these,
    `measured` is the fishing that field survival was measured in, and `fitted` is the fishing that beta was fitted to.

    Attributes:
        strata: A row for each stratum, with its `hooks` a year and the baseline's rate, `bpue`.
        unit_deaths: For each stratum, the colony's deaths a year by class at a rate of 1.
        encounters: For each stratum, the sum of H D by population, in hooks a year.
        covered: For each stratum, the share of it inside each area.
        deaths(): Birds a year, by class.
        mortality(deaths): Those deaths per bird, by class.

    Example:
        >>> fishing, scenarios = build_scenarios(results)
        >>> np.allclose(fishing.strata.hooks.sum(), results.hooks.sum())
        True
    """

    strata: pd.DataFrame
    unit_deaths: np.ndarray
    encounters: np.ndarray
    covered: np.ndarray
    class_sizes: pd.Series
    measured: "Fishing | None" = None
    fitted: "Fishing | None" = None
    areas: Sequence[Selector] = ()

    def share_in(self, selector: Selector) -> np.ndarray:
        """The share of each row that lies in the selector's area, which must be among `areas`; or 1 if it has none."""
        return self.covered[self.areas.index(area)] if (area := selector.area) else np.ones(len(self.strata))

    def deaths(self, factors: np.ndarray | float = 1) -> np.ndarray:
        """Deaths by class, with each row's multiplied by its factor. Factors may be a stack."""
        return (factors * self.strata.bpue.to_numpy()) @ self.unit_deaths

    def deaths_by(self, column: str) -> pd.Series:
        """Deaths a year by a column of the strata."""
        return (self.strata.bpue * self.unit_deaths.sum(axis=1)).groupby(self.strata[column], sort=False).sum()

    @property
    def in_use(self) -> np.ndarray:
        """The share of each row's deaths that is already prevented."""
        return self.strata.in_use.to_numpy() if "in_use" in self.strata else np.zeros(len(self.strata))

    @property
    def levels_in_use(self) -> np.ndarray:
        return np.sort(pd.unique(self.in_use))

    def at(self, rates: Rates, class_sizes: pd.Series) -> "Fishing":
        """The same encounters at other rates, and in a colony of another size. Groups' rates say what mitigation is in use."""
        unit = self.strata.unit.to_numpy() if "unit" in self.strata else rates.rows_for(self.strata)
        in_use = rates.in_use[unit] if rates.by == "group" else self.in_use
        strata = self.strata.assign(unit=unit, bpue=rates.table.rate.to_numpy()[unit], in_use=in_use)
        measured, fitted = (each and each.at(rates, class_sizes) for each in (self.measured, self.fitted))
        return replace(self, strata=strata, class_sizes=class_sizes, measured=measured, fitted=fitted)

    def mortality(self, deaths: np.ndarray) -> dict[str, np.ndarray]:
        """Per-capita rates by class, from deaths with the classes on the last axis."""
        return {name: deaths[..., at] / size for at, (name, size) in enumerate(self.class_sizes.items())}


def _blocks(grid: Grid, degrees: float) -> np.ndarray:
    rows, columns = (((centres - centres[0]) / degrees + 1e-9).astype(int) for centres in (grid.lat, grid.lon))
    return rows[:, None] * (columns[-1] + 1) + columns


def build_fishing(
    effort: Effort,
    unit_estimate: Estimate,
    bpue_per_1000_hooks: xr.DataArray,
    regions: RegionMap,
    covers: Iterable[np.ndarray] = (),
    block_degrees: float = 360,
    by: Sequence[str] = ("fleet", "month"),
    in_use: Callable[[pd.DataFrame], pd.Series] | None = None,
) -> Fishing:
    """`unit_estimate` has a rate of 1 everywhere; the real one is given by region and fishery, or by group.

    `covers` are maps of areas. `in_use` gives the share of deaths that rows of hooks already prevent.
    """
    effort.warn_of_missing_months()
    areas = ((f"area {at}", cover) for at, cover in enumerate(covers))
    zones: Zones = chain([("region", regions), ("block", _blocks(effort.grid, block_degrees))], areas)
    encountered = unit_estimate.on(effort, [*by, "year"] if in_use else by, zones)
    rows = encountered.rows.assign(bpue=encountered.look_up(bpue_per_1000_hooks))
    rows = rows.assign(in_use=in_use(rows)) if in_use else rows

    # Years matter only through the groups that they fall in.
    keys = [name for name in rows if name not in ("year", "cell", "hooks", "encounters", "coefficient", "bycatch")]
    stratum = group_numbers(rows, keys)
    strata = rows[keys].take(first_rows(stratum)).reset_index(drop=True)
    strata["hooks"] = np.bincount(stratum, rows.hooks)
    strata["species_unit_deaths"] = np.bincount(stratum, unit_estimate.of_all_populations(rows))
    covered = strata.filter(like="area ")
    return Fishing(
        strata=strata.drop(columns=covered.columns),
        unit_deaths=encountered.classes.mul(rows.coefficient, axis=0).groupby(stratum).sum().to_numpy(),
        encounters=encountered.populations.groupby(stratum).sum().to_numpy(),
        covered=covered.to_numpy().T,
        class_sizes=encountered.birds.class_sizes.to_series(),
    )
