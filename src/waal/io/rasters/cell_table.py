"""A raster that is saved as a table, with a row for each cell. GDAL would take its columns by position."""

import re
from pathlib import Path

import pandas as pd
import xarray as xr

from waal.config.base import RasterOptions, TableFile
from waal.errors import StudyError, suggestion, warn
from waal.io.tables import read_table
from waal.io.tables.headings import Layout

_CELLS = Layout(
    {"lat": ["latitude", "y", "northing"], "lon": ["longitude", "long", "x", "easting"]},
    required=["lat", "lon"],
    keep_others=True,
)


def is_cell_table(start: bytes) -> bool:
    """Whether a file that starts so has headings for both coordinates."""
    lines = start.decode("utf-8-sig", "replace").splitlines() if b"\0" not in start else []
    return any(
        not _CELLS.lacking(re.split(r"[,;\s|]+", line)) for line in lines[:10] if "=" not in line and "<" not in line
    )


def read_cell_table(path: Path, options: RasterOptions) -> xr.DataArray:
    """The values, on axes called lat and lon."""
    table = read_table(TableFile(path=path), _CELLS)
    others = [name for name in table.names if name not in _CELLS.columns]
    others.sort(key=lambda name: name.lower() in ("cell", "id", "fid"))  # R and QGIS put the cells' numbers first.
    if not others or options.variable not in (None, *others):
        raise StudyError(f"set `variable` to its column of values. {suggestion(options.variable or '', others)}")
    if len(others) > 1 and not options.variable:
        warn(f"{path}: its column '{others[0]}' was read. Set `variable` to settle it.")
    cells = pd.MultiIndex.from_arrays([table.number(name) for name in _CELLS.columns], names=list(_CELLS.columns))
    table.refuse(cells.duplicated(), "lat", "that cell is already in the table")
    return pd.Series(table.number(options.variable or others[0], blank=True), cells).to_xarray()
