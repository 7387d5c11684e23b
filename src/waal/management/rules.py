"""A table of rules as actions. On each hook and year, only the last row that matches is in force."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from waal.config.actions import Mitigate, Selector
from waal.management.fishing import Fishing, matching
from waal.management.scenarios import RuleRow


def _lines(rules: Sequence[Mitigate]) -> list[float]:
    return sorted({line for rule in rules for line in (rule.south_of, rule.north_of) if line is not None})


def rule_areas(rules: Sequence[Mitigate]) -> list[Selector]:
    """Those along whose edges the strata must be split."""
    selectors = [*rules, *(Selector(south_of=line) for line in _lines(rules))]
    return [each.area for each in selectors if each.area]


def _won_by_period(fishing: Fishing, rules: Sequence[Mitigate]) -> Iterator[tuple[int, int, int | None, np.ndarray]]:
    """A row, a first and last year in which no row starts or ends, and the share of each stratum that it then rules.

    A line may cut a cell, so each stratum is first divided into the bands between the table's lines.
    """
    lines, everywhere = _lines(rules), np.ones(len(fishing.strata))
    south = [0 * everywhere, *(fishing.share_in(Selector(south_of=line)) for line in lines), everywhere]
    middles = np.array([(low + high) / 2 for low, high in pairwise([-91, *lines, 91])])
    matches = []
    for rule in rules:
        low, high = (edge if line is None else line for line, edge in ((rule.north_of, -91), (rule.south_of, 91)))
        matches.append(np.outer((low < middles) & (middles < high), matching(fishing.strata, rule)))
    changes = sorted({rule.start_year or 0 for rule in rules} | {rule.end_year + 1 for rule in rules if rule.end_year})
    for first, following in zip(changes, [*changes[1:], None], strict=True):
        unruled = np.diff(south, axis=0)
        for at, rule in reversed(list(enumerate(rules))):
            if (rule.start_year or 0) <= first <= (rule.end_year or first):
                yield at, first, following and following - 1, (unruled * matches[at]).sum(axis=0)
                unruled = unruled * ~matches[at]


def in_force(fishing: Fishing, rules: Sequence[Mitigate], table: str) -> list[list[tuple[RuleRow, np.ndarray]]]:
    """For each row, an action for each span of years in which it rules the same hooks. Rows of one `table` never overlap."""
    found: list[list[tuple[RuleRow, np.ndarray]]] = [[] for _ in rules]
    for at, first, last, shares in _won_by_period(fishing, rules):
        own = found[at]
        if own and own[-1][0].end_year == first - 1 and np.array_equal(own[-1][1], shares):
            first = own.pop()[0].start_year or first
        if shares.any():
            years: dict[str, Any] = {"start_year": first, "end_year": last}
            own.append((RuleRow.model_construct(**dict(rules[at]) | years, table=table), shares))
    return found
