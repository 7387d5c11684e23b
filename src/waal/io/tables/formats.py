"""Tells a table's format from its bytes, since file names mislead, and reads those that come in typed columns."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import parquet
from python_calamine import CalamineError

from waal.config.base import TableOptions
from waal.config.decoding import Bytes
from waal.errors import StudyError, suggestion
from waal.io.tables.cells import Cells
from waal.io.tables.headings import Layout, NoHeading
from waal.io.tables.r_data import r_tables
from waal.io.tables.text import from_text
from waal.io.tables.unpack import is_workbook
from waal.io.tables.workbooks import from_workbook

_RASTER_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"CDF\1", b"CDF\2", b"\x89HDF")
_R_MARK = re.compile(rb"(RD[XAB][23]\n)?(X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d)")


def _from_columns(headings: Sequence[str], read: Callable[[str], pa.ChunkedArray], place: str, layout: Layout) -> Cells:
    if layout.lacking(headings):
        raise layout.not_found([headings], place)
    columns = {name: read(headings[at]) for name, at in layout.chosen(headings, place).items()}
    for name, column in columns.items():
        if not (pa.types.is_floating(column.type) or pa.types.is_integer(column.type)):
            columns[name] = column.cast(pa.string()).fill_null("")
    rows = len(next(iter(columns.values())))
    return Cells(place, columns, np.arange(1, rows + 1, dtype=np.int32), headings=headings)


def _from_parquet(raw: Bytes, place: str, layout: Layout) -> Cells:
    file = parquet.ParquetFile(pa.BufferReader(raw))
    return _from_columns(file.schema_arrow.names, lambda heading: file.read([heading])[0], place, layout)


def _from_r(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    tables = r_tables(raw, place)
    fitting = [name for name, table in tables.items() if not layout.lacking(list(map(str, table.columns)))]
    # `member` may have named the file in a zip, and so not a table.
    is_named = options.member and not place.endswith(f", {Path(options.member).name}")
    if is_named and options.member not in tables:
        raise StudyError(f"{place}: holds no table '{options.member}'. {suggestion(options.member or '', tables)}")
    if not tables:
        raise StudyError(f"{place}: holds no data frame. In R, save one with saveRDS.")
    if len(fitting) > 1 and not is_named:
        raise StudyError(f"{place}: set `member` to the data frame to read. It holds: {', '.join(fitting)}.")
    name = str(options.member) if is_named else (fitting or list(tables))[0]
    table = tables[name].rename(columns=str)
    own_place = f"{place}, {name}" if name else place
    return _from_columns(
        list(table), lambda heading: pa.chunked_array([pa.array(table[heading], from_pandas=True)]), own_place, layout
    )


def read_cells(raw: Bytes, place: str, layout: Layout, options: TableOptions) -> Cells:
    """The wanted columns."""
    try:
        if raw[:4] == b"PAR1":
            return _from_parquet(raw, place, layout)
        if _R_MARK.match(raw[:20]):
            return _from_r(raw, place, layout, options)
        if is_workbook(raw):
            return from_workbook(raw, place, layout, options)
    except (CalamineError, pa.ArrowException, OSError) as error:
        raise StudyError(f"{place}: the file is damaged or locked with a password ({error}).") from error
    if raw[:4] in _RASTER_MARKS:
        raise NoHeading(f"{place}: this is a raster, not a table. For effort, set `format: raster`.")
    if b"\0\0\0\0" in raw[:100]:
        raise NoHeading(
            f"{place}: this is not text, a workbook, Parquet or R data. If it is a dBase file, a shapefile or a GeoPackage, "
            "export it as CSV, with its positions in two columns."
        )
    return from_text(raw, place, layout, options)
