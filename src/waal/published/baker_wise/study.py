"""The life history and fishing mortality that a study gives the viability model."""

from dataclasses import dataclass

import pandas as pd

from waal.config.scenarios import BASELINE
from waal.demography.life_cycle import natural_rates
from waal.demography.roles import group_mortality
from waal.demography.stable import summarised_cycle
from waal.published.baker_wise.analyses import life_history
from waal.published.baker_wise.model import LifeHistory
from waal.spatial.grid import SPACE
from waal.steps.method import chosen_estimate, measured_and_recent_mortality
from waal.steps.scenarios import recent_effort
from waal.steps.step import Results


@dataclass(frozen=True)
class ViabilityInputs:
    """`cases` gives the adults' fishing mortality in each case; `baseline` is that at `bpue`, each fishery's mean rate."""

    life: LifeHistory
    cases: dict[str, float]
    baseline: float
    bpue: dict[str, float]


def _hooks_and_deaths(results: Results, killed: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Recent hooks a year by fishery, and the birds of all populations that they kill."""
    if results.study.bycatch.method != "calibrated" and not results.study.bycatch.scenario_years:
        return results.hooks.sum(SPACE).to_series(), killed.set_index("fishery").bpue_x_hooks
    estimate = chosen_estimate(results)
    rows = estimate.on(recent_effort(results)).rows
    totals = rows.assign(deaths=estimate.of_all_populations(rows)).groupby("fishery", sort=False)
    return totals.hooks.sum(), totals.deaths.sum()


def viability_inputs(results: Results, killed: pd.DataFrame) -> ViabilityInputs:
    """`killed` is the chosen method's mass balance, which holds BPUE x hooks by fishery."""
    cycle, settings = results.study.demography, results.study.viability
    then, now = measured_and_recent_mortality(results)
    fishing = group_mortality(cycle, now, results.birds.class_sizes.to_series())
    derived = summarised_cycle(cycle, natural_rates(cycle, then))
    fishing["adults"] *= 2 * cycle.female_share  # The model is of females.
    life = life_history(settings, derived, fishing["juveniles"] / fishing["adults"] if fishing["adults"] else 0)
    hooks, deaths = _hooks_and_deaths(results, killed)
    per_unit_rate = fishing["adults"] * hooks.sum() / (deaths.sum() or 1)
    observed = {name: min(per_unit_rate * count.birds / count.hooks, 1) for name, count in settings.observed.items()}
    return ViabilityInputs(
        life, observed or {BASELINE: fishing["adults"]}, fishing["adults"], (1000 * deaths / hooks).to_dict()
    )
