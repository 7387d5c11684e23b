"""The survival analysis in words, for the terminal and the report alike."""

import pandas as pd

from waal.demography.histories import Histories
from waal.published.veran.effort import strongest
from waal.published.veran.fitting import SEVERAL_OPTIMA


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
