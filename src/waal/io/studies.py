"""The table of catch-rate studies that a user fills in from the literature."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from waal.bycatch.review import STUDY_COLUMNS, quality_weight
from waal.config.base import TableFile
from waal.config.bycatch import doubt_about_rate
from waal.config.review import Review
from waal.errors import StudyError, suggestion, warn
from waal.io.areas import box_of, parse_area
from waal.io.tables import Table, read_table, spelling
from waal.io.tables.headings import Layout, plain

_SIDES = {"south": "NS", "north": "NS", "west": "EW", "east": "EW"}
_STUDIES = Layout(
    {
        "citation": ["study", "reference"],
        **{name: [] for name in ("fishery", "fleet", "area", *_SIDES, "quality", "species_share")},
        "years": ["year"],
        "first_year": ["start_year"],
        "last_year": ["end_year"],
        "birds": ["birds_observed", "birds_caught"],
        "hooks": ["hooks_observed"],
        "rate": ["bpue"],
        "unit": ["rate_unit", "units"],
        "lower": ["ci_lower", "ci_low"],
        "upper": ["ci_upper", "ci_high"],
        "note": ["notes"],
    },
    required=["citation", "fishery", "birds|rate", "area|south"],
    unhinted=["first_year", "last_year", "years", "area", *_SIDES],
    keep_others=True,
)
_UNITS = {"": 1, "hundred": 100, "thousand": 1000, "million": 1e6}
_ROUNDING = 0.1


def _hooks_per_unit(text: str) -> float:
    match = re.fullmatch(r"(?:(?:sea)?birds?)?(?:per)?(?:(10*)|(hundred|thousand|million|))hooks?", plain(text))
    if not match or "^" in text:
        raise ValueError("write the unit as 'per 1000 hooks', 'per million hooks' or 'per hook'")
    return float(match[1] or _UNITS[match[2]])


def _years_in(text: str) -> list[int]:
    """Every year of one or more periods, as in 1995-1999, 2002."""
    years: list[int] = []
    for period in re.split(r"\s*(?:[,;&+\n]|\band\b)+\s*|(?<=\d)\s+(?=\d{4})", text.strip("()[] ")):
        match = re.fullmatch(r"(\d{4})(?:\s*(?:-|/|to)\s*(\d\d|\d{4}))?", period)
        if not match and period:
            raise ValueError("write years as 2004, 2001-2005 or 1995-1999, 2002")
        if match:
            first, last = int(match[1]), int(match[2] or match[1])
            if (last := last if last > 99 else first + (last - first) % 100) < first:
                raise ValueError("the years run backwards")
            years += range(first, last + 1)
    return sorted(set(years))


def _year_of_span(text: str, end: int) -> float:
    years = _years_in(text)
    if end and years[-1] - years[0] >= len(years):
        warn(f"A study's years, {text}, have a gap. They were read as {years[0]}-{years[-1]}.")
    return years[-end]


def _fishery(text: str, fisheries: Sequence[str]) -> str:
    for name in fisheries:
        if name.casefold() == text.casefold():
            return name
    raise ValueError(f"inputs.yaml has no such fishery. {suggestion(text, fisheries)}")


def _optional(table: Table, name: str, read: Callable[..., np.ndarray]) -> np.ndarray:
    return read(name, blank=True).astype(float) if name in table else np.full(len(table), np.nan)


def _years(table: Table) -> list[np.ndarray]:
    if "years" in table:
        years = [table.parsed("years", partial(_year_of_span, end=end), blank=True) for end in (0, 1)]
    else:
        years = [_optional(table, name, table.year) for name in ("first_year", "last_year")]
    table.refuse(years[0] > years[1], "years" if "years" in table else "last_year", "the years run backwards")
    return [np.fmin(*years), np.fmax(*years)]


def _boxes(table: Table) -> np.ndarray:
    boxes = table.parsed("area", parse_area, blank=True, dtype=object) if "area" in table else np.full(len(table), None)
    sides = [
        _optional(table, name, partial(table.parsed, parse=partial(spelling.coordinate, hemispheres=hemispheres)))
        for name, hemispheres in _SIDES.items()
    ]
    for row, edges in enumerate(np.transpose(sides)):
        try:
            if not np.isnan(edges).all():
                if boxes[row]:
                    raise ValueError("the row gives both an area and four edges; keep one")
                boxes[row] = box_of(*edges)
        except ValueError as error:
            table.refuse(np.arange(len(table)) == row, "citation", f"its edges are wrong: {error}")
    return boxes


def _rates(table: Table) -> dict[str, np.ndarray]:
    """Hooks observed, and the rate and its bounds per 1000 hooks."""
    birds, hooks = _optional(table, "birds", table.count), _optional(table, "hooks", table.hooks)
    stated, lower, upper = (_optional(table, name, table.number) for name in ("rate", "lower", "upper"))
    unit = _optional(table, "unit", partial(table.parsed, parse=_hooks_per_unit))
    no_unit = np.isnan(unit) & ~(np.isnan(stated) & np.isnan(upper))
    table.refuse(no_unit, "citation", "its rate or interval needs a unit, such as 'per 1000 hooks'")
    table.refuse(hooks == 0, "hooks", "a study must have observed some hooks; leave it blank if unknown")
    stated = 1000 * stated / unit
    lower = 1000 * lower / unit
    upper = 1000 * upper / unit
    counted = 1000 * birds / hooks
    rate = np.where(np.isnan(counted), stated, counted)
    table.refuse(~(rate >= 0), "citation", "it needs birds and hooks, or a rate that is not negative")
    clash = np.abs(stated - counted) > _ROUNDING * np.maximum(stated, counted)
    table.refuse(
        clash, "rate", "that disagrees with its birds and hooks by over 10%. Check its unit, or leave it blank"
    )
    ordered = (lower >= 0) & (lower <= rate * (1 + _ROUNDING)) & (rate * (1 - _ROUNDING) <= upper) & (lower < upper)
    table.refuse(
        ~ordered & ~(np.isnan(lower) & np.isnan(upper)),
        "citation",
        "lower and upper must lie on either side of its rate",
    )
    for row in range(len(table)):
        if doubt := doubt_about_rate(np.nan_to_num(stated[row]) * np.isnan(counted[row])):
            warn(f"{table.where(row)}: the BPUE {doubt}")
    with np.errstate(divide="ignore", invalid="ignore"):
        implied = np.where(rate > 0, 1000 * birds / rate, np.nan)
    return {"hooks": np.where(np.isnan(hooks), implied, hooks), "rate": rate, "lower": lower, "upper": upper}


def _without_placeholders(table: Table) -> Table:
    """A row with no number for birds, hooks or rate only holds a place for a study that is still to be found."""
    texts = [pd.Series(table.text(name).astype(str)) for name in ("birds", "hooks", "rate", "upper") if name in table]
    is_placeholder = ~np.any([text.str.contains(r"\d|^#") for text in texts], axis=0)
    if is_placeholder.all():
        raise StudyError(
            f"{table.place}: no row has birds and hooks, or a rate. Fill one in, or remove `bpue_studies`."
        )
    if is_placeholder.any():
        warn(
            f"{table.where(is_placeholder.argmax())}: this row has no birds, hooks or rate, and was left out as a placeholder "
            f"(rows like it: {is_placeholder.sum():,})."
        )
    return table.only(~is_placeholder)


def read_studies(file: TableFile, fisheries: Sequence[str], settings: Review) -> pd.DataFrame:
    table = _without_placeholders(read_table(file, _STUDIES))
    for name in table.names:
        if name not in _STUDIES.columns:
            warn(f"{table.place}: the column '{name}' is not one that waal reads. {suggestion(name, _STUDIES.columns)}")
    if "quality" in table:
        table.parsed("quality", partial(quality_weight, settings=settings), blank=True)
    first, last = _years(table)
    studies = pd.DataFrame(
        {
            "citation": table.text("citation", blank=False).astype(str),
            "fishery": table.parsed("fishery", partial(_fishery, fisheries=fisheries), dtype=object),
            "first_year": first,
            "last_year": last,
            "box": _boxes(table),
            "species_share": np.nan_to_num(_optional(table, "species_share", table.share), nan=1),
            "fleet": table.flags().astype(str) if "fleet" in table else "",
            "note": table.text("note").astype(str) if "note" in table else "",
            "quality": table.parsed("quality", str, blank=True, dtype=object) if "quality" in table else "",
            **_rates(table),
        }
    )
    table.refuse(studies.astype(str).duplicated().to_numpy(), "citation", "the same row is already in the table")
    return studies.fillna({"quality": ""})[STUDY_COLUMNS]
