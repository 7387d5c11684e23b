"""Readers for the commissions' public downloads, as they come."""

import re
import zipfile
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from waal.config.base import TableFile
from waal.config.effort import EffortSource
from waal.errors import StudyError, warn
from waal.io.effort import layouts
from waal.io.effort.gears import is_in_hooks, longline_rows
from waal.io.effort.rows import Rows, accounts, rows_of
from waal.io.long_tables import KINDS, is_long, repeat_words, repeated_hooks, stratum_columns, warn_of_many_repeats
from waal.io.tables import Table, read_table
from waal.io.tables.headings import Layout, plain
from waal.io.tables.spelling import label_key


def _read(source: EffortSource, layout: Layout, blank_is_longline: bool = True) -> Table:
    """The longline rows, with each stratum's hooks once."""
    layout = replace(layout.in_long_form(), telling=())  # Its columns are known.
    table = read_table(source, layout)
    table = longline_rows(table, layout.with_options(source, table.place), source.columns, blank_is_longline)
    if "data_set_type" not in layout.columns or ("species" in table and "repeats" not in source.accept):
        return table.without(_given_for_each_species(table, "repeats" in source.accept), "repeated_stratum")
    return table.without(_given_twice(table), "repeated_stratum")


def _given_for_each_species(table: Table, is_accepted: bool) -> np.ndarray:
    """The rows to leave out of an agency's long table. None is, if they are accepted or share their hooks by chance."""
    keys = stratum_columns(table)
    is_repeat = repeated_hooks(table, keys)
    if not is_accepted and not any(name in table for name in KINDS):
        warn_of_many_repeats(table, keys, "Name that column with `columns: {species: ...}`, or add `accept: repeats`.")
    if not is_repeat.any():
        return is_repeat
    if is_long(table, keys):
        reading = "All were counted, as `accept: repeats` asks." if is_accepted else "Those hooks count once."
        warn(f"{repeat_words(table, is_repeat)} {reading}")
        return is_repeat & (not is_accepted)
    if not is_accepted:
        warn(
            f"{repeat_words(table, is_repeat)} All were counted, since most rows do not. Set `distinct: true` to count "
            "them once, or add `accept: repeats`."
        )
    return np.zeros(len(table), bool)


def _coded(table: Table, name: str, codes: np.ndarray, meanings: dict[int, tuple[int, int]]) -> np.ndarray:
    """The pair of values that each code stands for, as two arrays."""
    table.refuse(~np.isin(codes, list(meanings)) & ~np.isnan(codes), name, "the layout has no such code")
    lookup = np.array([meanings.get(code, (np.nan, np.nan)) for code in range(max(meanings) + 1)])
    return lookup[np.nan_to_num(codes).astype(int)].T


def _in_quadrant(
    table: Table, name: str, quadrant: np.ndarray, corner: np.ndarray, size: np.ndarray
) -> dict[str, np.ndarray]:
    """Boxes from their unsigned corner nearest (0, 0). Quadrants are 1 NE, 2 SE, 3 SW, 4 NW."""
    signs = _coded(table, name, quadrant, {1: (1, 1), 2: (-1, 1), 3: (-1, -1), 4: (1, -1)})
    south, west = np.minimum(signs * corner, signs * (corner + size))
    return {"south": south, "west": west, "height": size[0], "width": size[1]}


def _square_size(text: str, side: int) -> float:
    """One side of a square type like 5x10. Exact positions go in their 1-degree cell, and other types in 5."""
    match = re.fullmatch(r"(\d+)\s*x\s*(\d+)", text.lower())
    return float(match[side]) if match else 1 if plain(text) == "latlon" else np.nan


def _given_twice(table: Table) -> np.ndarray:
    """The second of each pair of rows that give one stratum's effort, with its catch by number and by weight."""
    if "catch_unit" not in table and "data_set_type" not in table:
        return np.zeros(len(table), bool)
    texts = {name: table.text(name) for name in table.names}
    rows = pd.DataFrame(
        {name: pd.factorize(text.categories.map(label_key))[0][text.codes] for name, text in texts.items()}
    )
    stratum = rows.groupby([name for name in rows if name != "catch_unit"]).ngroup()
    if "catch_unit" in table:
        pair = stratum.groupby([stratum, rows.catch_unit]).cumcount()
    else:
        pair = stratum.groupby(stratum).cumcount() // 2
    is_both = np.char.lower(np.asarray(table.text("data_set_type"), str)) == "nw" if "data_set_type" in table else True
    return pd.concat([stratum, pair], axis=1).duplicated().to_numpy() & is_both


def _iccat_hooks(table: Table) -> np.ndarray:
    """From whichever of the two measures of effort is in hooks."""
    hooks = np.full(len(table), np.nan)
    is_first = is_in_hooks(table, "unit")
    for name, rows in (("hooks", is_first), ("hooks2", ~is_first)):
        if rows.any() and name in table:
            hooks[rows] = table.only(rows).hooks(name, blank=True)
    return hooks


def read_iccat(source: EffortSource) -> Rows:
    table = _read(source, layouts.ICCAT, blank_is_longline=False)
    corner = np.array(table.position(blank=True))
    for name, values in zip(("lat", "lon"), corner, strict=True):
        table.refuse(values < 0, name, "ICCAT positions have no sign, since QuadID gives it")
    size = np.full(corner.shape, np.nan)
    if "square" in table:
        size = np.array([table.parsed("square", partial(_square_size, side=side), blank=True) for side in (1, 2)])
    corner = np.where(np.isnan(size), corner // 5 * 5, np.floor(corner))
    quadrant = table.number("quadrant", blank=True)
    boxes = _in_quadrant(table, "quadrant", np.where(quadrant, quadrant, np.nan), corner, np.nan_to_num(size, nan=5))
    first, last = _coded(
        table, "period", np.nan_to_num(table.number("period", blank=True), nan=17), layouts.ICCAT_PERIODS
    )
    return rows_of(table, _iccat_hooks(table), first_month=first, last_month=last, **boxes)


def _grid_code(text: str) -> float:
    """The seven digits of a grid code, which a spreadsheet may have grouped. Words, or a first 9, name an area: no position."""
    match = re.fullmatch(r"([0-8])[ ,.']?(\d{3})[ ,.']?(\d{3})(?:[.,]0+)?", text)
    return float("".join(match.groups())) if match else np.nan


def _coded_boxes(table: Table, sizes: dict[int, tuple[int, int]]) -> dict[str, np.ndarray]:
    """A code is the size (1 digit), the quadrant (1), and the corner's latitude (2) and longitude (3)."""
    code = table.parsed("grid", _grid_code, blank=True)
    size = _coded(table, "grid", code // 1_000_000, sizes)
    return _in_quadrant(table, "grid", code // 100_000 % 10, np.array([code // 1000 % 100, code % 1000]), size)


def read_iotc(source: EffortSource) -> Rows:
    table = _read(source, layouts.IOTC)
    first = table.month("MonthStart", blank=True)
    last = table.month("MonthEnd", blank=True)
    table.refuse(last < first, "MonthEnd", "it is before MonthStart")
    months = {"first_month": np.nan_to_num(first, nan=1), "last_month": np.nan_to_num(last, nan=12)}
    return rows_of(table, None, **months, **_coded_boxes(table, layouts.IOTC_SIZES))


def read_tuna_atlas(source: EffortSource) -> Rows:
    table = _read(source, layouts.ATLAS)
    if (
        "authority" in table
        and len(bodies := set(table.text("authority").unique())) > 1
        and "CCSBT" in bodies
        and "repeats" not in source.accept
    ):
        raise StudyError(
            f"{table.place}: CCSBT's hooks repeat those of the other commissions. Keep one or the other with `where: "
            "{source_authority: [...]}`; if they really are different hooks, add `accept: [repeats]`."
        )
    start, end = (pd.DatetimeIndex(table.moment(name)) for name in ("start", "end"))
    end = end - pd.to_timedelta(1 * ((end.day == 1) & (end > start)), "D")  # Some give the next period's first day.
    table.refuse(
        (end < start) | (end.year != start.year), "end", "a row must end after it starts, and in the same year"
    )
    hooks = table.hooks(blank=True)
    year, first, last = np.array([start.year, start.month, end.month], float)
    fleet = table.flags() if "fleet" in table else None
    boxes = _coded_boxes(table, layouts.ATLAS_SIZES)
    return Rows(hooks, year, 1, first, last, fleet, **boxes, **accounts(table))  # type: ignore[arg-type]


def _coverage(source: EffortSource) -> pd.DataFrame | None:
    """WCPFC's own table of the hooks published and of all hooks, by year: in its zip, or beside the unpacked file."""
    path = source.path.with_name(f"{source.path.stem}_Coverage.csv")
    member = None
    if zipfile.is_zipfile(source.path):
        with zipfile.ZipFile(source.path) as archive:
            path = source.path
            member = next((name for name in archive.namelist() if name.lower().endswith("coverage.csv")), None)
    if not path.is_file() or (path == source.path and not member):
        return None
    try:
        table = read_table(TableFile(path=path, member=member), layouts.COVERAGE)
        hooks = {"published": table.count("hks_reported", blank=True), "all": table.count("hks_all", blank=True)}
        return pd.DataFrame(hooks, table.year()).dropna()  # The latest year's row is blank.
    except StudyError:
        warn(f"{source.path}: its Coverage table could not be read, so the share of hooks withheld is unknown.")
        return None


def read_wcpfc(source: EffortSource) -> Rows:
    table = _read(source, layouts.WCPFC)
    if "fleet" in table:
        warn(
            f"{table.place}: WCPFC's downloads by flag withhold far more hooks than its download by year and month alone."
        )
    south, west = table.position(blank=True)
    hooks = table.hooks(blank=True, usual_unit=100)
    rows = rows_of(table, hooks, south=south, west=west, height=5, width=5, left_out={"withheld": hooks == 0})
    if "quarter" in table and "month" not in table:
        quarters = {quarter: layouts.ICCAT_PERIODS[12 + quarter] for quarter in range(1, 5)}
        rows.first_month, rows.last_month = _coded(table, "quarter", table.number("quarter"), quarters)
    rows.coverage = _coverage(source)
    return rows


def read_iattc(source: EffortSource) -> Rows:
    table = _read(source, layouts.IATTC)
    lat, lon = table.position(blank=True)
    return rows_of(table, south=lat - 2.5, west=lon - 2.5, height=5, width=5)


def read_ccsbt(source: EffortSource) -> Rows:
    table = _read(source, layouts.CCSBT)
    north, west = table.position(blank=True)
    return rows_of(table, south=north - 5, west=west, height=5, width=5)


def read_ccamlr(source: EffortSource) -> Rows:
    table = _read(source, layouts.CCAMLR, blank_is_longline=False)
    return rows_of(table, area=table.text("area"))
