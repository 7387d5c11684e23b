"""Capture histories."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

MISSED, UNKNOWN_AGE = ".", -1
_KEYS = ["ch", "group", "age", "lost"]


@dataclass(frozen=True)
class Histories:
    """Unique capture histories, in order of first capture.

    Args:
        table: `ch`, `freq`, `group`, the `age` in years at first capture, and whether the birds were `lost` (not
            released) at their last capture. In ch, 0 is not seen, a dot is no visit, and any other character is a state.
        first_year: The year of the first occasion.

    Attributes:
        of(ch, freq, group, age): Makes one from lists.

    Example:
        >>> Histories.of(["111", "110", "101", "100"], freq=[30, 20, 10, 40]).occasions
        3
    """

    table: pd.DataFrame
    first_year: int | None = None

    @classmethod
    def of(cls, ch: Sequence[str], freq: ArrayLike = 1, group: ArrayLike = "all", age: ArrayLike = 0) -> "Histories":
        """A negative frequency marks birds lost on capture, as in MARK."""
        rows = pd.DataFrame({"ch": ch, "freq": freq, "group": group, "age": age})
        rows = rows.assign(lost=rows.freq < 0, freq=rows.freq.abs())[rows.freq != 0]
        table = rows.groupby(_KEYS, as_index=False).freq.sum()
        return cls(
            table.sort_values("ch", key=lambda ch: -ch.str.lstrip("0.").str.len(), kind="stable", ignore_index=True)
        )

    @cached_property
    def states(self) -> list[str]:
        return sorted(set("".join(self.table.ch)) - {"0", MISSED})

    @cached_property
    def events(self) -> np.ndarray:
        """By history and occasion: 0, or the position of the state counted from 1."""
        return np.searchsorted([ord(letter) for letter in ("0", *self.states)], self._letters)

    @property
    def missed(self) -> np.ndarray:
        """By history and occasion: whether nobody looked, so that p is 0."""
        return self._letters == ord(MISSED)

    @property
    def _letters(self) -> np.ndarray:
        return np.frombuffer("".join(self.table.ch).encode(), np.uint8).reshape(len(self.table), -1)

    @property
    def occasions(self) -> int:
        return self.events.shape[1]

    @property
    def first(self) -> np.ndarray:
        return (self.events > 0).argmax(axis=1)

    @property
    def last(self) -> np.ndarray:
        return self.occasions - 1 - (self.events[:, ::-1] > 0).argmax(axis=1)

    @property
    def releases(self) -> int:
        """The effective sample size: releases before the last occasion."""
        lost_early = self.table.lost & (self.last < self.occasions - 1)
        return int(self.table.freq @ ((self.events[:, :-1] > 0).sum(axis=1) - lost_early))

    def simplified(self, states: bool, groups: bool, ages: bool) -> "Histories":
        """With only what is asked for kept apart, so that there are fewer unique histories."""
        table = self.table
        ch = table.ch if states else table.ch.str.replace("[^0.]", "1", regex=True)
        return Histories.of(ch, table.freq * (1 - 2 * table.lost), table.group if groups else "all", table.age * ages)

    def cut_to(self, first: int, last: int) -> "Histories":
        """Only these occasions, counted from 0. A bird enters when it is first seen in them, at the age that it has then."""
        table, within = self.table, self.events[:, first : last + 1] > 0
        entered = first + within.argmax(axis=1)
        is_seen = within.any(axis=1)
        age = table.age.where(table.age == UNKNOWN_AGE, table.age + entered - self.first)
        freq = table.freq * is_seen * np.where(table.lost & (self.last <= last), -1, 1)
        cut = Histories.of(table.ch.str[first : last + 1], freq, table.group, age)
        return Histories(cut.table, self.first_year and self.first_year + first)
