"""Finds sources of effort that report the same hooks twice."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from waal.config.base import files_matching
from waal.config.effort import EffortSource
from waal.errors import warn
from waal.spatial.effort import Effort
from waal.spatial.shapes import square_shares

_KEYS = ["year", "month", "square"]
# Each of these reports all longlining for tunas in its area, so two in one square are the same hooks.
_TUNA_COMMISSIONS = {"iccat", "iotc", "wcpfc", "iattc", "ccsbt", "tuna_atlas"}
_NOTABLE_OVERLAP = 0.02
_MOSTLY_EQUAL, _ENOUGH_EQUAL = 0.25, 20


def _by_square(effort: Effort) -> pd.DataFrame:
    groups, hooks = effort.by("fleet", "year", "month")
    found = (hooks @ (effort.footprints @ square_shares(effort.grid))).tocoo()
    return groups.iloc[found.row].assign(square=found.col, hooks=found.data).reset_index(drop=True)


def _overlap(one: pd.Series, other: pd.Series) -> float:
    """The most that either has of its hooks in squares and years where the other has as many."""
    both = pd.concat([one, other], axis=1).fillna(0)
    return both.min(axis=1).sum() / both.sum().min()


def _look_copied(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether one has the same number of hooks as the other in so many months and squares that it cannot be chance."""
    pairs = one.reset_index().merge(other.reset_index(), on=_KEYS)
    equal = pairs[np.isclose(pairs.hooks_x, pairs.hooks_y, rtol=1e-3)]
    share = max(equal.index_x.nunique() / len(one), equal.index_y.nunique() / len(other))
    is_whole_copy = len(equal) >= len(one) == len(other) > 1
    return is_whole_copy or (share > _MOSTLY_EQUAL and equal.hooks_x.round(3).nunique() >= _ENOUGH_EQUAL)


def _read_the_same(one: EffortSource, other: EffortSource) -> bool:
    shared = any(own.samefile(others) for own in files_matching(one.path) for others in files_matching(other.path))
    parts = ("member", "sheet", "columns", "band", "variable", "where")
    return shared and all(getattr(one, name) == getattr(other, name) for name in parts)


def repeated_sources(sources: Sequence[EffortSource], parts: Sequence[Effort], years: tuple[int, int]) -> Iterator[str]:
    """A fault for each pair of sources that repeat each other in the study's years. Across fisheries it is a warning."""
    if len(sources) < 2:
        return
    tables = [(source, _by_square(part.annual_mean(years))) for source, part in zip(sources, parts, strict=True)]
    tables = [(source, table) for source, table in tables if len(table) and "repeats" not in source.accept]
    yearly = {source.name: table.groupby(["year", "square"]).hooks.sum() for source, table in tables}
    for (one, own), (other, others) in combinations(tables, 2):
        same_file = _read_the_same(one, other)
        overlap = _overlap(yearly[one.name], yearly[other.name])
        if same_file and overlap > 0:
            cause = f"are the same file, {one.path}, listed twice"
        elif (
            {one.format, other.format} <= _TUNA_COMMISSIONS
            and one.format != other.format
            and overlap > _NOTABLE_OVERLAP
        ):
            cause = (
                f"repeat each other: both report the tuna longlines of the same waters and years, for {overlap:.0%} "
                "of the smaller's hooks"
            )
        elif overlap > 0 and _look_copied(own, others):
            cause = "repeat each other: they give the same numbers of hooks in the same months and places"
        else:
            continue
        message = (
            f"inputs.yaml: the sources {one.name} and {other.name} {cause}. Those hooks would be counted twice. Remove one, "
            "or part them with `exclude` or `years`. If they really are different hooks, add `accept: [repeats]` to one."
        )
        if one.fishery == other.fishery:
            yield message
        else:
            warn(message)
