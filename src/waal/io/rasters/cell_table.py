"""A raster that is saved as a table, with a row for each cell. GDAL would take its columns by position."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from waal.config.base import RasterOptions, TableFile
from waal.errors import StudyError, suggestion, warn
from waal.io.tables import Table, read_table
from waal.io.tables.headings import LATITUDE, LONGITUDE, Layout, heading_words

_CELLS = Layout(
    {"lat": [*LATITUDE, "y", "northing"], "lon": [*LONGITUDE, "x", "easting"]},
    required=["lat", "lon"],
    keep_others=True,
    telling=(),
)
_NO_AMOUNT = re.compile(r"|(.*\b|object|point|grid|cell|f|o)id|cell|row|col(umn)?|index|year|month|unnamed.*")


def _amount_columns(table: Table, names: list[str]) -> list[str]:
    """Those that do not only number the cells, date them or label them."""
    numbering = np.arange(len(table))
    numbers = {
        name: pd.to_numeric(np.char.replace(table.as_written(name).astype(str), ",", "."), errors="coerce")
        for name in names
    }
    numbers = {name: values for name, values in numbers.items() if not np.isnan(values).all()}
    counting = [name for name, values in numbers.items() if len(table) > 4 and np.ptp(values - numbering) == 0]
    return [
        name for name in numbers if name not in counting and not _NO_AMOUNT.fullmatch(" ".join(heading_words(name)))
    ]


def read_cell_table(path: Path, options: RasterOptions) -> xr.DataArray:
    """The values, on axes called lat and lon. Its attributes say how it was read."""
    table = read_table(TableFile(path=path), _CELLS)
    others = [name for name in table.names if name not in _CELLS.columns]
    if not others or options.variable not in (None, *others):
        raise StudyError(f"set `variable` to its column of values. {suggestion(options.variable or '', others)}")
    likely = [options.variable] if options.variable else _amount_columns(table, others)
    name, *rivals = likely or others
    if rivals or not likely:
        doubt = f"and not {', '.join(rivals)}" if likely else "though it seems only to number the cells"
        warn(f"{path}: its column '{name}' was read, {doubt}. Set `variable` to settle it.")
    cells = pd.MultiIndex.from_arrays([table.number(name) for name in _CELLS.columns], names=list(_CELLS.columns))
    table.refuse(cells.duplicated(), "lat", "that cell is already in the table")
    return pd.Series(table.number(name, blank=True), cells).to_xarray().assign_attrs(table.reading([name]))
