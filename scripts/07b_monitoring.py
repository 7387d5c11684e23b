"""Step 07b: how would we know that the rule works?

The power of two one-sided tests at 5%: on more years of the census, and on the birds that observers count.
It uses only the names in docs/reference.md, so it is also a pattern for a step of your own.

Reads:  step 07's benefit_by_year; monitoring.yaml; the census, if there is one.
Writes: table and figure monitoring.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from pydantic import BaseModel, Field, PositiveFloat, PositiveInt
from scipy import stats

from waal import Step, run_step
from waal.demography import walk_and_noise
from waal.management import combined_efficacy

LEVEL, WANTED_POWER, FEWEST_COUNTS = 0.05, 0.8, 5


class Monitoring(BaseModel, extra="forbid", allow_inf_nan=False):
    """The keys of monitoring.yaml, which docs/scenarios.md explains."""

    census_years: list[PositiveInt] = []
    observed_hooks: list[PositiveFloat] = []
    bpue_per_1000_hooks: PositiveFloat
    hooks_per_trip: PositiveFloat
    trip_cv: float = Field(ge=0.01)


def census_power(counted: np.ndarray, log_ratio: pd.Series, more_years: int, walk: float, noise: float) -> float:
    """Log pairs are a level, the old trend and a multiple of the rule's log ratio. Is that multiple above 0?"""
    years = np.append(counted, counted.max() + 1 + np.arange(more_years))
    since, effect = years - years.min(), log_ratio.reindex(years, fill_value=0).to_numpy()
    if not effect.any():
        return LEVEL
    design = np.column_stack([np.ones(len(years)), since, effect])
    covariance = walk**2 * np.minimum.outer(since, since) + max(noise, 1e-6) ** 2 * np.eye(len(years))
    variance = np.linalg.inv(design.T @ np.linalg.solve(covariance, design))[2, 2]
    return float(stats.norm.sf(stats.norm.isf(LEVEL) - 1 / np.sqrt(variance)))


def observer_power(hooks: float, share_prevented: float, settings: Monitoring) -> float:
    """Birds on a trip are negative binomial, and so is their sum. Is it in the old rate's lowest 5%?"""
    shape, expected = hooks / settings.hooks_per_trip / settings.trip_cv**2, hooks * settings.bpue_per_1000_hooks / 1000
    old, new = (stats.nbinom(shape, shape / (shape + mean)) for mean in (expected, expected * (1 - share_prevented)))
    return float(new.cdf(old.ppf(LEVEL) - 1))


def stated_efficacy(step: Step) -> float:
    """The rule's own, or the middle of its range; or else that of its measures together."""
    rule, measures = step.study.scenarios.latitude_line, step.study.scenarios.measures
    if rule.efficacy is not None:
        return float(np.mean(rule.efficacy))
    return combined_efficacy([measures[name] for name in rule.measures or measures])


def power_figure(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    figure.suptitle("The chance of showing that the rule works")
    panels = figure.subplots(1, table.by.nunique(), sharey=True, squeeze=False)[0]
    for axes, (by, rows) in zip(panels, table.groupby("by"), strict=True):
        unit, label = (1, "More years of counts") if by == "census" else (1e6, "Million hooks observed")
        for compliance, own in rows.groupby("compliance", sort=False):
            axes.plot(own.amount / unit, 100 * own.power, "o-", label=f"{compliance:.0%} compliance", clip_on=False)
        axes.axhline(100 * WANTED_POWER, color="0.6", linestyle="--", linewidth=0.8)
        axes.set(xlabel=label, xlim=(0, None), ylim=(0, 100))
    panels[0].set_ylabel("Power (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    return figure


def sentence(by: str, compliance: float, rows: pd.DataFrame) -> str:
    """The least amount that is enough, or else the most that was tried."""
    enough = rows[rows.power >= WANTED_POWER]
    row = enough.iloc[0] if len(enough) else rows.iloc[-1]
    amount = f"{row.amount:,.0f} {'more years of counts' if by == 'census' else 'observed hooks'}"
    power = "over 99%" if row.power > 0.99 else f"{row.power:.0%}"
    return f"At {compliance:.0%} compliance, {amount} would show it with a chance of {'' if len(enough) else 'only '}{power}."


def main(step: Step) -> None:
    settings = step.settings("monitoring", Monitoring)
    if settings is None:
        step.skip("the study has no monitoring.yaml.")
        return
    if "benefit_by_year" not in step.table_names:
        step.skip("this folder's script 07 is from an earlier waal. `waal upgrade` renews it.")
        return
    rule = step.table("benefit_by_year").dropna(subset=["compliance", "ratio_median"])
    counts = pd.Series() if step.census is None else step.census[step.census > 0]
    years_projected = rule.year.max() - counts.index.max() if len(counts) >= FEWEST_COUNTS else 0
    census_years = sorted({years for years in settings.census_years if years <= years_projected})
    efficacy = stated_efficacy(step)

    rows = []
    for compliance, own in rule.groupby("compliance", sort=False):
        log_ratio = np.log(own.set_index("year").ratio_median)
        for years in census_years:
            power = census_power(counts.index.to_numpy(), log_ratio, years, *walk_and_noise(counts))
            rows.append(("census", years, compliance, power))
        for hooks in sorted(set(settings.observed_hooks)):
            rows.append(("observers", hooks, compliance, observer_power(hooks, compliance * efficacy, settings)))
    if not rows:
        step.skip("it needs a rule, and either observed_hooks or census_years with a census.")
        return

    table = pd.DataFrame(rows, columns=["by", "amount", "compliance", "power"])
    note = "One-sided tests at 5%. The observers' test takes the old catch rate as known, and its trips as assumed."
    step.write_table("monitoring", table)
    step.write_figure("monitoring", power_figure(table), note)
    step.say(
        *(sentence(by, compliance, own) for (by, compliance), own in table.groupby(["by", "compliance"], sort=False))
    )
    if untested := sorted(set(settings.census_years) - set(census_years)):
        step.say(
            f"Counts for {untested[0]} years or more are not tested: that needs a census, and a projection as long."
        )
    step.say(note)


if __name__ == "__main__":
    run_step("07b", main)
