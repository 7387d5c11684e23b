"""Readers for the commissions' public downloads, as they come."""

import re
from functools import partial

import numpy as np

from waal.config.effort import EffortSource
from waal.io.effort.rows import Rows, rows_of
from waal.io.tables import Table, read_table
from waal.io.tables.headings import Layout, plain

_ICCAT = Layout(
    {
        "year": ["YearC"],
        "period": ["TimePeriodID"],
        "lat": [],
        "lon": [],
        "quadrant": ["QuadID"],
        "hooks": ["Eff1", "Effort"],
        "unit": ["Eff1Type"],
        "square": ["SquareTypeCode"],
        "fleet": ["FlagName", "Flag", "FleetCode"],
        "gear": ["GearGrpCode"],
    },
    required=["year", "period", "lat", "lon", "quadrant", "hooks", "unit"],
)
_ICCAT_PERIODS = {month: (month, month) for month in range(1, 13)}
_ICCAT_PERIODS |= {13: (1, 3), 14: (4, 6), 15: (7, 9), 16: (10, 12), 17: (1, 12), 18: (1, 6), 19: (7, 12)}

_IOTC = Layout(
    {
        "year": [],
        "MonthStart": [],
        "MonthEnd": [],
        "grid": [],
        "hooks": ["Effort"],
        "unit": ["EffortUnits"],
        "fleet": [],
    },
    required=["year", "MonthStart", "MonthEnd", "grid", "hooks", "unit"],
    usual_members=["*longline*"],
)
_IOTC_SIZES = {5: (1, 1), 6: (5, 5), 1: (5, 10), 2: (10, 20), 3: (10, 10), 4: (20, 20)}

_WCPFC = Layout(
    {
        "year": ["YY"],
        "month": ["MM"],
        "quarter": ["QQ", "QTR"],
        "lat": ["LAT5", "LAT_SHORT"],
        "lon": ["LON5", "LON_SHORT"],
        "hooks": ["HHOOKS"],
        "fleet": ["FLAG_ID", "FLAG_CODE", "FLAG"],
    },
    required=["year", "lat", "lon", "hooks"],
    usual_members=["*[!e].csv", "longline.csv"],  # The other CSV in the zip is the Coverage table.
)
_IATTC = Layout(
    {"year": [], "month": [], "fleet": ["Flag"], "lat": ["LatC5"], "lon": ["LonC5"], "hooks": []},
    required=["year", "lat", "lon", "hooks"],
    usual_members=["*num.csv"],  # The zip's two CSVs repeat the same effort.
)
_CCSBT = Layout(
    {
        "year": [],
        "month": [],
        "fleet": ["COUNTRY CODE"],
        "lat": ["LATITUDE"],
        "lon": ["LONGITUDE"],
        "hooks": ["NUMBER OF HOOKS"],
    },
    required=["year", "lat", "lon", "hooks"],
)
_CCAMLR = Layout(
    {
        "year": [],
        "month": [],
        "fleet": ["vessel_nationality_code"],
        "gear": ["gear_type_code"],
        "area": ["asd_code"],
        "hooks": ["hook_count"],
    },
    required=["year", "gear", "area", "hooks"],
    usual_members=["effort.csv"],
)


def _is_not(table: Table, name: str, *wanted: str) -> np.ndarray:
    words = table.text(name)
    return ~np.isin([plain(word) for word in words.categories], wanted)[words.codes]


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


def read_iccat(source: EffortSource) -> Rows:
    table = read_table(source, _ICCAT)
    corner = np.array(table.position(blank=True))
    for name, values in zip(("lat", "lon"), corner, strict=True):
        table.refuse(values < 0, name, "ICCAT positions have no sign, since QuadID gives it")
    size = np.full(corner.shape, np.nan)
    if "square" in table:
        size = np.array([table.parsed("square", partial(_square_size, side=side), blank=True) for side in (1, 2)])
    corner = np.where(np.isnan(size), corner // 5 * 5, np.floor(corner))
    boxes = _in_quadrant(table, "quadrant", table.number("quadrant", blank=True), corner, np.nan_to_num(size, nan=5))
    first, last = _coded(table, "period", np.nan_to_num(table.number("period", blank=True), nan=17), _ICCAT_PERIODS)
    left_out = {"other_gear": _is_not(table, "gear", "ll")} if "gear" in table else {}
    left_out["other_unit"] = _is_not(table, "unit", "nohooks")
    return rows_of(table, first_month=first, last_month=last, left_out=left_out, **boxes)


def _iotc_code(text: str) -> float:
    """The seven digits of a grid code, which a spreadsheet may have grouped. A code in words has no position."""
    match = re.fullmatch(r"(\d)[ ,.']?(\d{3})[ ,.']?(\d{3})(?:[.,]0+)?", text)
    return float("".join(match.groups())) if match else np.nan


def read_iotc(source: EffortSource) -> Rows:
    table = read_table(source, _IOTC)
    code = table.parsed("grid", _iotc_code, blank=True)
    size = _coded(table, "grid", code // 1_000_000, _IOTC_SIZES)
    boxes = _in_quadrant(table, "grid", code // 100_000 % 10, np.array([code // 1000 % 100, code % 1000]), size)
    first, last = table.month("MonthStart", blank=True), table.month("MonthEnd", blank=True)
    table.refuse(last < first, "MonthEnd", "it is before MonthStart")
    months = {"first_month": np.nan_to_num(first, nan=1), "last_month": np.nan_to_num(last, nan=12)}
    return rows_of(table, left_out={"other_unit": _is_not(table, "unit", "hooks")}, **months, **boxes)


def read_wcpfc(source: EffortSource) -> Rows:
    table = read_table(source, _WCPFC)
    south, west = table.position(blank=True)
    hooks = 100 * table.count("hooks", blank=True)
    rows = rows_of(table, hooks, south=south, west=west, height=5, width=5, left_out={"withheld": hooks == 0})
    if "quarter" in table and "month" not in table:
        quarters = {quarter: _ICCAT_PERIODS[12 + quarter] for quarter in range(1, 5)}
        rows.first_month, rows.last_month = _coded(table, "quarter", table.number("quarter"), quarters)
    return rows


def read_iattc(source: EffortSource) -> Rows:
    table = read_table(source, _IATTC)
    lat, lon = table.position(blank=True)
    return rows_of(table, south=lat - 2.5, west=lon - 2.5, height=5, width=5)


def read_ccsbt(source: EffortSource) -> Rows:
    table = read_table(source, _CCSBT)
    north, west = table.position(blank=True)
    return rows_of(table, south=north - 5, west=west, height=5, width=5)


def read_ccamlr(source: EffortSource) -> Rows:
    table = read_table(source, _CCAMLR)
    return rows_of(table, area=table.text("area"), left_out={"other_gear": _is_not(table, "gear", "lls")})
