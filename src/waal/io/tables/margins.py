"""Rows that are not data: blank ones, repeated headings, totals, and notes at the foot."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from waal.errors import warn
from waal.io.tables.cells import Cells
from waal.io.tables.headings import FILTER, OTHER, Layout
from waal.io.tables.totals import TOTAL, total_rows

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


def _foot_kind(cells: Cells, row: int) -> str | None:
    filled = [cell for name in cells.columns if not name.startswith(FILTER) and (cell := cells.at(name, row))]
    if any(TOTAL.fullmatch(cell) for cell in filled):
        return "totals_row"
    is_prose = len(filled) == 1 and re.search(r"[^\W\d]{3}", filled[0]) and re.search(r"[\s:]", filled[0])
    return "footnote" if is_prose and len(cells.columns) > 1 else None


def without_margins(cells: Cells, layout: Layout) -> tuple[Cells, dict[str, int]]:
    """The rows of data, and a count of the others by kind. Only blank rows go without a word."""
    read = replace(
        cells, columns={name: column for name, column in cells.columns.items() if not name.startswith(OTHER)}
    )
    names = list(read.columns)
    keep = np.ones(len(cells.lines), bool)
    keep[_rows_where_all(read, names, r"^[\s\x{a0}]*$")] = False
    margins: Counter[str] = Counter()

    def leave_out(row: int, kind: str) -> None:
        keep[row] = False
        margins[kind] += 1
        if margins[kind] <= _WARNINGS_OF_A_KIND:
            warn(f"{cells.where(row)}: left out as a {kind.replace('_', ' ')}.")

    for row in islice((row for row in range(len(keep) - 1, -1, -1) if keep[row]), _FOOT_ROWS):
        if not (kind := _foot_kind(read, row)):
            break
        leave_out(row, kind)
    for row in _rows_where_all(read, list(layout.positions(names)), r"^\s*\pL")[:1000]:
        if keep[row] and not layout.lacking([cells.at(name, row) for name in names]):
            leave_out(row, "repeated_heading")
    cells, read = cells.only(keep), read.only(keep)
    keep = np.ones(len(cells.lines), bool)
    for row in np.flatnonzero(total_rows(cells, layout)).tolist():
        leave_out(row, "totals_row")
    for kind, count in margins.items():
        if count > _WARNINGS_OF_A_KIND:
            warn(f"{cells.place}: {count:,} rows in all were left out, each as a {kind.replace('_', ' ')}.")
    return read.only(keep), dict(margins)
