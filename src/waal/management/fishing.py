"""The baseline as a table of strata, which every scenario and draw acts on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.methods import Estimate
from waal.bycatch.strata import stratify
from waal.config.scenarios import Selector
from waal.errors import StudyError, suggestion, warn
from waal.spatial.effort import WHOLE_YEAR, Effort
from waal.spatial.regions import RegionMap
from waal.spatial.regrid import runs

SELECTOR_COLUMNS = {"fishery": "fishery", "fleet": "fleet", "region": "region", "months": "month"}


def selected(strata: pd.DataFrame, selector: Selector) -> np.ndarray:
    """The rows that a selector means. It is an error for it, or any value in it, to match no hooks."""
    rows = np.ones(len(strata), bool)
    for key, column in SELECTOR_COLUMNS.items():
        if wanted := getattr(selector, key):
            known = strata[column].unique()
            for value in (value for value in wanted if value not in known):
                hint = suggestion(str(value), sorted(known))
                raise StudyError(
                    f"{column} '{value}' matches no hooks in the study's years south of north_limit. {hint}"
                )
            rows &= strata[column].isin(wanted).to_numpy()
    if not rows.any():
        asked = selector.model_dump(include=set(SELECTOR_COLUMNS), exclude_none=True)
        raise StudyError(f"the selector matches no hooks: none fit all of {asked} together.")
    return rows


def month_by_month(effort: Effort) -> Effort:
    """The same hooks, with those reported for no particular month spread evenly over the twelve."""
    table = effort.table.groupby(["fishery", "fleet", "month", "cell"], sort=False, as_index=False).hooks.sum()
    counts = np.where(table.month == WHOLE_YEAR, 12, 1)
    if (share := table.hooks[counts > 1].sum() / table.hooks.sum()) > 0.05:
        warn(f"{share:.0%} of the hooks have no month. Anything by month takes them as spread evenly over the year.")
    row, step = runs(counts)
    table = table.iloc[row].reset_index(drop=True)
    table = table.assign(month=np.maximum(table.month, 1) + step, hooks=table.hooks / counts[row])
    return Effort(table, effort.footprints, effort.grid)


@dataclass(frozen=True)
class Fishing:
    """Hooks by fishery, fleet, month, region and block, split further wherever a closure's edge runs.

    For each row of `strata`: `unit_deaths` is the colony's deaths by class at a BPUE of 1, `encounters` is
    H x D by population, and `covered` is the share inside each area. `strata.bpue` is the baseline's rate.
    """

    strata: pd.DataFrame
    unit_deaths: np.ndarray
    encounters: np.ndarray
    covered: np.ndarray
    class_sizes: pd.Series

    def deaths(self, factors: np.ndarray | float = 1) -> np.ndarray:
        """Deaths by class, with each row's multiplied by its factor. Factors may be a stack."""
        return (factors * self.strata.bpue.to_numpy()) @ self.unit_deaths

    def mortality(self, deaths: np.ndarray) -> dict[str, np.ndarray]:
        """Per-capita rates by class, from deaths with the classes on the last axis."""
        return {name: deaths[..., at] / size for at, (name, size) in enumerate(self.class_sizes.items())}


def build_fishing(
    effort: Effort,
    unit_estimate: Estimate,
    bpue_per_1000_hooks: xr.DataArray,
    regions: RegionMap,
    covers: Sequence[np.ndarray] = (),
    block_degrees: float = 360,
) -> Fishing:
    """`unit_estimate` has a BPUE of 1 everywhere; the real one is given by region and fishery. `covers` are maps of areas."""
    grid, birds = effort.grid, unit_estimate.birds
    rows, columns = (((centres - centres[0]) / block_degrees + 1e-9).astype(int) for centres in (grid.lat, grid.lon))
    blocks = rows[:, None] * (columns[-1] + 1) + columns
    cells = pd.DataFrame(np.column_stack([np.ravel(layer) for layer in (regions.index, blocks, *covers)]))
    zone_of_cell, zones = cells.groupby(list(cells), sort=False).ngroup().to_numpy(), cells.drop_duplicates().to_numpy()

    layers = [unit_estimate.risk.rename(age_class="layer"), birds.population_maps.rename(population="layer")]
    per_hook = xr.concat([layers[0], layers[1].expand_dims(fishery=layers[0].fishery)], "layer")
    strata, sums = stratify(month_by_month(effort), ["fleet", "month"], zone_of_cell, per_hook)
    region, block, *covered = zones[strata.pop("zone")].T
    strata = strata.assign(region=np.array(regions.names)[region.astype(int)], block=block.astype(int))
    strata["bpue"] = bpue_per_1000_hooks.sel(region=xr.DataArray(strata.region), fishery=xr.DataArray(strata.fishery))
    unit_deaths, encounters = np.hsplit(sums, [birds.class_sizes.size])
    return Fishing(strata, unit_deaths, encounters, np.array(covered), birds.class_sizes.to_series())
