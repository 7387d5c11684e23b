"""Builds a study's scenarios from its YAML and its stored results."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from waal.config.base import Box
from waal.config.fleets import fleets_meant, unflagged_words
from waal.config.scenarios import BASELINE, NO_BYCATCH, Mitigate, Selector, StrataCuts
from waal.config.study import Study
from waal.demography.limits import scenario_limits, with_break_even
from waal.demography.projection import Start, projection_start
from waal.demography.response import Response
from waal.errors import Faults, located, warn
from waal.io.counts import read_census
from waal.io.polygons import shape_of
from waal.management.answers import growth_without
from waal.management.closures import ClosurePlan, closable, plan_closure
from waal.management.draws import EfficacyKey
from waal.management.fishing import Fishing, build_fishing, matching
from waal.management.outcomes import scenario_tables
from waal.management.scenarios import Scenario, applies_to, efficacy_keys
from waal.spatial.effort import Effort
from waal.spatial.shapes import cover
from waal.steps.method import (
    chosen_estimate,
    effort_counted,
    estimate_per_unit_rate,
    method_rates,
)
from waal.steps.step import GriddedStudy


def recent_effort(results: GriddedStudy) -> Effort:
    """The hooks a year that scenarios and closures act on."""
    return effort_counted(results).annual_mean(results.study.scenario_years)


def _cover(data: GriddedStudy, area: Selector) -> np.ndarray:
    """The share of each cell that lies in a selector's area."""
    south, north = (
        area.north_of if area.north_of is not None else -90,
        area.south_of if area.south_of is not None else 90,
    )
    box = area.box or Box()
    south, north = max(south, box.south), min(north, box.north)
    if south >= north:
        return np.zeros(data.grid.shape)
    inside = cover(data.grid, box.model_copy(update={"south": south, "north": north}))
    return inside * cover(data.grid, shape_of(area, data.study.inputs.polygons)) if area.polygon else inside


def planner_effort(results: GriddedStudy) -> Effort:
    """The recent hooks in the area that the closure planner may use."""
    area = results.study.scenarios.planner.area
    return recent_effort(results).within(_cover(results, area)) if area else recent_effort(results)


def cuts_of(study: Study, more_areas: Sequence[Selector]) -> StrataCuts:
    cuts = study.scenarios.strata_cuts
    return cuts._replace(areas=list(dict.fromkeys([*cuts.areas, *more_areas])))


def build_strata(data: GriddedStudy, cuts: StrataCuts, block_degrees: float) -> Fishing:
    """The strata of recent fishing, and those of any other window that the draws and natural survival need."""
    study, effort, rates = data.study, effort_counted(data), method_rates(data)
    unit_estimate = estimate_per_unit_rate(data)

    def strata(years: tuple[int, int], areas: list[Selector], is_by_month: bool) -> Fishing:
        covers, by = (_cover(data, area) for area in areas), ["fleet", "month"] if is_by_month else ["fleet"]
        hooks = effort.annual_mean(years)
        return replace(
            build_fishing(hooks, unit_estimate, rates.values, data.regions, covers, block_degrees, by), areas=areas
        )

    fitted_years = study.scenario_years if study.bycatch.method == "calibrated" else study.inputs.years
    other_years = {study.vital_rate_years, fitted_years} - {study.scenario_years}
    others = {years: strata(years, cuts.hidden_areas, cuts.is_hidden_by_month) for years in other_years}
    recent = strata(study.scenario_years, cuts.areas, True)
    recent = replace(recent, measured=others.get(study.vital_rate_years), fitted=others.get(fitted_years))
    return recent.at(rates, recent.class_sizes)


def _applies_to(fishing: Fishing, selector: Selector, place: str) -> np.ndarray:
    with located(place):
        rows = applies_to(fishing, selector, fishing.share_in(selector))
    if selector.fleet:
        others = matching(fishing.strata, selector.model_copy(update={"fleet": None})) * fishing.share_in(selector)
        fleets = fleets_meant(selector.fleet, fishing.strata.fleet.unique())
        if doubt := unflagged_words(fishing.strata.assign(hooks=fishing.strata.hooks * others), fleets):
            warn(f"{place}, the selector may miss hooks of {', '.join(selector.fleet)}, since {doubt}")
    return rows


def scenarios_on(fishing: Fishing, study: Study, areas: Sequence[Selector]) -> dict[str, Scenario]:
    """Every scenario on strata that are split by these areas. All selectors that match nothing are reported together."""
    if areas and not fishing.areas:
        fishing = replace(fishing, areas=[each.area or each for each in areas])
    faults, scenarios = Faults(), {BASELINE: Scenario(fishing)}
    for name, actions in study.scenarios.scenarios.items():
        steps = []
        for at, action in enumerate(each.settings for each in actions):
            place = f"{study.place('scenarios', 'scenarios', name, at)}: in {name}"
            with faults.gathered():
                steps.append((action, _applies_to(fishing, action, place)))
                with located(place):
                    (scenario := Scenario(fishing, list(steps))).effort(np.ones(len(steps)))
                scenarios[name] = scenario
        scenarios.setdefault(name, Scenario(fishing))
    for key in ("planner", "latitude_line"):
        with faults.gathered():
            _applies_to(fishing, getattr(study.scenarios, key), f"{study.place('scenarios', key)}: in {key}")
    faults.raise_any()
    everything = Mitigate(efficacy=1)
    return scenarios | {NO_BYCATCH: Scenario(fishing, [(everything, applies_to(fishing, everything))])}


def build_scenarios(
    results: GriddedStudy, block_degrees: float = 360, more_areas: Sequence[Selector] = ()
) -> tuple[Fishing, dict[str, Scenario]]:
    """Cuts recent fishing into strata, and sets every scenario of scenarios.yaml on them.

    Args:
        results: The study's `Results`.
        block_degrees: The side of the blocks that the spatial bootstrap reweights. 360 is one block.
        more_areas: Selectors, besides the scenarios' own, along whose edges to split the strata.

    Returns:
        The `Fishing`, and each `Scenario` by name, from `baseline` to `no_bycatch`.

    Example:
        >>> fishing, scenarios = build_scenarios(results)
        >>> list(scenarios)[-1]
        'no_bycatch'
    """
    fishing = build_strata(results, cuts_of(results.study, more_areas), block_degrees)
    return fishing, scenarios_on(fishing, results.study, fishing.areas)


def stated_efficacies(results: GriddedStudy, scenarios: dict[str, Scenario]) -> dict[EfficacyKey, float]:
    """The efficacy of every measure, of every number typed in a `mitigate`, and the rule's if it states one."""
    settings = results.study.scenarios
    used = [action for scenario in scenarios.values() for action, _ in scenario.actions if isinstance(action, Mitigate)]
    keys = [
        *settings.measures,
        *(key for action in used for key in efficacy_keys(action)),
        settings.latitude_line.efficacy,
    ]
    return {
        key: settings.measures[key] if isinstance(key, str) else float(np.mean(key)) for key in keys if key is not None
    }


def scenario_start(results: GriddedStudy) -> Start:
    inputs = results.study.inputs
    census = read_census(results.study.inputs.counts)
    latest = results.study.scenario_years[1] if census is None else int(census.index.max())
    return projection_start(results.study.scenarios.projection, inputs, census, latest)


def scenario_outcomes(results: GriddedStudy, scenarios: dict[str, Scenario]) -> dict[str, pd.DataFrame]:
    """The tables of each scenario's deaths, growth and pairs, and of the limits that agencies use."""
    cycle, settings, fishing = results.study.demography, results.study.scenarios, scenarios[BASELINE].fishing
    tables = scenario_tables(scenarios, cycle, settings.measures, scenario_start(results))
    limits, ratios = scenario_limits(cycle, fishing.class_sizes, tables["scenario_classes"], settings.limits)
    break_even = scenarios[BASELINE].response(cycle).break_even(fishing.mortality(fishing.deaths()))
    tables["scenarios"]["risk_ratio"] = ratios
    return tables | {"limits": with_break_even(limits, break_even)}


def best_closure(results: GriddedStudy, fishing: Fishing, response: Response) -> ClosurePlan:
    planner = results.study.scenarios.planner
    hooks, deaths = closable(planner_effort(results), chosen_estimate(results), results.regions, planner)
    return plan_closure(hooks, deaths, partial(growth_without, fishing, response), planner.hooks_given_up)
