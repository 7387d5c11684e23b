"""Builds a study's scenarios from its YAML and its stored results."""

from dataclasses import replace

import numpy as np
import pandas as pd

from waal.bycatch.calibration import studies_behind
from waal.bycatch.rates import Rates
from waal.bycatch.review import global_sources
from waal.config.scenarios import BASELINE, NO_BYCATCH, Close, Mitigate
from waal.config.study import Study
from waal.demography.census import FEWEST_COUNTS
from waal.demography.projection import Start, projection_start
from waal.errors import Faults, located, warn
from waal.io.counts import read_census
from waal.io.polygons import shape_of
from waal.management.fishing import Fishing, build_fishing
from waal.management.monte_carlo import Model
from waal.management.scenarios import Scenario, applies_to, efficacy_keys
from waal.spatial.effort import Effort
from waal.spatial.shapes import cover
from waal.steps.method import (
    calibration_groups,
    calibration_studies,
    effort_counted,
    estimate_per_unit_rate,
    method_rates,
)
from waal.steps.observers import studies_of
from waal.steps.step import GriddedStudy, Results


def recent_effort(results: GriddedStudy) -> Effort:
    """The hooks a year that scenarios and closures act on."""
    return effort_counted(results).annual_mean(results.study.scenario_years)


def _fishing(results: GriddedStudy, areas: list[Close], block_degrees: float) -> Fishing:
    """The strata of recent fishing, and those of any other window that the draws and natural survival need."""
    study = results.study
    rates = method_rates(results).values
    effort = effort_counted(results)
    unit_estimate = estimate_per_unit_rate(results)

    def strata(years: tuple[int, int], areas: list[Close]) -> Fishing:
        covers = (cover(results.grid, shape_of(area, study.inputs.polygons)) for area in areas)
        return build_fishing(effort.annual_mean(years), unit_estimate, rates, results.regions, covers, block_degrees)

    fitted_years = study.scenario_years if study.bycatch.method == "calibrated" else study.inputs.years
    others = {years: strata(years, []) for years in {study.vital_rate_years, fitted_years} - {study.scenario_years}}
    return replace(
        strata(study.scenario_years, areas),
        measured=others.get(study.vital_rate_years),
        fitted=others.get(fitted_years),
    )


def scenarios_on(fishing: Fishing, study: Study, areas: list[Close]) -> dict[str, Scenario]:
    """Every scenario on these strata. All selectors that match nothing are reported together."""
    covered = {(area.box, area.polygon): shares for area, shares in zip(areas, fishing.covered, strict=True)}
    faults, scenarios = Faults(), {BASELINE: Scenario(fishing)}
    for name, actions in study.scenarios.scenarios.items():
        steps = []
        for at, action in enumerate(each.settings for each in actions):
            with faults.gathered(), located(f"{study.place('scenarios', 'scenarios', name, at)}: in {name}"):
                area = covered.get((action.box, action.polygon)) if isinstance(action, Close) else None
                steps.append((action, applies_to(fishing, action, area)))
                Scenario(fishing, steps).effort(np.ones(len(steps)))
        scenarios[name] = Scenario(fishing, steps)
    with faults.gathered(), located(study.place("scenarios", "planner")):
        applies_to(fishing, study.scenarios.planner)
    faults.raise_any()
    everything = Mitigate(efficacy=1)
    return scenarios | {NO_BYCATCH: Scenario(fishing, [(everything, applies_to(fishing, everything))])}


def closed_areas(study: Study) -> list[Close]:
    """One closure for each distinct box or polygon in the scenarios."""
    actions = (action.close for actions in study.scenarios.scenarios.values() for action in actions)
    return list({(area.box, area.polygon): area for area in actions if area and area.is_given}.values())


def build_scenarios(results: GriddedStudy, block_degrees: float = 360) -> tuple[Fishing, dict[str, Scenario]]:
    """The baseline's strata, and every scenario on them."""
    areas = closed_areas(results.study)
    fishing = _fishing(results, areas, block_degrees)
    return fishing, scenarios_on(fishing, results.study, areas)


def stated_efficacies(results: GriddedStudy, scenarios: dict[str, Scenario]) -> dict[str | float, float]:
    """The efficacy of every measure, and of every number typed in a `mitigate`."""
    used = [action for scenario in scenarios.values() for action, _ in scenario.actions if isinstance(action, Mitigate)]
    typed = {key: key for action in used for key in efficacy_keys(action) if not isinstance(key, str)}
    return {**results.study.scenarios.measures, **typed}  # type: ignore[dict-item]


def scenario_start(results: GriddedStudy) -> Start:
    inputs = results.study.inputs
    census = read_census(results.study.inputs.counts)
    latest = results.study.scenario_years[1] if census is None else int(census.index.max())
    return projection_start(results.study.scenarios.projection, inputs, census, latest)


def weighing_census(study: Study) -> pd.Series | None:
    """The counts that draws are weighed by: those of the vital rates' years, if there are enough."""
    census = read_census(study.inputs.counts)
    first, last = study.vital_rate_years
    if census is None or not study.uncertainty.weigh_by_census:
        return None
    own = census[census > 0].loc[first:last]
    if len(own) < FEWEST_COUNTS:
        warn(f"The census has under {FEWEST_COUNTS} counts in {first}-{last}, so the draws are not checked against it.")
        return None
    return own


def _rates_to_draw(results: GriddedStudy) -> Rates:
    """A fishery's global rate gets the lowest and highest of the rates that it came from."""
    rates, study = method_rates(results), results.study
    if rates.by == "group":
        return rates
    table, spans = rates.table.copy(), global_sources(studies_of(study)) | study.uncertainty.bpue_range
    for end, column in enumerate(("lowest_source", "highest_source")):
        ends = {name: span[end] * study.bycatch.cryptic_multiplier.get(name, 1) for name, span in spans.items()}
        table[column] = table.fishery.map(ends).astype(float)
    return Rates(rates.by, table)


def _observed_encounters(results: GriddedStudy, rates: Rates) -> np.ndarray:
    """The studies' encounters behind each group's beta, by population."""
    studies = (
        results.table("studies_04c")
        if isinstance(results, Results)
        else calibration_studies(results, calibration_groups(results))
    )
    behind = [studies_behind(unit.group, unit.fishery, studies) for unit in rates.table.itertuples()]
    return np.array([own.quality_weight @ own.filter(regex="^met ") for own in behind])


def monte_carlo_model(results: GriddedStudy, fishing: Fishing) -> Model:
    study, rates = results.study, _rates_to_draw(results)
    return Model(
        fishing,
        study.demography,
        study.bycatch.method,
        rates,
        results.birds.pairs.to_numpy(),
        list(study.inputs.populations).index(study.inputs.colony.population),
        _observed_encounters(results, rates) if rates.by == "group" else None,
        weighing_census(study),
    )
