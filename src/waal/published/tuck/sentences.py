"""The hindcast's results in words, for the terminal and the report alike."""

import pandas as pd

from waal.report.style import readable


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
