"""Results in words, for the terminal and the report alike. Every number comes from the table passed in."""

import math

import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.management.answers import ALL_FISHERIES
from waal.report.style import readable


def is_impossible(table: pd.DataFrame) -> pd.Series:
    return table.impossible_stages.notna() & (table.impossible_stages != "")


def at_least(share: float) -> str:
    """Rounded up, so that the figure given is enough."""
    return f"{math.ceil(100 * share - 1e-9)}%"


def scenario_labels(table: pd.DataFrame) -> list[str]:
    """Each scenario's name, marked if its baseline is not the study's or is impossible."""
    usual = table.baseline_bycatch.iloc[0]
    labels = []
    for row in table.itertuples():
        marks = (
            [] if math.isclose(row.baseline_bycatch, usual) else [f"own baseline of {row.baseline_bycatch:,.0f} deaths"]
        )
        marks += ["impossible"] if is_impossible(table)[row.Index] else []
        labels.append(readable(row.scenario) + (f" ({'; '.join(marks)})" if marks else ""))
    return labels


def scenario_sentences(table: pd.DataFrame) -> list[str]:
    rows = zip(scenario_labels(table), table.bycatch, table["lambda"], strict=True)
    return [f"{label}: {deaths:,.1f} birds a year, lambda {growth:.4f}." for label, deaths, growth in rows]


def coverage_sentences(table: pd.DataFrame) -> list[str]:
    sentences = []
    for row in table[table.fishery == ALL_FISHERIES].itertuples():
        name = f"{readable(row.measure).capitalize()} (assumed efficacy {100 * row.efficacy:.3g}%)"
        if row.least_coverage == 0:
            return ["The colony is not declining in the baseline, so it is stable with no mitigation."]
        if row.is_enough:
            sentences.append(f"{name}: stops the decline if used on {at_least(row.least_coverage)} of all hooks.")
        else:
            sentences.append(f"{name}: not enough even on every hook (lambda {row.lambda_at_full_coverage:.4f}).")
    return sentences


def closure_sentence(plan: pd.DataFrame) -> str:
    row = plan.iloc[0]
    needed = row.share_of_hooks_for_stability
    stability = (
        "No closure reaches lambda 1." if math.isnan(needed) else f"Lambda reaches 1 at {at_least(needed)} of them."
    )
    return (
        f"Closing the best {row.cells:,.0f} cells gives up {row.share_of_hooks:.1%} of the hooks, prevents "
        f"{row.deaths_prevented:,.0f} deaths a year and gives lambda {row['lambda']:.4f}, if no hooks move elsewhere. {stability}"
    )


def limit_sentences(table: pd.DataFrame) -> list[str]:
    return [
        f"{row.limit} is {row.birds_per_year:,.1f} birds a year, and deaths are {row.deaths_over_limit:.2f} times that"
        f"{' (the risk ratio)' * (row.limit == 'PST')}. {row.limit} = {row.conventions}."
        for row in table.itertuples()
    ]


def interval_sentences(table: pd.DataFrame) -> list[str]:
    return [
        f"{label}: {row.bycatch_median:,.0f} birds ({row.bycatch_lower:,.0f} to {row.bycatch_upper:,.0f}), "
        f"lambda {row.lambda_median:.3f} ({row.lambda_lower:.3f} to {row.lambda_upper:.3f}), "
        f"{row.chance_of_stability:.0%} chance of lambda >= 1."
        for label, row in zip(scenario_labels(table), table.itertuples(), strict=True)
    ]


def impossible_draws_sentence(table: pd.DataFrame) -> str:
    row = table.set_index("scenario").loc[BASELINE]
    return (
        f"{row.impossible_draws:,.0f} of {row.draws:,.0f} baseline draws imply natural survival above 1 in some stage. All draws "
        "are kept, with survival under a scenario held to at most 1; uncertainty.csv also gives each chance without them."
    )


def years_in_words(years: float, limit: int) -> str:
    return f"{years:g} years" if math.isfinite(years) else f"over {limit} years"


def viability_sentences(summary: pd.DataFrame, bearable: pd.DataFrame) -> list[str]:
    sentences = [
        f"{readable(row.case)} (F = {row.fishing_mortality:.1%}, gamma = {row.gamma:g}): median halving time "
        f"{years_in_words(row.median_halving_years, row.years_run)}, quasi-extinction "
        f"{years_in_words(row.median_quasi_extinction_years, row.years_run)}; "
        f"{row.never_halving} of {row.runs} runs never halve."
        for row in summary.itertuples()
    ]
    rows = bearable[bearable.criterion == bearable.criterion.iloc[0]]
    if rows.highest_mortality.isna().any():
        return [*sentences, "With these rates the population declines even without fishing, so it can bear no BPUE."]
    rates = "; ".join(f"{row.fishery} {row.highest_bpue_per_1000_hooks:.2g}" for row in rows.dropna().itertuples())
    limit = f"It holds up to an adult mortality of {rows.highest_mortality.iloc[0]:.2%}"
    return [*sentences, f"{limit}, a BPUE per 1000 hooks of: {rates}." if rates else f"{limit}."]


def hindcast_sentences(errors: pd.DataFrame, parameters: pd.DataFrame, check: pd.DataFrame) -> list[str]:
    sentences = []
    for row in errors[errors.series == errors.series.iloc[0]].itertuples():
        forecast = (
            f"; fitted to {row.test_after} only, {row.rmse_after:.3g} on later years" if "test_after" in errors else ""
        )
        sentences.append(
            f"Hypothesis '{readable(row.hypothesis)}', {row.effort}: RMSE of {readable(row.series)} {row.rmse:.3g}{forecast}."
        )
    for row in parameters[parameters.lower.notna() & parameters.flag.str.contains("bound|identified")].itertuples():
        sentences.append(f"In the main fit, {readable(row.parameter)} is {row.flag} ({row.estimate:.3g}).")
    if len(check) > 1:
        own, other = check.iloc[0], check.iloc[1]
        sentences.append(
            f"The main fit kills {own.bycatch:,.0f} birds a year ({own.bycatch_lower:,.0f} to {own.bycatch_upper:,.0f}) in "
            f"{own.first_year}-{own.last_year}, {own.per_capita:.1%} of them; "
            f"step 03c has {other.bycatch:,.0f}, or {other.per_capita:.1%}."
        )
    return sentences


def widowing_sentences(table: pd.DataFrame, course: pd.DataFrame, stop_after: int) -> list[str]:
    baseline, unfished = (table.set_index("scenario").loc[name] for name in (BASELINE, NO_BYCATCH))
    counted = (
        "The field rates already include that, so the matrix overlooks none of it"
        if baseline.fecundity_overlooked == 0
        else "The matrix overlooks all of it"
    )
    sentences = [
        f"With an assumed {baseline.female_share:.0%} of the adults killed female, widowing costs the baseline "
        f"{baseline.fecundity_lost_to_widowing:.1%} of its fecundity and {baseline.lambda_lost_to_widowing:.4f} of "
        f"lambda. {counted}.",
        f"Without bycatch, fecundity would be {unfished.fecundity_overlooked:.1%} above the matrix's, "
        f"and lambda {unfished.lambda_with_bonds:.4f} against its {unfished.lambda_matrix:.4f}.",
    ]
    after = course.set_index("year").sex_ratio.loc[stop_after:]
    if abs(after.iloc[0] - 1) > 0.05:
        halved = after.index[(after - 1).abs() <= abs(after.iloc[0] - 1) / 2]
        wait = f"{halved[0] - stop_after} years" if len(halved) else f"over {len(after) - 1} years"
        sentences.append(
            f"After {stop_after} years of fishing there are {after.iloc[0]:.2f} males per female; once it stops, "
            f"that skew takes {wait} to halve."
        )
    return sentences


def effort_sentences(table: pd.DataFrame) -> list[str]:
    """What the regressions of survival on effort show."""
    row = table.loc[table.p.fillna(1).idxmin()]
    test = f"F = {row.f:.2f}, one-sided p = {row.p:.2g} against a level of {row.bonferroni_level:.3f}"
    if not row.significant:
        return [f"No component of effort significantly lowers survival. The nearest is {row.component}: {test}."]
    return [
        f"Survival falls with {row.component} of effort, which explains {row.deviance_explained:.0%} of its variation ({test}).",
        f"At zero effort it would be {row.survival_at_zero:.3f} ({row.survival_at_zero_lower:.3f} to "
        f"{row.survival_at_zero_upper:.3f}), "
        f"against a mean of {row.mean_survival:.3f}. That implies {row.mortality:.1%} of adults, or "
        f"{row.deaths:,.0f}, killed a year"
        + (": too many, since survival cannot exceed 1." if row.survival_at_zero > 1 else "."),
        f"That component holds {row.variance_explained:.0%} of the variance of effort; deaths that go with the rest are missed.",
    ]
