"""Readers for the user's own effort: a plain table or a raster."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from waal.config.effort import EffortSource
from waal.errors import StudyError, warn
from waal.frames import year_spans
from waal.io.effort.rows import Rows, rows_of
from waal.io.long_tables import KINDS, refuse_repeated_hooks, stratum_columns, warn_of_many_repeats
from waal.io.rasters.hooks import read_hooks
from waal.io.tables import Table, read_table
from waal.io.tables.headings import POSITION, Layout, columns_setting
from waal.io.tables.spelling import BLANKS

_TABLE = Layout(
    {
        "year": ["season", "yr", "año", "année", "年"],
        "month": ["mes", "mois", "月"],
        "quarter": ["qtr", "trimestre"],
        "date": ["set_date", "date_set", "start_date", "datetime", "fecha"],
        "fleet": ["flag", "flota", "flotte"],
        **POSITION,
        "area": [],
        "hooks": ["anzuelos", "hameçons"],
        "set_id": [],
    },
    required=["lat", "lon", "hooks"],
    unhinted=["area", "date", "set_id", "quarter"],
    contested=["hooks", "year"],
    telling=["gear", "status", "west", "south"],
    hooks_by_year=True,
    likely_types={
        **dict.fromkeys(("year", "month", "date", "fleet", "area"), pa.dictionary(pa.int32(), pa.string())),
        **{"lat": pa.float64(), "lon": pa.float64(), "hooks": pa.int64()},
    },
)
_NAMES_A_TIME = re.compile(
    r"^(?!.*(hook|effort|mean))(.*(year|date|time|period|season|quarter|fecha|jahr|temporada|saison).*|y[yr]?|yyyy|ann?[eo]|an)$",
    re.I,
)
_NAMES_A_DATE = re.compile("date|time|fecha|datum", re.I)
_QUARTER = r"(?i)^(?:\d{4}\W*)?(?:q|t|qtr|quarter)? ?([1-4])(?:\.0|st|nd|rd|th)?$"
# How far the south and west edges lie before the stated position, in cells.
_ANCHORS = {"centre": (0.5, 0.5), "sw": (0, 0), "nw": (1, 0), "index": (0, 0)}


def _is_dated(table: Table) -> bool:
    """A month stands in for the year only if it is written like Mar-98."""
    months = [word for word in table.text("month").categories if word] if "month" in table else []
    has_years = bool(months) and all(re.search(r"\d\d", word) and re.search(r"[^\d.]", word) for word in months)
    return "year" in table or "date" in table or has_years


def _require_a_mean_year(table: Table, layout: Layout) -> None:
    """A table whose years we have missed would be read as one year, with many times the hooks."""
    timed = [heading for heading in layout.unread(table.headings) if _NAMES_A_TIME.search(heading)]
    if "quarter" in table and any(re.search(r"\d{4}", word) for word in table.text("quarter").categories):
        timed.append(table.heading_of("quarter"))
    places = table.codes([name for name in table.names if name not in ("hooks", "set_id")])
    if timed:
        cause = f"'{timed[0]}' may be one"
    elif len(np.unique(places)) < len(table) and not any(name in table for name in KINDS):
        cause = "some places have several rows"
    else:
        return
    heading = next(filter(_NAMES_A_DATE.search, timed), timed[0] if timed else "...")
    setting = columns_setting({"date" if _NAMES_A_DATE.search(heading) else "year": heading})
    raise StudyError(
        f"{table.place}: no column for year or date, yet {cause}. Name it with `{setting}`. If the rows add up to one "
        "mean year, set `columns: {year: null}`."
    )


def _read(source: EffortSource, layout: Layout) -> Table:
    layout = layout.in_long_form()
    table = read_table(source, layout)
    layout = layout.with_options(source, table.place)
    if not _is_dated(table) and "year" not in source.columns:
        _require_a_mean_year(table, layout)
    elif not {"month", "quarter", "date"} & {*table.names, *source.columns}:
        for heading in filter(_NAMES_A_DATE.search, layout.unread(table.headings)):
            setting = columns_setting({"date": heading})
            warn(
                f"{table.place}: '{heading}' is not read, so its hooks have no month. Set `{setting}`, or `{{date: null}}`."
            )
    if "repeats" not in source.accept:
        _refuse_long_form(table)
    return table


def _refuse_long_form(table: Table) -> None:
    """Only its author knows whether two sets with the same hooks, place and time are one."""
    keys = stratum_columns(table)
    way_out = (
        "Set `distinct: true` to count them once, with `columns: {set_id: ...}` if a column tells sets or gears apart. If "
        "they are different hooks, add `accept: repeats`."
    )
    refuse_repeated_hooks(table, keys, way_out)
    if not any(name in table for name in KINDS):
        warn_of_many_repeats(table, keys, way_out)


def _months_of_quarters(table: Table) -> dict[str, np.ndarray]:
    """For a table that has no months or dates. A blank is the whole year."""
    if "quarter" not in table or "month" in table or "date" in table:
        return {}
    cells = table.text("quarter")
    numbers = cells.categories.str.extract(_QUARTER)[0].astype(float)
    if len(others := cells.categories[numbers.isna() & ~cells.categories.str.lower().isin(BLANKS)]):
        warn(
            f"{table.place}: a quarter is '{others[0]}', not 1 to 4, so its quarters were not read. Set "
            "`columns: {quarter: null}` if they are something else."
        )
        return {}
    quarters = numbers.to_numpy()[cells.codes]
    return {"first_month": np.fmax(3 * quarters - 2, 1), "last_month": np.fmin(3 * quarters, 12)}


def _over_the_years(rows: Rows, years: tuple[int, int]) -> Rows:
    """Rows of one mean year, as totals over the years that it stands for."""
    span = years[1] - years[0] + 1
    set_aside = {reason: span * hooks for reason, hooks in rows.hooks_set_aside.items()}
    first, how = np.full(len(rows.hooks), years[0]), rows.reading | {"read": f"{rows.reading['read']}; as a mean year"}
    return replace(rows, hooks=span * rows.hooks, year=first, span_years=span, hooks_set_aside=set_aside, reading=how)


def read_plain_table(source: EffortSource, years: tuple[int, int] | None = None) -> Rows:
    """A table with no dates is a mean year. It stands for the source's own years, or else for these."""
    by_area = replace(_TABLE, required=["area", "hooks"], unhinted=["lat", "lon", "date", "set_id", "quarter"])
    table = _read(source, by_area if source.areas else _TABLE)
    places: dict[str, Any] = {"area": table.text("area")} if source.areas else _cells(table, source)
    places |= _months_of_quarters(table)
    if _is_dated(table):
        rows = rows_of(table, **places)
        if re.search("mean|average", table.heading_of("hooks"), re.I) and not source.years and np.ptp(rows.year) == 0:
            warn(
                f"{table.place}: its hooks are a mean, but count for {rows.year[0]:.0f} alone. If they stand for all the "
                "study's years, set `columns: {year: null}`; if not, give the source its `years`."
            )
        return rows
    if not (years := source.years or years):
        raise StudyError(
            f"{table.place}: no column for year or date. If it is a mean year, give the source its `years`."
        )
    return _over_the_years(rows_of(table, year=np.zeros(len(table)), **places), years)


def _cells(table: Table, source: EffortSource) -> dict[str, Any]:
    lat, lon = table.position(blank=True)
    if source.anchor == "index" and source.cell_size:
        for name, index, most in (("lat", lat, 90), ("lon", lon, 360)):
            is_wrong = (index % 1 > 0) | (np.abs(index) * source.cell_size > most)
            table.refuse(
                is_wrong, name, f"with `anchor: index` it must count whole cells of {source.cell_size:g} degrees"
            )
        lat, lon = lat * source.cell_size, lon * source.cell_size
    if source.anchor == "point" or not source.cell_size:
        return {"south": lat, "west": lon}
    size, (down, left) = source.cell_size, _ANCHORS[source.anchor or "centre"]
    return {"south": lat - down * size, "west": lon - left * size, "height": size, "width": size}


def read_effort_raster(source: EffortSource, years: tuple[int, int]) -> Rows:
    """A row for each cell with hooks in each layer. Layers with no year stand for the source's years, or else for these."""
    rasters, how = read_hooks(source.path, source)
    periods, edges, years = np.array(list(rasters), float), next(iter(rasters.values())), source.years or years
    amounts = np.array([raster.amounts for raster in rasters.values()])
    layer, row, column = np.nonzero(amounts)
    year, first, last = periods[layer].T
    sides = (
        edges.lat_edges[row],
        edges.lon_edges[column],
        np.diff(edges.lat_edges)[row],
        np.diff(edges.lon_edges)[column],
    )
    rows = Rows(amounts[layer, row, column], year, 1, first, last, None, *sides, reading=how)
    dated = np.unique(year[year > 0])
    if dated.size and "year" not in source.columns:
        if source.continues or not years[0] or ((dated >= years[0]) & (dated <= years[1])).any():
            return rows
        warn(
            f"{source.path}: its layers are of {year_spans(dated.astype(int))}, outside {years[0]} to {years[1]}, "
            "so their mean year was used. Set `columns: {year: null}` to settle it, or give the source its own `years`."
        )
    return _over_the_years(replace(rows, hooks=rows.hooks / max(dated.size, 1)), years)
