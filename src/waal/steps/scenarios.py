"""Builds a study's scenarios from its YAML and its stored results."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from waal.config.actions import Mitigate, Selector
from waal.config.base import Box
from waal.config.scenarios import BASELINE, NO_BYCATCH, StrataCuts
from waal.config.study import Study
from waal.demography.limits import scenario_limits, with_break_even
from waal.demography.projection import Start
from waal.demography.response import Response
from waal.errors import Faults
from waal.io.polygons import shape_of
from waal.io.rules import read_rules
from waal.management.answers import growth_without
from waal.management.closures import ClosurePlan, closable, plan_closure
from waal.management.draws import EfficacyKey
from waal.management.fishing import Fishing, build_fishing
from waal.management.outcomes import scenario_tables
from waal.management.rules import rule_areas
from waal.management.scenarios import Scenario, applies_to, efficacy_keys
from waal.spatial.effort import Effort
from waal.spatial.shapes import cover
from waal.steps.actions import Builder, start_of
from waal.steps.method import (
    calibration_groups,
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
    ruled = rule_areas([rule for file in study.scenarios.rule_tables for _, rule in read_rules(file)])
    return cuts._replace(areas=list(dict.fromkeys([*cuts.areas, *ruled, *more_areas])))


def build_strata(data: GriddedStudy, cuts: StrataCuts, block_degrees: float) -> Fishing:
    """The strata of recent fishing, and those of any other window that the draws and natural survival need."""
    study, effort, rates = data.study, effort_counted(data), method_rates(data)
    unit_estimate = estimate_per_unit_rate(data)
    in_use = calibration_groups(data).in_use if study.has_mitigation_in_use and rates.by != "group" else None

    def strata(years: tuple[int, int], areas: list[Selector], is_by_month: bool) -> Fishing:
        covers, by = (_cover(data, area) for area in areas), ["fleet", "month"] if is_by_month else ["fleet"]
        hooks = effort.annual_mean(years)
        fishing = build_fishing(hooks, unit_estimate, rates.values, data.regions, covers, block_degrees, by, in_use)
        return replace(fishing, areas=areas)

    fitted_years = study.scenario_years if study.bycatch.method == "calibrated" else study.inputs.years
    other_years = {study.vital_rate_years, fitted_years} - {study.scenario_years}
    others = {years: strata(years, cuts.hidden_areas, cuts.is_hidden_by_month) for years in other_years}
    recent = strata(study.scenario_years, cuts.areas, True)
    recent = replace(recent, measured=others.get(study.vital_rate_years), fitted=others.get(fitted_years))
    return recent.at(rates, recent.class_sizes)


def scenarios_on(fishing: Fishing, study: Study, areas: Sequence[Selector]) -> dict[str, Scenario]:
    """Every scenario on strata that are split by these areas. All selectors that match nothing are reported together."""
    if areas and not fishing.areas:
        fishing = replace(fishing, areas=[each.area or each for each in areas])
    faults, builder, scenarios = Faults(), Builder(fishing, study), {BASELINE: Scenario(fishing)}
    for name, actions in study.scenarios.scenarios.items():
        with faults.gathered():
            scenarios[name] = builder.scenario("scenarios", name, actions)
    for key in ("planner", "latitude_line"):
        with faults.gathered():
            builder.rows(getattr(study.scenarios, key), f"{study.place('scenarios', key)}: in {key}")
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
    swept = [axis for sweep in settings.sweeps.values() for axis in sweep.axes.values() if axis.keys[-1] == "efficacy"]
    of_sweeps = [action for sweep in settings.sweeps.values() for action in sweep.actions]
    used += [action.mitigate for action in of_sweeps if action.mitigate]
    used += [rule for action in of_sweeps if action.rules for _, rule in read_rules(action.rules)]
    keys = [
        *settings.measures,
        *(value for axis in swept for value in axis.values),
        *(key for action in used for key in efficacy_keys(action)),
        settings.latitude_line.efficacy,
    ]
    return {
        key: settings.measures[key] if isinstance(key, str) else float(np.mean(key)) for key in keys if key is not None
    }


def scenario_start(results: GriddedStudy) -> Start:
    return start_of(results.study)


def scenario_outcomes(results: GriddedStudy, scenarios: dict[str, Scenario]) -> dict[str, pd.DataFrame]:
    """The tables of each scenario's deaths, growth and pairs, and of the limits that agencies use."""
    cycle, settings, fishing = results.study.demography, results.study.scenarios, scenarios[BASELINE].fishing
    tables = scenario_tables(scenarios, cycle, settings.measures, scenario_start(results))
    limits, ratios = scenario_limits(cycle, fishing.class_sizes, tables["scenario_classes"], settings.limits)
    break_even = scenarios[BASELINE].response(cycle).break_even(fishing.mortality(fishing.deaths()))
    tables["scenarios"]["risk_ratio"] = ratios
    if note := results.study.optimum_note:
        limits["conventions"] += f". {note}"
    return tables | {"limits": with_break_even(limits, break_even)}


def best_closure(results: GriddedStudy, fishing: Fishing, response: Response) -> ClosurePlan:
    planner = results.study.scenarios.planner
    hooks, deaths = closable(planner_effort(results), chosen_estimate(results), results.regions, planner)
    return plan_closure(hooks, deaths, partial(growth_without, fishing, response), planner.hooks_given_up)
