"""Runs the pair-bond model at each scenario's mortality, and sets it beside the matrix."""

from collections.abc import Hashable

import pandas as pd

from waal.config.scenarios import BASELINE
from waal.demography.response import Response
from waal.demography.roles import group_mortality
from waal.errors import warn
from waal.published.mills_ryan.model import Longlining
from waal.published.mills_ryan.replicates import run_replicates
from waal.published.mills_ryan.widowing import (
    PAPER_MEASURES,
    Experiment,
    Runner,
    fecundity_gain,
    overlooked,
    warn_of_endings,
)
from waal.steps.step import Results


def _per_capita(results: Results, column: str = "per_capita") -> dict[str, dict[str, float]]:
    """For each scenario, bycatch by class. `measured_per_capita` is that of the years when the vital rates were measured."""
    by_scenario = results.table("scenario_classes").set_index("age_class").groupby("scenario", sort=False)
    return {name: rows[column].to_dict() for name, rows in by_scenario}


def _longlining(results: Results, per_capita: dict[str, float], **more: float) -> Longlining:
    groups = group_mortality(results.study.demography, per_capita, results.birds.class_sizes.to_series())
    adult, immature = (round(min(groups[group], 1), 12) for group in ("adults", "juveniles"))
    return Longlining(adult, adult, immature, female_share=results.study.pair_bonds.female_share, **more)


def scenario_widowing(results: Results, runner: Runner = run_replicates) -> pd.DataFrame:
    if reason := results.study.why_not_inherited("pair_bonds"):
        warn(f"Do not quote the pair bonds: {reason}")
    cycle = results.study.demography
    settings = results.study.pair_bonds
    if settings.female_share != cycle.female_share:
        warn(
            f"{results.study.place('pair_bonds', 'female_share')}: step 09 takes {settings.female_share:.0%} of the adults "
            f"killed as female, and the matrix {cycle.female_share:.0%}. Delete it there, and set `female_share` in "
            "demography.yaml, which serves both."
        )
    now, then = _per_capita(results), _per_capita(results, "measured_per_capita")
    fished_now = {name: _longlining(results, mortality) for name, mortality in now.items()}
    fished_then = {name: _longlining(results, mortality) for name, mortality in then.items()}
    unfished = _longlining(results, dict.fromkeys(results.mortality, 0))
    # Each case is its own key, so scenarios with the same mortality share their runs.
    cases: dict[Hashable, Longlining] = {
        case: case for name in now for case in (fished_now[name], fished_then[name], unfished)
    }
    experiment = Experiment.run(settings, cases, runner)
    summary = experiment.summary()
    own = summary.loc[list(fished_now.values())].set_axis(list(now))
    warn_of_endings(own)
    costs = []
    for name, case in fished_now.items():
        in_field_rates = fished_then[name] if cycle.rates_include_bycatch else unfished
        fecundities = summary.fecundity[[case, in_field_rates, unfished]]
        used = {"adult_mortality": case.female, "immature_mortality": case.immature, "female_share": case.female_share}
        costs.append(used | overlooked(Response.around(cycle, then[name]), now[name], *fecundities))
    measures = own[[f"{name}{end}" for name in PAPER_MEASURES for end in ("", "_min", "_max")]].join(
        own.loc[:, "final_birds":]
    )
    scenarios = results.table("scenarios").filter(
        ["scenario", "baseline_bycatch", "impossible_stages", "lambda_gained"]
    )
    bounds = [experiment.fecundity_lost_bounds(case, unfished) for case in fished_now.values()]
    noise = pd.DataFrame(bounds, columns=["fecundity_lost_lower", "fecundity_lost_upper"])
    return scenarios.join([pd.DataFrame(costs), measures.reset_index(drop=True), noise]).assign(years=settings.years)


def gain_by_year(results: Results, runner: Runner = run_replicates) -> pd.DataFrame:
    """What no bycatch gains over the baseline's fishing, for each horizon."""
    return fecundity_gain(_longlining(results, _per_capita(results)[BASELINE]), results.study.pair_bonds, runner)


def recovery(results: Results, runner: Runner = run_replicates) -> pd.DataFrame:
    """The baseline's fishing for some years and then none, year by year."""
    settings = results.study.pair_bonds
    case = _longlining(results, _per_capita(results)[BASELINE], stop_after_years=settings.stop_after_years)
    longer = settings.model_copy(update={"years": settings.stop_after_years + settings.recovery_years})
    return Experiment.run(longer, {BASELINE: case}, runner).course()
