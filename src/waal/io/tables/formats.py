"""The cells of a table, from delimited text, a workbook or Parquet. Nothing is interpreted yet."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv
from pyarrow import parquet
from python_calamine import CalamineError, CalamineWorkbook

from waal.config.base import TableOptions
from waal.decoding import Bytes, pieces, to_utf8
from waal.errors import StudyError, suggestion
from waal.io.tables.headings import Layout
from waal.io.tables.unpack import is_workbook

_DELIMITERS = (",", ";", "\t", "|", " ")
_RASTER_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"CDF\1", b"CDF\2", b"\x89HDF")
_ROWS_TO_SEARCH = 100
_LARGE_FILE_BYTES = 200_000


@dataclass
class Cells:
    """Columns of text, the line or row that each entry is on, and the file's delimiter if it has one."""

    place: str
    columns: dict[str, pa.ChunkedArray]
    lines: np.ndarray
    delimiter: str | None = None

    def where(self, row: int) -> str:
        return f"{self.place}, {'line' if self.delimiter else 'row'} {self.lines[row]}"

    def at(self, name: str, row: int) -> str:
        value = self.columns[name][int(row)].as_py()
        return "" if value is None else str(value).strip()

    def only(self, rows: np.ndarray) -> "Cells":
        if rows.all():
            return self
        columns = {name: column.filter(pa.array(rows)) for name, column in self.columns.items()}
        return Cells(self.place, columns, self.lines[rows], self.delimiter)


def _find_heading(
    rows: Sequence[Sequence[str]], layout: Layout, options: TableOptions
) -> tuple[Sequence[str], int] | None:
    """The headings, and the number of rows before the data."""
    if options.header:
        fits = any(len(row) == len(options.header) for row in rows)
        return (options.header, 0) if fits and not layout.lacking(options.header) else None
    index = layout.heading_row(rows[:_ROWS_TO_SEARCH])
    return None if index is None else (rows[index], index + 1)


def _no_heading(rows: Sequence[Sequence[str]], layout: Layout, options: TableOptions, place: str) -> StudyError:
    if options.header and not layout.lacking(options.header):
        return StudyError(f"{place}: `header` names {len(options.header)} columns, but no row has that many.")
    return layout.not_found([options.header] if options.header else rows, place)


def _from_rows(rows: Sequence[Sequence[str]], positions: dict[str, int]) -> dict[str, pa.ChunkedArray]:
    return {
        name: pa.chunked_array([[row[at] if at < len(row) else "" for row in rows]], pa.string())
        for name, at in positions.items()
    }


def _records(text: Bytes, delimiter: str, place: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each record with its first and last line."""
    lines = io.TextIOWrapper(pa.BufferReader(text), "utf-8", newline="")
    reader = csv.reader(
        map(str.strip, lines) if delimiter == " " else lines, delimiter=delimiter, skipinitialspace=True
    )
    first = 1
    try:
        for row in reader:
            yield first, reader.line_num, row
            first = reader.line_num + 1
    except csv.Error as error:
        raise StudyError(f"{place}, line {first}: not a table ({error}). Look for a quote left open.") from error


def _regular_body(
    text: Bytes, delimiter: str, skip: int, width: int, positions: dict[str, int], likely: Mapping[str, pa.DataType]
) -> pa.Table | None:
    """A large file whose rows all have the same length, read at speed; None for any other."""
    if len(text) < _LARGE_FILE_BYTES or delimiter == " ":
        return None
    body_start = sum(map(len, text[:_LARGE_FILE_BYTES].splitlines(keepends=True)[:skip]))
    has_quotes = text.find(b'"', body_start) >= 0
    reading = arrow_csv.ReadOptions(skip_rows=skip, column_names=[str(at) for at in range(width)])
    parsing = arrow_csv.ParseOptions(delimiter=delimiter, quote_char=has_quotes and '"', ignore_empty_lines=False)
    for known in (likely, {}) if likely else ({},):
        types = {str(at): known.get(name, pa.string()) for name, at in positions.items()}
        with suppress(pa.ArrowInvalid):
            converting = arrow_csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=[""], check_utf8=False
            )
            body = arrow_csv.read_csv(pa.BufferReader(text), reading, parsing, converting, pa.system_memory_pool())
            # Fewer rows than lines means line breaks inside quotes, which only the slow reader can place.
            return (
                None
                if has_quotes and body.num_rows + skip < sum(piece.count(b"\n") for piece in pieces(text))
                else body
            )
    return None


def _any_body(text: Bytes, delimiter: str, start: int, width: int, positions: dict[str, int], place: str) -> Cells:
    records = islice(_records(text, delimiter, place), start, None)
    parts, lines = [_from_rows([], positions)], []
    while batch := list(islice(records, 100_000)):
        for first, last, row in batch:
            if any(cell.strip() for cell in row[width:]):
                raise StudyError(
                    f"{place}, line {first}: {len(row)} values under {width} headings. "
                    f"A number or name may hold an unquoted {delimiter!r}."
                )
            if last > first and len(row) <= width and max(cell.count(delimiter) for cell in row) >= width:
                raise StudyError(f"{place}, line {first}: a quote is left open, and swallows the rows after it.")
        parts.append(_from_rows([row for _, _, row in batch], positions))
        lines.append(np.array([first for first, _, _ in batch], np.int32))
    columns = {name: pa.chunked_array([part[name].chunk(0) for part in parts], pa.string()) for name in positions}
    return Cells(place, columns, np.concatenate([np.zeros(0, np.int32), *lines]), delimiter)


def _from_text(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    text = to_utf8(raw, place, options.encoding, "set `encoding` for it in inputs.yaml")
    text = text[:-1] if text[-1:] == b"\x1a" else text
    seen: list[Sequence[str]] = []
    single_column = None
    for delimiter in _DELIMITERS:
        head = list(islice(_records(text, delimiter, place), _ROWS_TO_SEARCH))
        rows = [row for _, _, row in head]
        seen += rows if delimiter != " " else []
        if found := _find_heading(rows, layout, options):
            if len(found[0]) > 1:
                break
            single_column = single_column or (delimiter, head, found)
    else:
        if not single_column:
            raise _no_heading(seen, layout, options, place)
        delimiter, head, found = single_column
    headings, start = found
    positions, skip = layout.chosen(headings, place), head[start - 1][1] if start else 0
    body = _regular_body(text, delimiter, skip, len(headings), positions, layout.likely_types)
    if body is None:
        return _any_body(text, delimiter, start, len(headings), positions, place)
    lines = np.arange(skip + 1, skip + 1 + body.num_rows, dtype=np.int32)
    return Cells(place, {name: body[str(at)] for name, at in positions.items()}, lines, delimiter)


def _cell_text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    # A stored number is never in doubt, so it must not look like 1.234, which could be a thousand.
    return str(int(value)) if value.is_integer() else re.sub(r"^(-?\d{1,3}\.\d{3})$", r"\g<1>0", repr(value))


def _from_workbook(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    if options.sheet and options.sheet not in book.sheet_names:
        raise StudyError(f"{place}: no sheet '{options.sheet}'. {suggestion(options.sheet, book.sheet_names)}")
    sheets = {
        name: [[_cell_text(cell) for cell in row] for row in book.get_sheet_by_name(name).to_python(False)]
        for name in ([options.sheet] if options.sheet else book.sheet_names)
    }
    fitting = {name: found for name, rows in sheets.items() if (found := _find_heading(rows, layout, options))}
    if not fitting:
        raise _no_heading([row for rows in sheets.values() for row in rows[:_ROWS_TO_SEARCH]], layout, options, place)
    if len(fitting) > 1:
        raise StudyError(f"{place}: the sheets {', '.join(fitting)} all hold such a table; set `sheet` to one.")
    [(name, (headings, start))] = fitting.items()
    place, rows = f"{place}, sheet {name}", sheets[name]
    return Cells(place, _from_rows(rows[start:], layout.chosen(headings, place)), np.arange(start, len(rows)) + 1)


def _from_parquet(raw: Bytes, place: str, layout: Layout) -> Cells:
    file = parquet.ParquetFile(pa.BufferReader(raw))
    headings = file.schema_arrow.names
    if layout.lacking(headings):
        raise layout.not_found([headings], place)
    positions = layout.chosen(headings, place)
    body = file.read([headings[at] for at in positions.values()])
    columns = {name: body[headings[at]] for name, at in positions.items()}
    for name, column in columns.items():
        if not (pa.types.is_floating(column.type) or pa.types.is_integer(column.type)):
            columns[name] = column.cast(pa.string()).fill_null("")
    return Cells(place, columns, np.arange(1, body.num_rows + 1, dtype=np.int32))


def read_cells(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    """The wanted columns. The format is told from the bytes, since file names mislead."""
    try:
        if raw[:4] == b"PAR1":
            return _from_parquet(raw, place, layout)
        if is_workbook(raw):
            return _from_workbook(raw, place, layout, options)
    except (CalamineError, pa.ArrowException, OSError) as error:
        raise StudyError(f"{place}: the file is damaged or locked with a password ({error}).") from error
    if raw[:4] in _RASTER_MARKS:
        raise StudyError(f"{place}: this is a raster, not a table. For effort, set `format: raster`.")
    return _from_text(raw, place, layout, options)
