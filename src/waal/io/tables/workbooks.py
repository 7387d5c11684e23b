"""The cells of a table in a workbook."""

import io
import re

import numpy as np
from python_calamine import CalamineWorkbook

from waal.config.base import TableOptions
from waal.decoding import Bytes
from waal.errors import StudyError, suggestion
from waal.io.tables.cells import ROWS_TO_SEARCH, Cells, find_heading, from_rows, no_heading
from waal.io.tables.headings import Layout


def _cell_text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    # A stored number is never in doubt, so it must not look like 1.234, which could be a thousand.
    return str(int(value)) if value.is_integer() else re.sub(r"^(-?\d{1,3}\.\d{3})$", r"\g<1>0", repr(value))


def from_workbook(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    if options.sheet and options.sheet not in book.sheet_names:
        raise StudyError(f"{place}: no sheet '{options.sheet}'. {suggestion(options.sheet, book.sheet_names)}")
    sheets = {
        name: [[_cell_text(cell) for cell in row] for row in book.get_sheet_by_name(name).to_python(False)]
        for name in ([options.sheet] if options.sheet else book.sheet_names)
    }
    fitting = {name: found for name, rows in sheets.items() if (found := find_heading(rows, layout, options))}
    if not fitting:
        raise no_heading([row for rows in sheets.values() for row in rows[:ROWS_TO_SEARCH]], layout, options, place)
    if len(fitting) > 1:
        raise StudyError(f"{place}: the sheets {', '.join(fitting)} all hold such a table; set `sheet` to one.")
    [(name, (headings, start))] = fitting.items()
    place, rows = f"{place}, sheet {name}", sheets[name]
    return Cells(
        place,
        from_rows(rows[start:], layout.chosen(headings, place)),
        np.arange(start, len(rows)) + 1,
        headings=headings,
    )
