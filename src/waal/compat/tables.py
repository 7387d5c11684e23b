"""Released helpers of the readers that today's do without."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from waal.config.fleets import fleets_meant
from waal.io.tables import Table
from waal.io.tables.cells import Cells
from waal.io.tables.headings import FILTER
from waal.io.tables.selection import repeats, selected


def filtered(cells: Cells, where: Mapping[str, Sequence[str]]) -> Cells:
    read = {name: column for name, column in cells.columns.items() if not name.startswith(FILTER)}
    return replace(cells, columns=read).only(selected(cells, where))


def without_repeats(cells: Cells) -> Cells:
    return cells.only(~repeats(cells))


def left_out(table: Table, rows: np.ndarray, reason: str) -> Table:
    return table.without(rows, reason)


def spelt_as(name: str, known: Iterable[str]) -> str:
    known = list(known)
    return name if name in known else fleets_meant([name], known)[0]
