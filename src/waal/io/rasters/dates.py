"""The year and month of each of a raster's layers, from its times or its names."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import product
from typing import NamedTuple

import numpy as np

from waal.io.tables import spelling

_YEAR = r"(?<!\d)((?:1[89]|2[01])\d\d|0000)"
_DATE = re.compile(rf"{_YEAR}(?:[-_./ ]?m?(0\d|1[0-2]|(?<=\D)\d)(?:[-_./]?(\d\d?))?|[-_. ]?q([1-4]))?(?!\d)", re.I)


class Period(NamedTuple):
    """The year is None for a month of a mean year."""

    year: int | None
    first_month: int
    last_month: int


def _month_named(name: str) -> int:
    for word in re.findall(r"[^\W\d_]{3,}", name):
        with suppress(ValueError):
            return int(spelling.month(word)) if word != "set" else 0
    return int(match[1]) if (match := re.search(r"(?i)month\W*(\d\d?)$", name.replace("_", " "))) else 0


def _stamp(name: str) -> tuple[int, int, int]:
    """Year, month and day, with 0 for what it lacks. A quarter is its first day."""
    year, month, day, quarter = map(int, match.groups("0")) if (match := _DATE.search(name)) else (0, 0, 0, 0)
    return (year, 3 * quarter - 2, 1) if quarter else (year, month or _month_named(name), day)


def periods_of(names: Sequence[str]) -> list[Period] | None:
    """None unless each layer has a date of its own. Days that are whole years or quarters apart stand for those."""
    stamps = np.array([_stamp(name) for name in names])
    years, months, days = stamps.T
    is_sound = (years.all() or (months.all() and not years.any())) and months.max() <= 12
    if not is_sound or len(np.unique(stamps, axis=0)) < len(names):
        return None
    steps = np.diff(12 * years + months)
    step = math.gcd(12, *steps) if days.all() and steps.size and steps.all() else 1
    if days.all() and 1 < len(set(years)) == len(years) and np.ptp(31 * months + days) <= 3:
        step = 12  # As where each is 365 days after the last.
    spans = np.where(months == 0, 12, step if step in (3, 12) else 1)
    firsts = np.maximum(months - 1, 0) // spans * spans + 1
    return [
        Period(int(year) or None, int(at), int(at + span - 1))
        for year, at, span in zip(years, firsts, spans, strict=True)
    ]


def _time_name(time: float, units: str, calendar: str) -> str:
    import cftime  # Slow to import.

    unit, _, rest = units.partition(" ")
    if rest.startswith("as %"):  # CDO's absolute times, such as 20010115.5.
        return f"{int(time)}"
    if not (origin := re.match(r"since +(\d+)(?:-(\d+))?", rest)):
        return f"month {time:.0f}" if unit.startswith("month") else f"{time // 1:.0f}"
    if unit.startswith(("month", "year", "yr")):
        is_monthly = unit.startswith("month")
        year, month = divmod(
            12 * int(origin[1]) + int(origin[2] or 1) - 1 + int(time * (1 if is_monthly else 12) + 1e-6), 12
        )
        date = datetime(max(year, 1), month + 1, 1)
    else:
        date = cftime.num2date(time, units, calendar)
    return f"{date.year * (date.year >= 1800):04}-{date.month:02}-{date.day:02}"


def time_names(times: Sequence, units: str, calendar: str = "standard") -> list[str]:
    """The values of a time axis, written as dates. `units` are CF's, or else the axis's name."""
    try:
        return [each if isinstance(each, str) else _time_name(each, units.strip().lower(), calendar) for each in times]
    except (ValueError, OverflowError, TypeError):
        return [""] * len(times)


def layer_names(axes: Sequence[Sequence[str]]) -> list[str]:
    """For layers that lie along several axes, such as years and months."""
    return [" ".join(sorted(names)) for names in product(*axes)]
