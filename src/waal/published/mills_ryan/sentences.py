"""The pair-bond model's results in words, for the terminal and the report alike."""

from collections.abc import Iterator

import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study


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


def scope_sentences(study: Study) -> Iterator[str]:
    """What of the study's scenarios this model does not follow, and why."""
    if study.scenarios.with_histories:
        yield "Each scenario is run in the state that it ends in, since this model holds the fishing steady."
    if study.scenarios.sweeps:
        yield "Sweeps are not run here, since each cell would need runs of its own. Write out a cell as a scenario."
    if study.demography.mortality == "additive":
        yield "Mortalities add in the matrix. In the runs they compete, since a bird can die only once."
