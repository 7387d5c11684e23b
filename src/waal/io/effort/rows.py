"""The form that every effort reader gives its rows in."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from waal.io.effort.gears import is_in_hooks
from waal.io.readings import Reading
from waal.io.tables import Table


@dataclass
class Rows:
    """One entry for each row of the file, or one value for all. NaN marks what a row lacks.

    A row's place is a box (south, west, height, width), a point (a box of no size) or a named `area`.
    Its hooks are spread evenly over `span_years` from `year`. `left_out` marks rows that the layout itself
    rules out, by reason. `coverage` has, by year, the hooks `published` and `all` that the publisher knows of.
    """

    hooks: np.ndarray
    year: np.ndarray
    span_years: int = 1
    first_month: np.ndarray | float = 1
    last_month: np.ndarray | float = 12
    fleet: pd.Categorical | None = None
    south: np.ndarray | float = np.nan
    west: np.ndarray | float = np.nan
    height: np.ndarray | float = 0
    width: np.ndarray | float = 0
    area: pd.Categorical | None = None
    left_out: dict[str, np.ndarray] = field(default_factory=dict)
    margins: dict[str, int] = field(default_factory=dict)
    coverage: pd.DataFrame | None = None
    hooks_set_aside: dict[str, float] = field(default_factory=dict)
    reading: Reading = field(default_factory=dict)


def accounts(table: Table) -> dict[str, Any]:
    """For the ledger: the rows that were left out while the table was read, and the hooks of those that had any."""
    hooks = {}
    for reason, rows in table.set_aside.items():
        in_hooks = rows.only(is_in_hooks(rows, "unit")) if "unit" in rows else rows
        if reason not in ("other_gear", "other_unit") and len(in_hooks):
            hooks[reason] = in_hooks.total_hooks(unit_of=table)
    return {"margins": table.margins, "hooks_set_aside": hooks, "reading": table.reading()}


def rows_of(table: Table, hooks: np.ndarray | None = None, **given: Any) -> Rows:
    """Rows with the hooks, year, month and fleet that most layouts hold in the same way."""
    year = month = None
    if "year" in table or "year" in given:
        year = table.year(blank=True) if "year" in table else given["year"]
        month = table.month(blank=True) if "month" in table else None
    if year is None or (month is None and "date" in table):
        dates = pd.DatetimeIndex(table.moment("date" if "date" in table else "month", blank=True))
        year, month = (part.to_numpy(np.float32) for part in (dates.year, dates.month))
    common = {"hooks": table.hooks(blank=True) if hooks is None else hooks, "year": year}
    if month is not None:
        first, last = (np.fmax(month, 1), np.fmin(month, 12)) if np.isnan(month).any() else (month, month)
        common |= {"first_month": first, "last_month": last}
    if "fleet" in table:
        common["fleet"] = table.flags()
    return Rows(**(common | given), **accounts(table))  # type: ignore[arg-type]
