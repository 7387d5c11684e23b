"""The cells of a table in delimited text."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from waal.config.base import TableOptions
from waal.config.decoding import Bytes, pieces, to_utf8
from waal.errors import StudyError
from waal.io.tables.cells import ROWS_TO_SEARCH, Cells, find_heading, from_rows, from_years_across, no_heading
from waal.io.tables.headings import Layout

_DELIMITERS = (",", ";", "\t", "|", " ")
_LARGE_FILE_BYTES = 200_000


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
            has_breaks = has_quotes and body.num_rows + skip < sum(piece.count(b"\n") for piece in pieces(text))
            return None if has_breaks else body
    return None


def _any_body(text: Bytes, delimiter: str, start: int, width: int, positions: dict[str, int], place: str) -> Cells:
    records = islice(_records(text, delimiter, place), start, None)
    parts, lines = [from_rows([], positions)], []
    while batch := list(islice(records, 100_000)):
        for first, last, row in batch:
            if any(cell.strip() for cell in row[width:]):
                raise StudyError(
                    f"{place}, line {first}: {len(row)} values under {width} headings. "
                    f"A number or name may hold an unquoted {delimiter!r}."
                )
            if last > first and len(row) <= width and max(cell.count(delimiter) for cell in row) >= width:
                raise StudyError(f"{place}, line {first}: a quote is left open, and swallows the rows after it.")
        parts.append(from_rows([row for _, _, row in batch], positions))
        lines.append(np.array([first for first, _, _ in batch], np.int32))
    columns = {name: pa.chunked_array([part[name].chunk(0) for part in parts], pa.string()) for name in positions}
    return Cells(place, columns, np.concatenate([np.zeros(0, np.int32), *lines]), delimiter)


def _is_prose(rows: Sequence[Sequence[str]], headings: Sequence[str], start: int) -> bool:
    """Whether words parted by spaces are a note within a table that has another delimiter, and so no heading."""
    following = next((row for row in rows[start:] if row), headings)
    return len(following) != len(headings) and any(mark in word for word in headings for mark in ",;\t|")


def from_text(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    text = to_utf8(raw, place, options.encoding, "set `encoding` for it in inputs.yaml")
    text = text[:-1] if text[-1:] == b"\x1a" else text
    if layout.has_comments:
        text = re.sub(rb"/\*.*?\*/", lambda comment: b"\n" * comment[0].count(b"\n"), bytes(text), flags=re.S)
    seen: list[Sequence[str]] = []
    single_column = None
    for delimiter in _DELIMITERS:
        head = list(islice(_records(text, delimiter, place), ROWS_TO_SEARCH))
        rows = [row for _, _, row in head]
        seen += rows if delimiter != " " else []
        if not find_heading(rows, layout, options) and (across := from_years_across(rows, layout, place)):
            return replace(across, delimiter=delimiter)
        if (found := find_heading(rows, layout, options)) and not (delimiter == " " and _is_prose(rows, *found)):
            if len(found[0]) > 1:
                break
            single_column = single_column or (delimiter, head, found)
    else:
        if not single_column:
            raise no_heading(seen, layout, options, place)
        delimiter, head, found = single_column
    headings, start = found
    positions = layout.chosen(headings, place)
    skip = head[start - 1][1] if start else 0
    body = _regular_body(text, delimiter, skip, len(headings), positions, layout.likely_types)
    if body is None:
        return replace(_any_body(text, delimiter, start, len(headings), positions, place), headings=headings)
    lines = np.arange(skip + 1, skip + 1 + body.num_rows, dtype=np.int32)
    return Cells(place, {name: body[str(at)] for name, at in positions.items()}, lines, delimiter, headings=headings)
