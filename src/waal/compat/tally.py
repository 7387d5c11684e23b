"""The count of alternatives that an answer holds in, which the report no longer gives."""

from collections.abc import Callable

import pandas as pd

from waal.config.scenarios import BASELINE
from waal.report.sentences import percent
from waal.report.style import listed, readable

_MOST_NAMED = 6


def chance_words(claim: str, chance: float | None) -> str:
    if chance is None or pd.isna(chance):
        return f"No chance could be worked out that {claim}."
    return f"The chance that {claim} is {percent(chance)}."


def possible(alternatives: pd.DataFrame | None) -> pd.DataFrame:
    """The alternatives that gave a result, without the study itself."""
    if alternatives is None:
        return pd.DataFrame()
    return alternatives[(alternatives.status == "ok") & (alternatives.alternative != BASELINE)]


def holding_words(alternatives: pd.DataFrame | None, holds: Callable[[pd.DataFrame], pd.Series]) -> str:
    tried = possible(alternatives)
    if tried.empty:
        return "It was not tried under other inputs."
    against = [f"“{readable(name)}”" for name in tried.alternative[~holds(tried)]]
    if not against:
        return f"It holds in {f'all {len(tried)} alternatives' if len(tried) > 1 else 'the one alternative'}."
    if len(against) > _MOST_NAMED + 1:
        against = [*against[:_MOST_NAMED], f"{len(against) - _MOST_NAMED} more, named in the table of alternatives"]
    kept, noun = holds(tried).sum(), "alternatives" if len(tried) > 1 else "alternative"
    return f"It holds in {kept} of {len(tried)} {noun}, and is overturned by {listed(against)}."
