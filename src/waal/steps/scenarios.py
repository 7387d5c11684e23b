"""Builds a study's scenarios from its YAML and its stored results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from waal.bycatch.calibration import lenders_studies
from waal.bycatch.methods import Estimate
from waal.bycatch.rates import Rates
from waal.bycatch.review import global_sources
from waal.config.base import Box
from waal.config.scenarios import BASELINE, NO_BYCATCH, Mitigate, Selector
from waal.config.study import Study
from waal.demography.census import FEWEST_COUNTS
from waal.demography.projection import Start, projection_start
from waal.errors import Faults, located, warn
from waal.fleets import fleets_meant, unflagged_words
from waal.io.counts import read_census
from waal.io.polygons import shape_of
from waal.management.fishing import Fishing, build_fishing, matching
from waal.management.monte_carlo import ColonyModel
from waal.management.scenarios import Scenario, applies_to, efficacy_keys
from waal.spatial.effort import Effort
from waal.spatial.shapes import cover
from waal.steps.method import (
    calibration_groups,
    chosen_estimate,
    effort_counted,
    estimate_per_unit_rate,
    method_rates,
    studies_with_encounters,
)
from waal.steps.observers import studies_of
from waal.steps.step import GriddedStudy, shared_work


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


def _strata(data: GriddedStudy, unit_estimate: Estimate, areas: list[Selector], block_degrees: float) -> Fishing:
    """The strata of recent fishing, and those of any other window that the draws and natural survival need."""
    study, effort = data.study, effort_counted(data)

    def strata(years: tuple[int, int], areas: list[Selector], by: list[str]) -> Fishing:
        covers = (_cover(data, area) for area in areas)
        rates = method_rates(data).values
        fishing = build_fishing(
            effort.annual_mean(years), unit_estimate, rates, data.regions, covers, block_degrees, by
        )
        return replace(fishing, areas=areas)

    actions = [action for actions in study.scenarios.scenarios.values() for action in actions]
    # Only these actions reach the other windows, which need no finer strata than they select.
    hidden = [each.settings for each in actions if each.unreported_effort or each.cryptic_deaths]
    by = ["fleet", "month"] if any(each.months for each in hidden) else ["fleet"]
    fitted_years = study.scenario_years if study.bycatch.method == "calibrated" else study.inputs.years
    other_years = {study.vital_rate_years, fitted_years} - {study.scenario_years}
    others = {years: strata(years, [each.area for each in hidden if each.area], by) for years in other_years}
    recent = strata(study.scenario_years, areas, ["fleet", "month"])
    return replace(recent, measured=others.get(study.vital_rate_years), fitted=others.get(fitted_years))


def _fishing(data: GriddedStudy, areas: list[Selector], block_degrees: float) -> Fishing:
    """Studies that differ only in their rates share the strata, unless an edited method may not be linear in those."""
    rates = method_rates(data)
    is_edited = rates.by == "fishery" and chosen_estimate(data).is_edited
    key = "strata", tuple(areas), block_degrees, tuple(rates.table.rate) * is_edited
    if key not in data.shared:
        data.shared[key] = _strata(data, estimate_per_unit_rate(data), areas, block_degrees)
    data.shared[key] = data.shared[key].at(rates, data.birds.class_sizes.to_series())
    return data.shared[key]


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
    areas = list(dict.fromkeys([*results.study.scenarios.areas, *more_areas]))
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


def _counts_to_weigh_by(study: Study, first: int, last: float) -> pd.Series | None:
    census = read_census(study.inputs.counts)
    if census is None:
        return None
    own = census[(census > 0) & (census.index >= first) & (census.index <= last)]
    if len(own) < FEWEST_COUNTS:
        years = f"in {first}-{last}" if np.isfinite(last) else f"from {first} on"
        warn(f"The census has under {FEWEST_COUNTS} counts {years}, so the draws are not checked against those.")
        return None
    return own


@shared_work
def _weighing_counts(data: GriddedStudy) -> tuple[pd.Series | None, pd.Series | None]:
    study = data.study
    is_weighed = study.uncertainty.weigh_by_later_counts
    return weighing_census(study), _counts_to_weigh_by(study, study.vital_rate_years[1], np.inf) if is_weighed else None


def weighing_census(study: Study) -> pd.Series | None:
    """The counts that draws are weighed by: those of the vital rates' years, if there are enough."""
    return _counts_to_weigh_by(study, *study.vital_rate_years) if study.uncertainty.weigh_by_census else None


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
    studies = studies_with_encounters(results)
    groups = calibration_groups(results)
    behind = lenders_studies(studies, groups)
    encountered = {
        name: own.quality_weight.to_numpy() @ own.filter(regex="^met ").to_numpy() for name, own in behind.items()
    }
    return np.array([encountered[groups.lender(name)[0]] for name in rates.table.group])


def monte_carlo_model(results: GriddedStudy, fishing: Fishing) -> ColonyModel:
    study, rates = results.study, _rates_to_draw(results)
    return ColonyModel(
        fishing,
        study.demography,
        study.bycatch.method,
        rates,
        results.birds.pairs.to_numpy(),
        list(study.inputs.populations).index(study.inputs.colony.population),
        _observed_encounters(results, rates) if rates.by == "group" else None,
        *_weighing_counts(results),
    )
