"""Observer data, set by set or as totals by stratum."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from waal.config.base import Box
from waal.config.review import LATITUDE_BAND, Observer
from waal.errors import StudyError, suggestion, warn
from waal.io.tables import Table, read_table
from waal.io.tables.headings import Layout, plain
from waal.io.tables.spelling import label_key

_SETS = Layout(
    {
        "birds": ["birds_caught"],
        "hooks": ["hooks_observed"],
        "trip": ["trip_id"],
        "year": [],
        "lat": ["latitude"],
        "lon": ["longitude", "long"],
    },
    required=["birds", "hooks"],
    keep_others=True,
)
_EFFORT = Layout({"hooks": []}, required=["hooks"], keep_others=True)
NOT_RECORDED = "not recorded"


@dataclass(frozen=True)
class ObserverData:
    """The observed rows; any effort to expand to, with the strata that it is given by; and the study's extent."""

    rows: pd.DataFrame
    effort: pd.DataFrame | None
    effort_strata: list[str]
    years: tuple[float, float]
    box: Box | None


def _band_name(south: float, width: float) -> str:
    edges = sorted((south, south + width), key=abs)
    return "-".join(f"{abs(edge):g}" for edge in edges) + "NS"[south < 0]


def _column(table: Table, name: str) -> str | None:
    return next((column for column in table.names if plain(column) == plain(name)), None)


def _labels(table: Table, column: str) -> pd.Series:
    labels = pd.Series(table.text(column, loosely=True).astype(str))
    return labels.groupby(labels.map(label_key)).transform("first").replace("", NOT_RECORDED)


def _stratum(table: Table, name: str, source: Observer) -> pd.Series:
    own_names = {plain(heading): column for column, heading in source.columns.items() if heading}
    if column := _column(table, name) or own_names.get(plain(name)):
        return _labels(table, column)
    if name == LATITUDE_BAND and "lat" in table:
        edges = table.latitude(blank=True) // source.band_degrees * source.band_degrees
        return pd.Series(edges).map(
            lambda south: NOT_RECORDED if np.isnan(south) else _band_name(south, source.band_degrees)
        )
    raise StudyError(f"{table.place}: no column for the stratum '{name}'. {suggestion(name, table.names)}")


def _box_around(table: Table) -> Box:
    """The smallest box of whole degrees that holds every set, across 180 degrees if that is smaller."""
    if "lat" not in table or "lon" not in table:
        raise StudyError(f"{table.place}: it has no lat and lon, so give its `study` a `box`.")
    lat, lon = map(np.floor, table.position())
    lon = np.unique((lon + 180) % 360 - 180)
    widest_gap = np.argmax(np.diff(lon, append=lon[0] + 360))
    return Box(south=lat.min(), north=lat.max() + 1, west=lon[(widest_gap + 1) % len(lon)], east=lon[widest_gap] + 1)


def _effort(source: Observer, rows: pd.DataFrame, strata: list[str]) -> tuple[pd.DataFrame | None, list[str]]:
    if not source.effort:
        return pd.DataFrame({"hooks": [source.total_hooks]}) if source.total_hooks else None, []
    table = read_table(source.effort, _EFFORT)
    shared = {column: name for name in strata if (column := _column(table, name))}
    effort = pd.DataFrame({shared.get(name, name): _labels(table, name) for name in table.names if name != "hooks"})
    effort["hooks"] = table.count("hooks")
    for name in shared.values():
        effort[name] = (
            effort[name].map(label_key).map({label_key(label): label for label in rows[name]}).fillna(effort[name])
        )
    unused = [name for name in table.names if name != "hooks" and name not in shared]
    if unused and (lacking := [name for name in strata if name not in shared.values()]):
        warn(
            f"{table.place}: it has no column for the stratum {', '.join(lacking)}, "
            f"and its own {', '.join(unused)} is no stratum. "
            "Its hooks are not expanded by either. If they are the same thing, give them the same heading."
        )
    return effort, list(shared.values())


def read_observer(source: Observer) -> ObserverData:
    needs_place = bool(source.study) or any(LATITUDE_BAND in names for names in source.strata)
    table = read_table(source, _SETS if needs_place else replace(_SETS, unhinted=["year", "lat", "lon"]))
    strata = list(dict.fromkeys(name for names in source.strata for name in names))
    rows = pd.DataFrame({name: _stratum(table, name, source) for name in strata})
    rows["birds"] = table.count("birds")
    rows["hooks"] = table.count("hooks")
    table.refuse((rows.birds > rows.hooks).to_numpy(), "birds", "that is more than the hooks observed")
    if not rows.hooks.any():
        raise StudyError(f"{table.place}: no hooks were observed.")
    if source.resample == "trips" and "trip" not in table:
        raise StudyError(f"{table.place}: resampling trips needs a `trip` column.")
    if source.rows == "sets":
        by_trip = "trip" in table and source.resample != "sets"
        rows["unit"] = table.text("trip", blank=False).codes if by_trip else np.arange(len(table))
    years, box = (np.nan, np.nan), None
    if study := source.study:
        observed = study.years or (table.year() if "year" in table else [np.nan])
        years = (min(observed), max(observed))
        box = study.box or _box_around(table)
    return ObserverData(rows, *_effort(source, rows, strata), years, box)
