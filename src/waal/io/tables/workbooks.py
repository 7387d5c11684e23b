"""The cells of a table in a workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import chain

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from waal.config.base import TableOptions
from waal.config.decoding import Bytes
from waal.errors import StudyError, suggestion
from waal.io.tables.cells import ROWS_TO_SEARCH, Cells, find_heading, from_rows, from_years_across, no_heading
from waal.io.tables.headings import Layout

_SUSPECT = re.compile(rb"""t=["']e["']|</f>(<v\s*/>|<v></v>|</c>)""")


def _cell_text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    # A stored number is never in doubt, so it must not look like 1.234, which could be a thousand.
    return str(int(value)) if value.is_integer() else re.sub(r"^(-?\d{1,3}\.\d{3})$", r"\g<1>0", repr(value))


def _error_cells(raw: Bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each error, and of each formula that was never worked out. calamine reads both as blank."""
    if not zipfile.is_zipfile(io.BytesIO(raw)):
        return
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if not any(map(_SUSPECT.search, sheets)):
            return
    import openpyxl  # Far slower, so used only where it is needed.

    values, formulas = (openpyxl.load_workbook(io.BytesIO(raw), True, data_only=only)[sheet] for only in (True, False))
    for cell, written in zip(
        chain.from_iterable(values.iter_rows()), chain.from_iterable(formulas.iter_rows()), strict=True
    ):
        if cell.data_type == "e":
            yield cell.row - 1, cell.column - 1, f"{cell.value.rstrip('!')}!"
        elif written.data_type == "f" and cell.value is None and cell.data_type == "n":
            yield written.row - 1, written.column - 1, "#FORMULA!"


def _rows_of(sheet: CalamineSheet, raw: Bytes) -> list[list[str]]:
    """Every cell as text, with merged cells filled. A title or note that is alone in its row stays one cell."""
    rows = [[_cell_text(cell) for cell in row] for row in sheet.to_python(False)]
    for row, column, text in _error_cells(raw, sheet.name):
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and sum(map(bool, rows[top])) > 1:
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = [rows[top][left]] * len(cells[left : right + 1])
    return rows


def _refuse_merged_counts(sheet: CalamineSheet, positions: dict[str, int], start: int, place: str) -> None:
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for name in ("hooks", "birds"):
            if start <= top < bottom and left == right == positions.get(name):
                raise StudyError(
                    f"{place}, rows {top + 1} to {bottom + 1}: {name} is one merged cell, which could be their total or "
                    "each one's. Unmerge it, and give each row its own."
                )


def from_workbook(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    names = [
        sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
    ]  # A chart has no cells.
    if options.sheet and options.sheet not in names:
        raise StudyError(f"{place}: no sheet '{options.sheet}' with cells. {suggestion(options.sheet, names)}")
    sheets = {name: book.get_sheet_by_name(name) for name in ([options.sheet] if options.sheet else names)}
    texts = {name: _rows_of(sheet, raw) for name, sheet in sheets.items()}
    fitting = {name: found for name, rows in texts.items() if (found := find_heading(rows, layout, options))}
    if not fitting:
        across = [
            cells
            for name, rows in texts.items()
            if (cells := from_years_across(rows, layout, f"{place}, sheet {name}"))
        ]
        if len(across) == 1:
            return across[0]
        raise no_heading([row for rows in texts.values() for row in rows[:ROWS_TO_SEARCH]], layout, options, place)
    if len(fitting) > 1:
        raise StudyError(f"{place}: the sheets {', '.join(fitting)} all hold such a table; set `sheet` to one.")
    [(name, (headings, start))] = fitting.items()
    place, rows = f"{place}, sheet {name}", texts[name]
    positions = layout.chosen(headings, place)
    _refuse_merged_counts(sheets[name], positions, start, place)
    return Cells(place, from_rows(rows[start:], positions), np.arange(start, len(rows)) + 1, headings=headings)
