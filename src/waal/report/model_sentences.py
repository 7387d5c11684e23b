"""The published models' results in words, for the terminal and the report alike."""

import math

import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.report.style import readable
from waal.survival.effort import strongest
from waal.survival.fitting import SEVERAL_OPTIMA
from waal.survival.histories import Histories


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
        return [*sentences, "With these rates the population declines even without fishing, so it can bear no bycatch."]
    rates = "; ".join(f"{row.fishery} {row.highest_bpue_per_1000_hooks:.2g}" for row in rows.dropna().itertuples())
    limit = f"It holds up to an adult mortality of {rows.highest_mortality.iloc[0]:.2%}"
    return [*sentences, f"{limit}, which is this many birds per 1000 hooks: {rates}." if rates else f"{limit}."]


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
            f"The main fit kills {own.bycatch:,.0f} birds a year in {own.first_year}-{own.last_year}, {own.per_capita:.1%} of "
            f"them (95% interval {own.bycatch_lower:,.0f} to {own.bycatch_upper:,.0f}, if its assumptions hold). "
            f"{hindcast_spread(own)} Step 03c has {other.bycatch:,.0f}, or {other.per_capita:.1%}."
        )
    return sentences


def hindcast_spread(row: pd.Series) -> str:
    """What must go with the main fit's deaths, from its row of the check table."""
    if "fits" not in row:
        return "That is one fit of several, which may differ widely."
    doubt = row.not_believable if isinstance(row.not_believable, str) else ""
    spread = f"All {row.fits:.0f} fits range from {row.bycatch_least:,.0f} to {row.bycatch_most:,.0f} birds a year."
    return f"{spread} The main fit is not believable: in it, {doubt}." if doubt else spread


def widowing_sentences(
    table: pd.DataFrame, course: pd.DataFrame, stop_after: int, gain: pd.DataFrame | None = None
) -> list[str]:
    rows = table.set_index("scenario")
    baseline, unfished = rows.loc[BASELINE], rows.loc[NO_BYCATCH]
    horizon = f"Averaged over its first {baseline.years:.0f} years"
    counted = (
        "The field rates already include that"
        if baseline.fecundity_overlooked == 0
        else f"That leaves fecundity {_beside(baseline.fecundity_overlooked)} the matrix's"
    )
    sentences = [
        f"{horizon}, and with an assumed {baseline.female_share:.0%} of the adults killed female, the baseline's fishing "
        f"costs {baseline.fecundity_lost_to_widowing:.1%} of fecundity and {baseline.lambda_lost_to_widowing:.4f} of "
        f"lambda by widowing. {counted}.",
        f"Without bycatch, fecundity over those years would be {_beside(unfished.fecundity_overlooked)} the matrix's, "
        f"and lambda {unfished.lambda_with_bonds:.4f} against its {unfished.lambda_matrix:.4f}.",
    ]
    if gain is not None:
        shown = gain[gain.year.isin([10, baseline.years, 40, gain.year.max()])].dropna(subset="mean_gain")
        by_horizon = ", ".join(f"{row.mean_gain:.1%} over {row.year} years" for row in shown.itertuples())
        sentences.append(
            f"The fecundity gained with no bycatch, against the baseline, depends on the horizon: {by_horizon}."
        )
    after = course.set_index("year").sex_ratio.loc[stop_after:]
    if abs(after.iloc[0] - 1) > 0.05:
        halved = after.index[(after - 1).abs() <= abs(after.iloc[0] - 1) / 2]
        wait = f"{halved[0] - stop_after} years" if len(halved) else f"over {len(after) - 1} years"
        sentences.append(
            f"After {stop_after} years of fishing there are {after.iloc[0]:.2f} males per female; once it stops, "
            f"that skew takes {wait} to halve."
        )
    return sentences


def _beside(change: float) -> str:
    return f"{abs(change):.1%} {'above' if change >= 0 else 'below'}"


def implied_sentences(implied: pd.DataFrame) -> list[str]:
    return [
        f"{row.name}: that survival implies {row.mortality:.1%} of birds killed a year; "
        f"{row.adult_share:.0%} of them adults, and {row.female_share:.0%} of those female."
        for row in implied.itertuples()
    ]


def model_sentence(histories: Histories, models: pd.DataFrame) -> str:
    """Models that keep the states apart are fitted to other data than those that pool them, so each kind has its best."""
    bests = models.groupby("states_seen").first()
    best = bests.iloc[-1]
    sentences = [
        f"{histories.table.freq.sum():,} birds over {histories.occasions} occasions.",
        f"The best model by QAIC is {best.model}, at a c-hat of {models.c_hat_used[0]:.2f}.",
    ]
    if SEVERAL_OPTIMA in best["flags"]:
        sentences.append("Its starts ended at several optima, so there may be a better one: try more `starts`.")
    if len(bests) > 1:
        sentences.append(
            f"With the states pooled, which is other data and cannot be compared, it is {bests.model.iloc[0]}."
        )
    return " ".join(sentences)


def effort_sentences(table: pd.DataFrame) -> list[str]:
    """What the regressions of survival on effort show."""
    row = strongest(table)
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
