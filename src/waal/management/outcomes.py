"""Each scenario's deaths, growth and pairs through time, at the inputs' stated values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from waal.config.demography import Demography
from waal.config.scenarios import BASELINE
from waal.demography.growth import growth_rate
from waal.demography.life_cycle import breeding_stages
from waal.demography.projection import Start, project, stable_females
from waal.errors import warn
from waal.frames import stacked
from waal.management.fishing import Fishing
from waal.management.scenarios import Efficacies, Scenario


def _outcome(scenario: Scenario, cycle: Demography, efficacies: Efficacies, start: Start) -> dict[str, pd.DataFrame]:
    fishing, full = scenario.fishing, scenario.full_strength
    phases, phase_of_year = np.unique(scenario.strengths(start.years), axis=0, return_inverse=True)
    before = scenario.deaths(0 * full, efficacies)
    after = scenario.deaths(full, efficacies)
    by_phase = np.array([scenario.deaths(phase, efficacies) for phase in phases])
    response = scenario.response(cycle)
    growth = float(response.growth(fishing.mortality(after)))
    baseline_growth = float(response.growth(fishing.mortality(before)))

    females = stable_females(cycle, response.matrix(fishing.mortality(before)), start.pairs)
    matrices, phase_of_year = response.matrix(fishing.mortality(by_phase)), phase_of_year.ravel()
    pairs = project(females, matrices[phase_of_year[:-1]]) @ breeding_stages(cycle)
    relative = pairs / (start.pairs * baseline_growth ** np.arange(len(pairs)))
    summary = {
        "bycatch": after.sum(),
        "lambda": growth,
        "per_capita": after.sum() / fishing.class_sizes.sum(),
        "hooks": scenario.hooks(full),
        "baseline_bycatch": before.sum(),
        "baseline_lambda": baseline_growth,
        "relative_growth": growth / baseline_growth,
        "final_pairs": pairs[-1],
        "relative_population": relative[-1],
        "impossible_stages": response.impossible_stages,
        "lambda_gained": growth - baseline_growth,
    }
    sizes = fishing.class_sizes.to_numpy()
    by_class = {"bycatch": after, "per_capita": after / sizes, "baseline_per_capita": before / sizes}
    by_class["measured_per_capita"] = np.array(list(response.baseline.values()))
    by_year = {"year": start.years, "pairs": pairs, "relative_population": relative}
    by_year |= {"bycatch": by_phase.sum(axis=1)[phase_of_year], "lambda": growth_rate(matrices)[phase_of_year]}
    return {
        "scenarios": pd.DataFrame([summary]),
        "scenario_classes": pd.DataFrame({"age_class": fishing.class_sizes.index, **by_class}),
        "scenario_pairs": pd.DataFrame(by_year),
    }


def scenario_tables(
    scenarios: Mapping[str, Scenario], cycle: Demography, efficacies: Efficacies, start: Start
) -> dict[str, pd.DataFrame]:
    """The tables scenarios, scenario_classes, scenario_pairs and any mitigation_in_use, for the state that each ends in.

    Unreported effort and cryptic deaths give a scenario a baseline of its own, from which natural survival follows.
    """
    outcomes = {name: _outcome(scenario, cycle, efficacies, start) for name, scenario in scenarios.items()}
    for name, outcome in outcomes.items():
        if stages := outcome["scenarios"].impossible_stages[0]:
            warn(
                f"The scenario {name} is impossible as it stands: its baseline kills more birds in a stage than die "
                f"from all causes, so natural survival would be above 1 for: {cycle.stage_words(stages)}. "
                "It is flagged in the results; do not quote it."
            )
    tables = {
        table: stacked({name: outcome[table] for name, outcome in outcomes.items()}, "scenario")
        for table in outcomes[BASELINE]
    }
    fishing = scenarios[BASELINE].fishing
    return tables | ({"mitigation_in_use": _in_use_table(fishing)} if fishing.in_use.any() else {})


def baseline_table(scenarios: Mapping[str, Scenario], cycle: Demography, efficacies: Efficacies) -> pd.DataFrame:
    """Each scenario's own baseline deaths, and the stages in which it is impossible."""
    rows = []
    for name, scenario in scenarios.items():
        deaths = scenario.deaths(0 * scenario.full_strength, efficacies)
        rows.append((name, deaths.sum(), scenario.response(cycle).impossible_stages))
    return pd.DataFrame(rows, columns=["scenario", "baseline_bycatch", "impossible_stages"])


def _in_use_table(fishing: Fishing) -> pd.DataFrame:
    """Recent deaths by fishery, mitigation in use and class."""
    deaths = pd.DataFrame(
        fishing.unit_deaths * fishing.strata.bpue.to_numpy()[:, None], columns=fishing.class_sizes.index
    )
    sums = deaths.groupby([fishing.strata.fishery, pd.Series(fishing.in_use, name="in_use")], sort=False).sum()
    table = sums.stack().rename("bycatch").reset_index()
    return table.assign(per_capita=table.bycatch / table.age_class.map(fishing.class_sizes))
