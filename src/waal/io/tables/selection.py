"""The table options that choose rows and files: `where`, `distinct`, and a pattern with `name_column`."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from waal.errors import StudyError, warn
from waal.io.tables.cells import Cells
from waal.io.tables.column import Column
from waal.io.tables.headings import FILTER
from waal.io.tables.spelling import label_key

_VALUES_SHOWN = 30


def with_constant(cells: Cells, names: Sequence[str], text: str) -> Cells:
    column = pa.chunked_array([pa.repeat(text, len(cells.lines))])
    return replace(cells, columns=cells.columns | dict.fromkeys(names, column))


def joined(parts: Sequence[Cells], place: str) -> Cells:
    """Several files' cells as one table. A column that some lack is blank there, with a warning."""
    if len(parts) == 1:
        return parts[0]
    columns = {}
    for name in dict.fromkeys(name for part in parts for name in part.columns):
        if lacking := [part.place for part in parts if name not in part.columns]:
            warn(f"{lacking[0]}: it has no column for {name}, unlike others in {place}, so its rows are blank there.")
        own = [part.columns.get(name, pa.chunked_array([pa.repeat("", len(part.lines))])) for part in parts]
        if len({column.type for column in own}) > 1:
            own = [column.cast(pa.string()).fill_null("") for column in own]
        columns[name] = pa.chunked_array([chunk for column in own for chunk in column.chunks], own[0].type)
    files = np.repeat(np.array([part.place for part in parts], object), [len(part.lines) for part in parts])
    return replace(
        parts[0], place=place, columns=columns, lines=np.concatenate([part.lines for part in parts]), files=files
    )


def _values_like(value: str, column: Column) -> str:
    found = sorted({word.strip() or "(blank)" for word in column.distinct})
    shown = sorted(difflib.get_close_matches(value, found, _VALUES_SHOWN, 0))
    more = f", and {len(found) - len(shown):,} more" if len(found) > len(shown) else ""
    return "; ".join(shown) + more


def filtered(cells: Cells, where: Mapping[str, Sequence[str]]) -> Cells:
    """The rows that hold one of the wanted values under every heading. It is a fault for any value to match none."""
    total, tried = len(cells.lines), ""
    for heading, values in where.items():
        column = Column(cells.columns[FILTER + heading])
        keys = [label_key(word) for word in column.distinct]
        for value in values:
            if label_key(value) not in keys:
                raise StudyError(
                    f"{cells.place}: `where` matches no row{tried} with {heading} '{value}'. "
                    f"The values there are: {_values_like(value, column)}."
                )
        cells = cells.only(column.by_row(np.isin(keys, [label_key(value) for value in values])))
        tried = " that its other filters keep"
    if len(cells.lines) < total:
        warn(f"{cells.place}: `where` keeps {len(cells.lines):,} rows, and leaves out {total - len(cells.lines):,}.")
    return replace(
        cells, columns={name: column for name, column in cells.columns.items() if not name.startswith(FILTER)}
    )


def without_repeats(cells: Cells) -> Cells:
    is_repeat = pa.table(cells.columns).to_pandas().duplicated().to_numpy()
    if is_repeat.any():
        warn(
            f"{cells.place}: `distinct` keeps {(~is_repeat).sum():,} rows, and leaves out {is_repeat.sum():,} repeats."
        )
    return cells.only(~is_repeat)
