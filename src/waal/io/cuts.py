"""Cuts a table from its originals, with the table reader's own options."""

from pathlib import Path

import pandas as pd

from waal.config.base import TableFile, TableOptions
from waal.io.tables.headings import Layout
from waal.io.tables.table import read_tables

_DATES = ("date", "datetime")


def write_cut(originals: list[Path], options: TableOptions, path: Path) -> int:
    """Write the chosen rows and columns as CSV, with every cell as it was but for dates. Returns the number of rows."""
    layout = Layout(dict.fromkeys(options.columns, ()), required=[])
    table = read_tables(originals, TableFile(path=originals[0].parent, **options.model_dump()), layout)
    columns = {
        name: table.moment(name, blank=True) if name in _DATES and options.date_order else table.as_written(name)
        for name in options.columns
    }
    pd.DataFrame(columns).to_csv(path, index=False, lineterminator="\n")
    return len(table)
