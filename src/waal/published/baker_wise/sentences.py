"""The viability model's results in words, for the terminal and the report alike."""

import math

import pandas as pd

from waal.report.style import readable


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
