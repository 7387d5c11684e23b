"""Rows that are not data: blank ones, repeated headings, totals, and notes at the foot."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waal.errors import warn
from waal.io.tables.cells import Cells
from waal.io.tables.column import Column
from waal.io.tables.headings import FILTER, OTHER, Layout
from waal.io.tables.spelling import BLANKS, tidy

_WORD = r"((grand|sub|sous)[ -]?)?tota(l|ls|les|le|ux|al)|sum|suma|somme|summe|gesamt|合計|総計|小計|計|Σ"
TOTAL = re.compile(rf"({_WORD})( (general|général))?:?", re.I)
_SURE = re.compile(rf"(\S+ )?({_WORD})( (general|général|for \S+|\d+))?:?", re.I)
_LIKELY = re.compile(
    rf"(.*\W)?({_WORD}|all|overall|combined|both|annual|whole|ensemble|tous|toutes|tod[oa]s|alle)(\W.*)?", re.I
)
_PROSE = ("citation", "note")
_MOST_ROWS_ADDED, _MOST_ROWS_SEARCHED = 50_000, 1_000_000
_SURE_RUN = 3


def _is_searched(kind: pa.DataType, rows: int) -> bool:
    return pa.types.is_dictionary(kind) or (pa.types.is_string(kind) and rows <= _MOST_ROWS_SEARCHED)


def _labelled(cells: Cells, layout: Layout) -> np.ndarray:
    """Rows that a column of the layout, or its rival, calls totals. Where it calls every row so, none is."""
    rivals = {f"{OTHER}{at}": role for at, cell in enumerate(cells.headings) for role in layout.positions([cell])}
    found = np.zeros(len(cells.lines), bool)
    for name, values in cells.columns.items():
        role = rivals.get(name, name)
        if (
            role not in layout.columns
            or role in (*_PROSE, *layout.long_by)
            or not _is_searched(values.type, len(found))
        ):
            continue
        column = Column(values)
        is_total = np.array([bool(_SURE.fullmatch(word.strip())) for word in column.words], bool)
        if is_total.any() and len(column.distinct) > is_total.sum():
            found |= column.by_row(np.isin(column.distinct, np.array(column.words)[is_total]))
    return found


def _run_before(values: np.ndarray) -> np.ndarray:
    """For each value, how many of those just before it add up to it; 0 if no run does."""
    sums = np.concatenate([[0], np.cumsum(values)])
    start = np.searchsorted(sums, sums[:-1] - values - 1e-6)
    return np.where((np.abs(sums[start] - sums[:-1] + values) < 1e-5) & (values > 0), np.arange(len(values)) - start, 0)


def _odd_rows(cells: Cells) -> Iterator[tuple[np.ndarray, bool]]:
    """Sets of rows that share a label or a blank, and whether that label is one that totals might have."""
    for name, values in cells.columns.items():
        if name != "hooks" and not name.startswith(FILTER):
            column = Column(values)
            words = [tidy(word) for word in column.distinct]
            codes = column.by_row(np.arange(len(words)))
            for code, word in enumerate(words if len(words) > 1 else ()):
                is_likely = word.lower() in BLANKS - {"na"} or bool(_LIKELY.fullmatch(word))
                if is_likely or (len(words) < 50 and word[:1].isalpha()):
                    yield codes == code, is_likely


def _added_up(cells: Cells, known: np.ndarray) -> np.ndarray:
    """Rows whose hooks are the sum of a run of their neighbours', and which stand out from those by a blank or a label.

    Every row with that blank or label must be such a sum. Under any other label the rows are kept, with a warning.
    """
    column = Column(cells.columns["hooks"])
    digits = pd.Series(column.distinct, dtype="str").str.replace(r"[\s,']|\.(?=\d{3}\b)", "", regex=True)
    hooks = column.by_row(pd.to_numeric(digits, errors="coerce").fillna(0).clip(0, 1e15).to_numpy(float)) * ~known
    if max(_run_before(hooks).max(), _run_before(hooks[::-1]).max()) < 2:
        return np.zeros(len(hooks), bool)
    found = np.zeros(len(hooks), bool)
    for rows, is_likely in _odd_rows(cells):
        rows = rows & (hooks > 0)
        runs = [_runs_of_others(hooks[::step], rows[::step]) for step in (1, -1)]
        runs = [each for each in runs if each.size and each.min() >= 1 and each.max() >= 2]
        if runs and is_likely:
            found |= rows
        elif runs and runs[0].sum() >= _SURE_RUN and not found[rows].all():
            warn(
                f"{cells.where(rows.argmax())}: its hooks are the sum of its neighbours'. It was kept; "
                "if it is a total, remove it."
            )
    return found


def _runs_of_others(hooks: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each marked row, how many unmarked ones just before it add up to it; 0 if no run does."""
    sums = np.concatenate([[0], np.cumsum(hooks[~rows])])
    before = np.cumsum(~rows)[rows]
    start = np.minimum(np.searchsorted(sums, sums[before] - hooks[rows] - 1e-6), before)
    return np.where(np.abs(sums[before] - sums[start] - hooks[rows]) < 1e-5, before - start, 0)


def total_rows(cells: Cells, layout: Layout) -> np.ndarray:
    found = _labelled(cells, layout)
    if "hooks" in cells.columns and 2 < len(found) <= _MOST_ROWS_ADDED:
        column = Column(cells.columns["hooks"])
        has_hooks = column.by_row(np.array([tidy(word).lower() not in BLANKS for word in column.distinct], bool))
        if has_hooks.sum() > 2:
            found[has_hooks] |= _added_up(cells.only(has_hooks), found[has_hooks])
    return found


_WARNINGS_OF_A_KIND = 3
_FOOT_ROWS = 10


def _rows_where_all(cells: Cells, names: list[str], test: str) -> np.ndarray:
    """The rows in which every one of these columns matches a pattern, narrowing column by column."""
    rows = np.arange(0)
    for position, name in enumerate(names):
        column = cells.columns[name].take(rows) if position else cells.columns[name]
        if not (pa.types.is_string(column.type) or pa.types.is_dictionary(column.type)):
            column = column.cast(pa.string()).fill_null("")
        is_coded = pa.types.is_dictionary(column.type)
        distinct = (
            pa.chunked_array([chunk.dictionary for chunk in column.chunks], pa.string()).unique()
            if is_coded
            else column.unique()
        )
        matching = pc.match_substring_regex(distinct, test)
        if not pc.any(matching).as_py():
            return np.arange(0)
        found = np.flatnonzero(pc.is_in(column, distinct.filter(matching)))
        rows = rows[found] if position else found
    return rows


def _foot_kind(cells: Cells, row: int, layout: Layout) -> str | None:
    names = [name for name in cells.columns if not name.startswith(FILTER) and name not in layout.long_by]
    filled = [cell for name in names if (cell := cells.at(name, row))]
    if any(TOTAL.fullmatch(cell) for cell in filled):
        return "totals_row"
    is_prose = len(filled) == 1 and re.search(r"[^\W\d]{3}", filled[0]) and re.search(r"[\s:]", filled[0])
    return "footnote" if is_prose and len(cells.columns) > 1 else None


def without_margins(cells: Cells, layout: Layout) -> tuple[Cells, dict[str, int]]:
    """The rows of data, and a count of the others by kind. Only blank rows go without a word."""
    names = [name for name in cells.columns if not name.startswith(OTHER)]
    read = replace(cells, columns={name: cells.columns[name] for name in names})
    keep = np.ones(len(cells.lines), bool)
    keep[_rows_where_all(read, names, r"^[\s\x{a0}]*$")] = False
    margins: Counter[str] = Counter()

    def leave_out(row: int, kind: str) -> None:
        keep[row] = False
        margins[kind] += 1
        if margins[kind] <= _WARNINGS_OF_A_KIND:
            warn(f"{cells.where(row)}: left out as a {kind.replace('_', ' ')}.")

    for row in islice((row for row in range(len(keep) - 1, -1, -1) if keep[row]), _FOOT_ROWS):
        if not (kind := _foot_kind(read, row, layout)):
            break
        leave_out(row, kind)
    for row in _rows_where_all(read, list(layout.positions(names)), r"^\s*\pL")[:1000]:
        if keep[row] and not layout.lacking([cells.at(name, row) for name in names]):
            leave_out(row, "repeated_heading")
    cells = cells.only(keep)
    keep = np.ones(len(cells.lines), bool)
    for row in np.flatnonzero(total_rows(cells, layout)).tolist():
        leave_out(row, "totals_row")
    for kind, count in margins.items():
        if count > _WARNINGS_OF_A_KIND:
            warn(f"{cells.place}: {count:,} rows in all were left out, each as a {kind.replace('_', ' ')}.")
    return cells.only(keep), dict(margins)
