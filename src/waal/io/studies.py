"""The table of catch-rate studies that a user fills in from the literature."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from waal.bycatch.review import STUDY_COLUMNS, quality_weight
from waal.config.base import TableFile
from waal.config.bycatch import doubt_about_rate
from waal.config.review import Review
from waal.errors import Faults, StudyError, suggestion, warn
from waal.io.areas import box_of, parse_area
from waal.io.readings import note
from waal.io.tables import Table, read_table, spelling
from waal.io.tables.headings import Layout, plain
from waal.io.units import multiple_in

_SIDES = {"south": "NS", "north": "NS", "west": "EW", "east": "EW"}
_NOT_OBSERVED = re.compile(
    r"(?!.*obs)(hooks|birds)\W*[(\[].*(fleet|fishery|\bset\b|deploy|estimat|raised|extrapol|annual)", re.I
)


class _ReviewLayout(Layout):
    def positions(self, row: Sequence[str]) -> dict[str, int]:
        """A heading may go on to give a unit or a hint, as in BPUE (birds/1000 hooks) or rate_per_1000_hooks."""
        bare = [
            re.sub(r"\s*[(\[].*|([\W_]+birds)?([\W_]+per|\W*/).*hooks?\W*$", "", cell, flags=re.I | re.S)
            for cell in row
        ]
        found = super().positions(row)
        unfit = [*found.values(), *(at for at, cell in enumerate(row) if _NOT_OBSERVED.match(cell))]
        loosely = super().positions(["" if at in unfit else cell for at, cell in enumerate(bare)])
        if "birds" in loosely and re.search("hook", row[loosely["birds"]], re.I):
            loosely["rate"] = loosely.pop("birds")
        return loosely | found


_STUDIES = _ReviewLayout(
    {
        "citation": ["study", "reference"],
        "fishery": ["fishery_type"],
        "area": ["bounding_box", "bbox"],
        **{name: [] for name in ("fleet", *_SIDES, "quality", "species_share", "observed_effort")},
        "years": ["year", "years_listed", "study_years", "seasons"],
        "first_year": ["start_year"],
        "last_year": ["end_year"],
        "birds": ["birds_observed", "birds_caught"],
        "hooks": ["hooks_observed", "hooks"],
        "rate": ["bpue"],
        "unit": ["rate_unit", "units"],
        "lower": ["ci_lower", "ci_low"],
        "upper": ["ci_upper", "ci_high"],
        "note": ["notes"],
    },
    required=["citation", "fishery", "rate|birds", "area|south"],
    unhinted=["first_year", "last_year", "area", *_SIDES, "observed_effort"],
    lists_unread=True,
)
_FISHERIES = {"pelagic": "pll|pel(agic)?(ll|longlines?)?", "demersal": "[db]ll|dem(ersal)?(ll|longlines?)?"}
_PER_HOOKS = re.compile(r"(?:.*(?:per|/|·)|(?:.*birds?)?)(.*?)hooks?(?: observed| set)?(?:\^?-1)?\W*", re.I | re.S)
_ROUNDING = 0.1


def _hooks_per_unit(text: str) -> float:
    if match := _PER_HOOKS.fullmatch(spelling.tidy(text).replace("_", " ")):
        multiple = multiple_in(f"{match[1]} hooks")
        if multiple > 1 or match[1].strip() in ("", "1"):
            return multiple
    raise ValueError("write the unit as 'per 1000 hooks', 'per million hooks' or 'per hook'")


def _period(text: str) -> range:
    """A year, a span of years, or a span of seasons such as 1998-99 to 2006-07."""
    if not re.fullmatch(r"\d{4}(\s*(-|/|to)\s*(\d{4}|\d\d)){0,3}", text):
        raise ValueError("write years as 2004, 2001-2005, 2000/01-2002/03 or 1995-1999, 2002")
    numbers = map(int, re.findall(r"\d+", text))
    years = list(accumulate(numbers, lambda before, year: year if year > 99 else before + (year - before) % 100))
    steps = np.diff(years)
    if (steps < 0).any():
        raise ValueError("the years run backwards")
    if len(years) > 2 and (steps[[0, -1]] == 1).sum() < len(years) - 2:
        raise ValueError("a season is two years that follow each other, as in 2000/01-2002/03")
    return range(years[0], years[-1] + 1)


def _years_in(text: str) -> list[int]:
    """Every year of one or more periods, as in 1995-1999, 2002."""
    periods = re.split(r"\s*(?:[,;&+\n]|\band\b)+\s*|(?<=\d)\s+(?=\d{4})", text.strip("()[] "))
    return sorted({year for period in periods if period for year in _period(period)})


def _year_of_span(text: str, end: int) -> float:
    years = _years_in(text)
    if end and years[-1] - years[0] >= len(years):
        warn(f"A study's years, {text}, have a gap. They were read as {years[0]}-{years[-1]}.")
    return years[-end]


def _kind_of_fishery(name: str) -> str:
    return next((kind for kind, names in _FISHERIES.items() if re.fullmatch(names, plain(name))), plain(name))


def _fishery(text: str, fisheries: Sequence[str]) -> str:
    same = [name for name in fisheries if name.casefold() == text.casefold()]
    alike = [name for name in fisheries if _kind_of_fishery(name) == _kind_of_fishery(text)]
    if len(same or alike) != 1:
        raise ValueError(f"inputs.yaml has no such fishery. {suggestion(text, fisheries)}")
    return (same or alike)[0]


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
    faults = Faults()
    for row, edges in enumerate(np.transpose(sides)):
        try:
            if not np.isnan(edges).all():
                if boxes[row]:
                    raise ValueError("the row gives both an area and four edges; keep one")
                boxes[row] = box_of(*edges)
        except ValueError as error:
            with faults.gathered():
                table.refuse(np.arange(len(table)) == row, "citation", f"its edges are wrong: {error}")
    faults.raise_any()
    return boxes


def _half_a_digit(table: Table, name: str) -> np.ndarray:
    """How far each number may be from the one that was rounded to give it."""
    written = table.as_written(name) if name in table else [""] * len(table)
    decimals = [re.search(r"[.,](\d+)\s*$", text) for text in written]
    return np.array([0.5 / 10 ** len(match[1]) if match else 0 for match in decimals])


def _warn_of_odd_rates(table: Table, rate: np.ndarray, is_counted: np.ndarray) -> None:
    for row in range(len(table)):
        if doubt := doubt_about_rate(rate[row], is_counted[row]):
            warn(f"{table.where(row)}: the BPUE {doubt}")


def _rates(table: Table, faults: Faults, rate_unit: str | None = None) -> dict[str, np.ndarray]:
    """Hooks observed, and the rate and its bounds per 1000 hooks. A row is judged on the cells that could be read."""
    try:
        in_heading = _hooks_per_unit(rate_unit) if rate_unit else np.nan
    except ValueError as error:
        raise StudyError(f"{table.place}: `rate_unit` is '{rate_unit}'; {error}.") from None
    with suppress(ValueError):
        in_heading = _hooks_per_unit(table.heading_of("rate"))
    readers: dict[str, Callable] = {
        "birds": table.count,
        "hooks": table.hooks,
        "unit": partial(table.parsed, parse=_hooks_per_unit),
    }
    readers |= dict.fromkeys(("rate", "lower", "upper"), table.number)
    cells, before = {}, len(faults)
    for name, read in readers.items():
        cells[name] = np.full(len(table), np.nan)
        with faults.gathered():
            cells[name] = _optional(table, name, read)
    is_whole = len(faults) == before
    birds, hooks, unit = cells["birds"], cells["hooks"], np.nan_to_num(cells["unit"], nan=in_heading)
    stated, lower, upper = (1000 * cells[name] / unit for name in ("rate", "lower", "upper"))
    slack = {name: 1000 * _half_a_digit(table, name) / unit for name in ("rate", "lower", "upper")}
    with np.errstate(divide="ignore", invalid="ignore"):
        counted = np.where(hooks > 0, 1000 * birds / hooks, np.nan)
        rate = np.where(np.isnan(counted), stated, counted)
        implied = np.where(rate > 0, 1000 * birds / rate, np.nan)
    no_unit = np.isnan(unit) & ~(np.isnan(cells["rate"]) & np.isnan(cells["upper"])) & (is_whole or "unit" not in table)
    clash = np.abs(stated - counted) > np.fmax(_ROUNDING * np.maximum(stated, counted), 1.001 * slack["rate"])
    is_above = lower <= rate * (1 + _ROUNDING) + slack["lower"]
    is_below = rate * (1 - _ROUNDING) <= upper + slack["upper"]
    is_ordered = ((lower >= 0) & is_above & is_below & (lower < upper)) | (np.isnan(lower) & np.isnan(upper))
    for rows, name, cause in (
        (
            no_unit,
            "citation",
            "its rate or interval needs a unit, such as 'per 1000 hooks', in a `unit` column, its heading or `rate_unit`",
        ),
        (hooks == 0, "hooks", "a study must have observed some hooks; leave it blank if unknown"),
        (
            ~(rate >= 0) & ~no_unit & (hooks != 0) & is_whole,
            "citation",
            "it needs birds and hooks, or a rate that is not negative",
        ),
        (clash, "rate", "that disagrees with its birds and hooks by over 10%. Check its unit, or leave it blank"),
        (~is_ordered & (rate >= 0) & is_whole, "citation", "lower and upper must lie on either side of its rate"),
    ):
        with faults.gathered():
            table.refuse(rows, name, cause)
    _warn_of_odd_rates(table, rate, ~np.isnan(counted))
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


def _qualities(table: Table, settings: Review) -> np.ndarray:
    table.parsed("quality", partial(quality_weight, settings=settings), blank=True)
    return table.parsed("quality", str, blank=True, dtype=object)


def read_studies(file: TableFile, fisheries: Sequence[str], settings: Review) -> pd.DataFrame:
    """A sheet that was typed by hand may have faults of many kinds, and all are reported together."""
    table, faults = _without_placeholders(read_table(file, _STUDIES)), Faults()
    readers: dict[str, Callable[[], Any]] = {
        "citation": lambda: table.text("citation", blank=False).astype(str),
        "fishery": lambda: table.parsed("fishery", partial(_fishery, fisheries=fisheries), dtype=object),
        "years": lambda: _years(table),
        "box": lambda: _boxes(table),
        "species_share": lambda: np.nan_to_num(_optional(table, "species_share", table.share), nan=1),
        "fleet": lambda: table.flags().astype(str) if "fleet" in table else "",
        "note": lambda: table.text("note").astype(str) if "note" in table else "",
        "quality": lambda: _qualities(table, settings) if "quality" in table else "",
    }
    columns = {}
    for name, read in readers.items():
        with faults.gathered():
            columns[name] = read()
    columns |= _rates(table, faults, getattr(file, "rate_unit", None))
    faults.raise_any()
    columns["first_year"], columns["last_year"] = columns.pop("years")
    studies = pd.DataFrame(columns)
    table.refuse(studies.astype(str).duplicated().to_numpy(), "citation", "the same row is already in the table")
    studies = studies.fillna({"quality": ""})[STUDY_COLUMNS]
    if "observed_effort" in table:
        studies["observed_effort"] = table.parsed("observed_effort", str, blank=True, dtype=object)
    years = [
        year
        for own in studies.dropna(subset="first_year").itertuples()
        for year in range(int(own.first_year), int(own.last_year) + 1)
    ]
    note("bpue_studies", table.reading(), len(studies), "studies", years)
    return studies
