"""Helpers for tables and their columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

_BLOCK = 1 << 18
_MOST_COMBINATIONS = 1 << 31  # Past this, one more column could overflow.


def stacked(tables: Mapping[Any, pd.DataFrame], *columns: str) -> pd.DataFrame:
    """The tables one below the other, with their keys in the first columns."""
    return pd.concat(tables, names=columns).reset_index(list(columns)).reset_index(drop=True)


def blocks(length: int) -> list[slice]:
    """Slices that cover a long array. Working on these in turn spares millions of rows their temporary copies."""
    return [slice(start, start + _BLOCK) for start in range(0, length or 1, _BLOCK)]


def sums_by(index: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """The sum of the values at each index below `size`."""
    return sum((np.bincount(index[block], values[block], size) for block in blocks(len(index))), np.zeros(size))


def rows_where(table: pd.DataFrame, marked: pd.Series) -> pd.DataFrame:
    """The marked rows, without a copy if that is all of them."""
    return table if marked.all() else table[marked]


def first_rows(numbers: np.ndarray) -> np.ndarray:
    """Where each number first occurs, given that they first occur in the order 0, 1, 2 and so on."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def group_numbers(table: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """A number for each row's combination of these columns, in order of appearance: a quicker `groupby().ngroup()`."""
    numbers, combinations = np.zeros(len(table), np.int64), 1
    for key in keys:
        if combinations > _MOST_COMBINATIONS:
            numbers, combinations = pd.factorize(numbers)[0], len(table)
        codes, distinct = pd.factorize(table[key], use_na_sentinel=False)
        numbers = numbers * len(distinct) + codes
        combinations *= len(distinct)
    return pd.factorize(numbers)[0]


def categorical(codes: np.ndarray, names: Any) -> pd.Categorical:
    """Each code's name. Names may repeat."""
    merged, categories = pd.factorize(pd.Index(names, dtype="str"))
    own = codes if len(categories) == len(names) else merged.astype(codes.dtype)[codes]
    return pd.Categorical.from_codes(own, categories, validate=False)


def year_spans(years: Any) -> str:
    """Years in words, as in 1991-1994, 1997."""
    distinct = np.unique(years)
    spans = np.split(distinct, np.flatnonzero(np.diff(distinct) > 1) + 1)
    return ", ".join("-".join(map(str, dict.fromkeys((span[0], span[-1])))) for span in spans)


def as_text(table: pd.DataFrame) -> str:
    """In columns, for the terminal: the first to the left, and the others to the right."""
    cells = table.map(lambda value: f"{value:.4g}" if isinstance(value, float) else str(value))
    rows = [list(map(str, table.columns)), *cells.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    return "\n".join(f"  {line}".rstrip() for line in lines)
