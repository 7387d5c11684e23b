"""The `method` that a study has chosen, applied to any of its years."""

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.calibration import Groups, complete_groups, estimate_calibrated, study_encounters
from waal.bycatch.methods import Estimate, estimate_bycatch
from waal.bycatch.regional import estimate_regional, regional_rates
from waal.bycatch.years import Yearly
from waal.config.bycatch import Bycatch
from waal.errors import located
from waal.pipeline.observers import studies_of
from waal.pipeline.step import Results
from waal.spatial.effort import Effort

_RATE_COLUMNS = ["bpue_per_1000_hooks", "beta", "lower", "upper", "standard_error"]


def with_cryptic_deaths(rates: pd.DataFrame, settings: Bycatch) -> pd.DataFrame:
    """A table of observed rates by fishery, raised to count the birds that were never hauled aboard."""
    factor = [settings.cryptic_multiplier.get(fishery, 1) for fishery in rates.fishery]
    return rates.assign(**{name: rates[name] * factor for name in _RATE_COLUMNS if name in rates})


def calibration_groups(results: Results) -> Groups:
    listed = results.study.calibration.groups
    regions = results.regions if any(group.region for group in listed.values()) else None
    with located(results.study.place("calibration", "groups")):
        return complete_groups(listed, results.effort, regions)


def calibration_studies(results: Results, groups: Groups) -> pd.DataFrame:
    study = results.study
    return study_encounters(studies_of(study), results.effort, results.birds, groups, study.review, study.inputs.years)


def rate_table(results: Results) -> pd.DataFrame:
    """The rate of each unit that has its own beta: a fishery, a fishery in a region, or a group, whose rate is beta itself."""
    settings, fisheries = results.study.bycatch, results.study.inputs.fisheries
    if settings.method == "calibrated":
        return results.table("catchability_04c").rename(columns={"beta": "bpue_per_1000_hooks"})
    if settings.method == "regional":
        return with_cryptic_deaths(results.table("regional_bpue"), settings)
    rates = [settings.deaths_per_1000_hooks[name] for name in fisheries]
    return pd.DataFrame({"fishery": fisheries, "bpue_per_1000_hooks": rates, "standard_error": np.nan})


def rates_by_region(results: Results) -> xr.DataArray:
    """The chosen method's rates by region and fishery; or under `calibrated`, by group."""
    table = rate_table(results)
    if "group" in table:
        return table.set_index("group").bpue_per_1000_hooks.to_xarray()
    return regional_rates(
        table if "region" in table else table.merge(pd.Series(results.regions.names, name="region"), "cross")
    )


def effort_counted(results: Results) -> Effort:
    """Every year's hooks that the chosen method counts."""
    settings = results.study.bycatch
    return results.effort if settings.method == "calibrated" else results.effort.south_of(settings.north_limit)


def chosen_estimate(results: Results, rates: xr.DataArray | None = None) -> Estimate:
    """The estimate of the `method` in bycatch.yaml for the study's `years`, at its own rates or at these."""
    settings, birds = results.study.bycatch, results.birds
    rates = rates_by_region(results) if rates is None else rates
    if settings.method == "calibrated":
        return estimate_calibrated(results.mean_effort, birds, calibration_groups(results), rates)
    if settings.method == "regional":
        return estimate_regional(results.counted_effort, birds, results.regions, rates, settings.regional_allocation)
    return estimate_bycatch(settings.method, results.counted_effort, birds, rates.isel(region=0).to_series().to_dict())


def yearly_deaths(results: Results) -> Yearly:
    """The chosen estimate in every year. The windows in bycatch.yaml are checked against the years that the effort covers."""
    study = results.study
    whole = [source.name for source in study.inputs.effort if "years" in source.accept]
    yearly = Yearly(chosen_estimate(results), effort_counted(results), whole)
    yearly.warn_of_unrated_hooks()
    for key in ("vital_rate_years", "scenario_years"):
        if years := getattr(study.bycatch, key):
            with located(f"{study.place('bycatch', key)}: in {key}"):
                yearly.require_covered(years)
    return yearly


def by_class(deaths: pd.DataFrame) -> dict[str, float]:
    """h of each class from all fisheries."""
    return deaths.groupby("age_class", sort=False).per_capita.sum().to_dict()


def then_and_now(results: Results) -> tuple[dict[str, float], dict[str, float]]:
    """h of each class when the vital rates were measured, and under recent fishing."""
    study = results.study
    if not study.bycatch.vital_rate_years and not study.bycatch.scenario_years:
        return results.mortality, results.mortality
    yearly = yearly_deaths(results)
    return by_class(yearly.mean(study.vital_rate_years)), by_class(yearly.mean(study.scenario_years))
