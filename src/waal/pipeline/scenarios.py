"""Builds a study's scenarios from its YAML and its stored results."""

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.methods import Estimate, estimate_bycatch
from waal.bycatch.regional import estimate_regional, regional_rates
from waal.config.scenarios import BASELINE, NO_BYCATCH, Close, Mitigate
from waal.demography.projection import Start, projection_start
from waal.errors import Faults, located
from waal.io.counts import read_census
from waal.io.polygons import shape_of
from waal.management.fishing import Fishing, build_fishing
from waal.management.monte_carlo import Model
from waal.management.scenarios import Scenario, applies_to, efficacy_keys
from waal.pipeline.step import Results
from waal.spatial.shapes import cover


def _rate_table(results: Results) -> pd.DataFrame:
    """BPUE for each unit that has its own beta: a fishery, or under `method: regional` a fishery in a region."""
    if results.study.bycatch.method == "regional":
        return results.table("regional_bpue")
    fisheries, rates = results.study.inputs.fisheries, results.study.bycatch.bpue_per_1000_hooks
    return pd.DataFrame(
        {"fishery": fisheries, "bpue_per_1000_hooks": [rates[name] for name in fisheries], "standard_error": np.nan}
    )


def rates_by_region(results: Results) -> xr.DataArray:
    table = _rate_table(results)
    return regional_rates(
        table if "region" in table else table.merge(pd.Series(results.regions.names, name="region"), "cross")
    )


def chosen_estimate(results: Results, rates: xr.DataArray) -> Estimate:
    """The estimate of the `method` in bycatch.yaml, at these rates by region and fishery."""
    settings = results.study.bycatch
    if settings.method == "regional":
        return estimate_regional(
            results.counted_effort, results.birds, results.regions, rates, settings.regional_allocation
        )
    return estimate_bycatch(
        settings.method, results.counted_effort, results.birds, rates.isel(region=0).to_series().to_dict()
    )


def build_scenarios(results: Results, block_degrees: float = 360) -> tuple[Fishing, dict[str, Scenario]]:
    """The baseline's strata, and every scenario on them. All selectors that match nothing are reported together."""
    study, rates = results.study, rates_by_region(results)
    listed = {name: [action.settings for action in actions] for name, actions in study.scenarios.scenarios.items()}
    closures = [
        action for actions in listed.values() for action in actions if isinstance(action, Close) and action.is_given
    ]
    covers = {(area.box, area.polygon): cover(results.grid, shape_of(area, study.inputs.polygons)) for area in closures}
    unit_estimate = chosen_estimate(results, xr.ones_like(rates))
    fishing = build_fishing(
        results.counted_effort, unit_estimate, rates, results.regions, list(covers.values()), block_degrees
    )
    covered = dict(zip(covers, fishing.covered, strict=True))

    faults, scenarios = Faults(), {BASELINE: Scenario(fishing)}
    for name, actions in listed.items():
        steps = []
        for at, action in enumerate(actions):
            with faults.gathered(), located(f"{study.place('scenarios', 'scenarios', name, at)}: in {name}"):
                area = covered.get((action.box, action.polygon)) if isinstance(action, Close) else None
                steps.append((action, applies_to(fishing, action, area)))
                Scenario(fishing, steps).effort(np.ones(len(steps)))
        scenarios[name] = Scenario(fishing, steps)
    with faults.gathered(), located(study.place("scenarios", "planner")):
        applies_to(fishing, study.scenarios.planner)
    faults.raise_any()
    everything = Mitigate(efficacy=1)
    return fishing, scenarios | {NO_BYCATCH: Scenario(fishing, [(everything, applies_to(fishing, everything))])}


def stated_efficacies(results: Results, scenarios: dict[str, Scenario]) -> dict[str | float, float]:
    """The efficacy of every measure, and of every number typed in a `mitigate`."""
    used = [action for scenario in scenarios.values() for action, _ in scenario.actions if isinstance(action, Mitigate)]
    measures = results.study.scenarios.measures
    return {key: measures[key] if isinstance(key, str) else key for action in used for key in efficacy_keys(action)}


def scenario_start(results: Results) -> Start:
    inputs, census = results.study.inputs, read_census(results.study.inputs.counts)
    latest = inputs.years[1] if census is None else int(census.index.max())
    return projection_start(results.study.scenarios.projection, inputs, census, latest)


def monte_carlo_model(results: Results, fishing: Fishing) -> Model:
    study = results.study
    home = list(study.inputs.populations).index(study.inputs.colony.population)
    return Model(
        fishing, study.demography, study.bycatch.method, _rate_table(results), results.birds.pairs.to_numpy(), home
    )
