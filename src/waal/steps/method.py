"""The `method` that a study has chosen, applied to any of its years."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.calibration import (
    Groups,
    complete_groups,
    estimate_calibrated,
    group_catchability,
    study_encounters,
    why_not_calibrated,
)
from waal.bycatch.methods import Estimate, bycatch_table, estimate_bycatch
from waal.bycatch.rates import Rates
from waal.bycatch.regional import estimate_regional
from waal.bycatch.review import regional_bpue, weigh_studies
from waal.bycatch.years import Yearly
from waal.config.bycatch import METHOD_STEPS, Allocation, Bycatch
from waal.errors import StudyError, located, warn
from waal.memo import remembered
from waal.pipeline.code import has_own_formula
from waal.pipeline.folders import script_path
from waal.pipeline.in_process import run_script
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.steps.observers import studies_of
from waal.steps.step import GriddedStudy

_RATE_COLUMNS = ["bpue_per_1000_hooks", "beta", "lower", "upper", "standard_error"]


def with_cryptic_deaths(rates: pd.DataFrame, settings: Bycatch) -> pd.DataFrame:
    """A table of observed rates by fishery, raised to count the birds that were never hauled aboard."""
    factor = [settings.cryptic_multiplier.get(fishery, 1) for fishery in rates.fishery]
    return rates.assign(**{name: rates[name] * factor for name in _RATE_COLUMNS if name in rates})


@remembered
def _completed_groups(data: GriddedStudy) -> Groups:
    listed = data.study.calibration.groups
    regions = data.regions if any(group.region for group in listed.values()) else None
    with located(data.study.place("calibration", "groups")):
        return complete_groups(listed, data.effort, regions)


def calibration_groups(results: GriddedStudy) -> Groups:
    groups, listed = _completed_groups(results.apart_from_rates), results.study.calibration.groups
    own = {name: group.model_copy(update={"fleet": groups.selectors[name].fleet}) for name, group in listed.items()}
    selectors, in_use = groups.selectors | own, results.study.bycatch.mitigation_in_use
    for name, group in selectors.items():
        if "mitigation_in_use" not in group.model_fields_set:
            selectors[name] = group.model_copy(update={"mitigation_in_use": in_use.get(group.fishery, 0)})
    return replace(groups, selectors=selectors)


def calibration_birds(data: GriddedStudy) -> Birds:
    return data.birds.per_km2 if data.study.calibration.per_km2 else data.birds


def calibration_studies(results: GriddedStudy, groups: Groups) -> pd.DataFrame:
    from waal.io.observed_effort import read_observed_effort  # Slow to import, and later steps read the stored table.

    study = results.study
    birds, studies = calibration_birds(results), studies_of(study)
    observed = read_observed_effort(study.inputs, studies, results.grid)
    table = study_encounters(studies, results.effort, birds, groups, study.review, study.inputs.years, observed)
    return table.assign(unit=study.calibration.beta_unit)


@remembered
def _studies_with_encounters(data: GriddedStudy) -> pd.DataFrame:
    stored = data.stored_table("04c", "studies_04c")
    return calibration_studies(data, calibration_groups(data)) if stored is None else stored


def studies_with_encounters(data: GriddedStudy) -> pd.DataFrame:
    """What step 04c stores as studies_04c."""
    return _studies_with_encounters(data.apart_from_rates)


def calibrated_table(data: GriddedStudy) -> pd.DataFrame:
    """What step 04c stores as catchability_04c."""
    study, groups = data.study, calibration_groups(data)
    studies = studies_with_encounters(data)
    if reason := why_not_calibrated(studies, study.inputs.fisheries, groups):
        raise StudyError(f"the method is calibrated, but {reason}")
    return with_cryptic_deaths(group_catchability(studies, groups, study.calibration.least_cv), study.bycatch)


def reviewed_table(data: GriddedStudy) -> pd.DataFrame:
    """What step 04 stores as regional_bpue."""
    weighed = weigh_studies(studies_of(data.study), data.all_hooks, data.regions, data.study.review)
    return regional_bpue(weighed, data.regions.names, data.study.global_rates)


@remembered
def method_rates(data: GriddedStudy) -> Rates:
    """The chosen method's rates, with any cryptic deaths: those that its step stored, or else worked out here."""
    settings, fisheries = data.study.bycatch, data.study.inputs.fisheries
    if settings.method == "calibrated":
        stored = data.stored_table("04c", "catchability_04c")
        table = calibrated_table(data) if stored is None else stored
        return Rates("group", table.rename(columns={"beta": "rate"}))
    if settings.method == "regional":
        stored = data.stored_table("04", "regional_bpue")
        table = reviewed_table(data) if stored is None else stored
        return Rates("region", with_cryptic_deaths(table, settings).rename(columns={"bpue_per_1000_hooks": "rate"}))
    rates = [settings.deaths_per_1000_hooks[name] for name in fisheries]
    return Rates("fishery", pd.DataFrame({"fishery": fisheries, "rate": rates, "standard_error": np.nan}))


def effort_counted(results: GriddedStudy) -> Effort:
    """Every year's hooks that the chosen method counts."""
    return results.effort if results.study.bycatch.is_calibrated else results.counted(results.effort)


def _by_formula(method: Allocation, data: GriddedStudy, bpue_per_1000_hooks: dict[str, float]) -> Estimate:
    """By the library's formula, unless the method's script has been given one of its own."""
    script = script_path(METHOD_STEPS[method])
    own = run_script(script, [], as_main=False).get("estimate_deaths") if has_own_formula(script) else None
    return (own or partial(estimate_bycatch, method))(data.counted_effort, data.birds, bpue_per_1000_hooks)


def chosen_estimate(results: GriddedStudy, rates: xr.DataArray | None = None) -> Estimate:
    """The estimate of the `method` in bycatch.yaml for the study's `years`, at its own rates or at these."""
    settings, birds = results.study.bycatch, results.birds
    rates = method_rates(results).values if rates is None else rates
    if settings.method == "calibrated":
        return estimate_calibrated(results.mean_effort, calibration_birds(results), calibration_groups(results), rates)
    if settings.method == "regional":
        return estimate_regional(results.counted_effort, birds, results.regions, rates, settings.regional_allocation)
    return _by_formula(settings.method, results, rates.isel(region=0, missing_dims="ignore").to_series().to_dict())


def is_edited(data: GriddedStudy) -> bool:
    """Whether the chosen method's script has a formula that is not the library's."""
    script = script_path(METHOD_STEPS[data.study.bycatch.method])
    return method_rates(data).by == "fishery" and has_own_formula(script) and chosen_estimate(data).is_edited


def estimate_per_unit_rate(data: GriddedStudy) -> Estimate:
    """The chosen estimate at a rate of 1. An edited script need not be linear in its rates, so it is run at the real ones."""
    rates = method_rates(data)
    if not is_edited(data):
        return chosen_estimate(data, xr.ones_like(rates.values))
    positive = rates.values.where(rates.values > 0, 1)
    estimate = chosen_estimate(data, positive)
    return replace(estimate, beta=estimate.beta / positive)


def yearly_deaths(results: GriddedStudy) -> Yearly:
    """The chosen estimate in every year. The windows in bycatch.yaml are checked against the years that the effort covers."""
    study = results.study
    whole = [source.name for source in study.inputs.effort if "years" in source.accept]
    yearly = Yearly(chosen_estimate(results), effort_counted(results), whole, study.inputs.series)
    yearly.warn_of_unrated_hooks()
    for key in ("vital_rate_years", "scenario_years"):
        if years := getattr(study.bycatch, key):
            with located(f"{study.place('bycatch', key)}: in {key}"):
                yearly.require_covered(years)
    return yearly


def by_class(deaths: pd.DataFrame) -> dict[str, float]:
    """h of each class from all fisheries."""
    return deaths.groupby("age_class", sort=False).per_capita.sum().to_dict()


def _mortality_in_its_years(data: GriddedStudy) -> dict[str, float]:
    ours, step = by_class(bycatch_table(chosen_estimate(data))), METHOD_STEPS[data.study.bycatch.method]
    table = data.stored_table(step, f"bycatch_{step}")
    stored = ours if table is None else by_class(table)
    if not np.allclose(list(ours.values()), [stored.get(name, 0) for name in ours], rtol=1e-6, atol=0):
        warn(
            f"The deaths that step {step} stored are not those of its method, which other years, the scenarios and the "
            "chances use. A change reaches those only from the rates, or from `estimate_deaths`; see own-steps.md."
        )
    return stored


def measured_and_recent_mortality(results: GriddedStudy) -> tuple[dict[str, float], dict[str, float]]:
    """h of each class when the vital rates were measured, and under recent fishing."""
    study, mortality = results.study, _mortality_in_its_years(results)
    if not study.bycatch.vital_rate_years and not study.bycatch.scenario_years:
        return mortality, mortality
    yearly = yearly_deaths(results)
    return by_class(yearly.mean(study.vital_rate_years)), by_class(yearly.mean(study.scenario_years))
