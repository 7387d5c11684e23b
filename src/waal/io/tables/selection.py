"""The table options that choose rows and files: `where`, `distinct`, and a pattern with `name_column`."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from waal.errors import LEFT_OUT, StudyError, warn
from waal.io.tables.cells import Cells
from waal.io.tables.column import Column
from waal.io.tables.headings import FILTER, OTHER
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
        lacking = [part.place for part in parts if name not in part.columns]
        if lacking and not name.startswith(OTHER):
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


def selected(cells: Cells, where: Mapping[str, Any]) -> np.ndarray:
    """The rows that pass the filter under every heading. It is a fault for any value in one to match none."""
    kept, tried = np.ones(len(cells.lines), bool), ""
    for heading, wanted in where.items():
        is_ruled_out = isinstance(wanted, Mapping)
        values = wanted["not"] if is_ruled_out else wanted
        # A value to keep must be among the rows kept so far; one to rule out need only be in the file.
        searched = Column((cells if is_ruled_out else cells.only(kept)).columns[FILTER + heading])
        for value in values:
            if label_key(value) not in map(label_key, searched.distinct):
                raise StudyError(
                    f"{cells.place}: `where` matches no row{'' if is_ruled_out else tried} with {heading} '{value}'. "
                    f"The values there are: {_values_like(value, searched)}."
                )
        column = Column(cells.columns[FILTER + heading])
        is_listed = np.isin([label_key(word) for word in column.distinct], [label_key(value) for value in values])
        kept &= column.by_row(is_listed != is_ruled_out)
        tried = " that its other filters keep"
    if not kept.any():
        raise StudyError(f"{cells.place}: `where` leaves out every row.")
    if not kept.all():
        warn(f"{cells.place}: `where` keeps {kept.sum():,} rows, and leaves out {(~kept).sum():,}. {LEFT_OUT}")
    return kept


def repeats(cells: Cells, ignored: Sequence[str] = ()) -> np.ndarray:
    """The rows that are the same as an earlier one, other than in the `ignored` columns."""
    compared = {name: column for name, column in cells.columns.items() if name not in ignored}
    is_repeat = pa.table(compared).to_pandas().duplicated().to_numpy()
    if is_repeat.any():
        warn(
            f"{cells.place}: `distinct` keeps {(~is_repeat).sum():,} rows, and leaves out {is_repeat.sum():,} repeats. {LEFT_OUT}"
        )
    return is_repeat
