"""Keeps the rows that are longline hooks, before anything else in a row is judged."""

import re

import numpy as np

from waal.errors import StudyError
from waal.io.tables import Table
from waal.io.tables.headings import Layout, plain

GEAR_HEADINGS = [
    "GearGrpCode",
    "GearGrp",
    "GearGroup",
    "gear_code",
    "gear_type_code",
    "GTY_Code",
    "gear_type",
    "FISHERY_GROUP_CODE",
]
# ICCAT's and IOTC's codes, the word itself, and FAO's 09.31, 09.32 and 09.39.
_LONGLINE = re.compile(r"[befst]?ll\w*|lg|.*(longlin|palangre).*|0?93[129]?0?")
_HOOKS = re.compile(r"(no|n|num|number|numberof)?hooks?")


def _matches(table: Table, name: str, pattern: re.Pattern[str], blank: bool = False) -> np.ndarray:
    words = table.text(name)
    return np.array([bool(pattern.fullmatch(plain(word))) if word else blank for word in words.categories])[words.codes]


def is_in_hooks(table: Table, unit: str) -> np.ndarray:
    return _matches(table, unit, _HOOKS) if unit in table else np.zeros(len(table), bool)


def _keep(table: Table, rows: np.ndarray, column: str, wanted: str) -> Table:
    if not rows.any():
        values = ", ".join(table.text(column).categories[:20])
        raise StudyError(f"{table.place}: none of its rows is {wanted}. Its {column} column holds: {values}.")
    return table.without(~rows, f"other_{column}")


def longline_rows(
    table: Table, layout: Layout, columns: dict[str, str | None], blank_is_longline: bool = False
) -> Table:
    """`columns` is the source's own setting. A heading that speaks of gear is never passed over."""
    if "gear" in table:
        table = _keep(table, _matches(table, "gear", _LONGLINE, blank_is_longline), "gear", "longline fishing")
    elif "gear" not in columns:
        for heading in layout.unread(table.headings):
            if re.search("gear|engin|^arte", heading, re.I):
                raise StudyError(
                    f"{table.place}: the column '{heading}' seems to give the gear. Set `columns: {{gear: {heading}}}` to keep "
                    "only longlines, or `columns: {gear: null}` if every row is longline fishing."
                )
    if "unit" in table:
        table = _keep(table, is_in_hooks(table, "unit") | is_in_hooks(table, "unit2"), "unit", "in hooks")
    return table
