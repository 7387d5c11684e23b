"""Observer data, set by set or as totals by stratum."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from waal.config.base import Box
from waal.config.bycatch import doubt_about_rate
from waal.config.review import LATITUDE_BAND, Observer
from waal.errors import StudyError, suggestion, warn
from waal.io.effort.rows import Rows
from waal.io.long_tables import KINDS, refuse_repeated_hooks, warn_of_many_repeats
from waal.io.readings import note
from waal.io.tables import Table, read_table
from waal.io.tables.headings import (
    POSITION,
    Layout,
    columns_setting,
    names_a_set,
    names_a_species,
    names_the_fishing,
    plain,
)
from waal.io.tables.spelling import label_key, number

_SETS = Layout(
    {
        "birds": ["birds_caught"],
        "hooks": ["hooks_observed", "observed_hooks", "hooks_obs", "obs_hooks", "hooks"],
        "share_observed": ["percent_observed", "pct_observed", "prop_observed", "proportion_observed"],
        "trip": ["trip_id"],
        "year": [],
        **POSITION,
    },
    required=["birds", "hooks"],
    keep_others=True,
    unhinted=["share_observed"],
    contested=["hooks", "birds"],
    telling=["watched", "west", "south"],
)
_EFFORT = Layout({"hooks": []}, required=["hooks"], keep_others=True, telling=())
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
    """The column that is read under this name, or from this heading."""
    read_as = _SETS.in_long_form().positions([name])
    return next((column for column in table.names if plain(column) == plain(name) or column in read_as), None)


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
    if any(_EFFORT.in_long_form().positions([name]).keys() & set(KINDS) for name in table.names):
        warn(
            f"{table.place}: it has a column of species or catch units. If rows repeat their hooks for each, remove those."
        )
    shared = {column: name for name in strata if (column := _column(table, name))}
    effort = pd.DataFrame({shared.get(name, name): _labels(table, name) for name in table.names if name != "hooks"})
    effort["hooks"] = table.hooks()
    note(f"{source.name}, its effort", table.reading(shared), effort.hooks.sum(), "hooks")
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


def _has_a_row_for_each_label(table: Table, keys: list[str]) -> bool:
    """Whether some other column of words has each of its labels once for every set, as a column of species would."""
    sets = table.codes(keys).max() + 1
    others = [name for name in table.names if name not in (*keys, *KINDS) and table.has_words(name)]
    return any(
        sets * (table.codes([name]).max() + 1) == len(table) == table.codes([*keys, name]).max() + 1 for name in others
    )


def _hooks_observed(table: Table, source: Observer) -> np.ndarray:
    """Hooks that were set count by the share of them that was watched."""
    hooks, heading = table.hooks(), table.heading_of("share_observed")
    is_settled = "share_observed" in source.columns
    if "share_observed" not in table or ("obs" in table.heading_of("hooks").lower() and not is_settled):
        return hooks
    shares = table.parsed("share_observed", lambda text: number(text.rstrip("% ").replace(",", "."), "."))
    shares /= 100 if shares.max() > 1 or "%" in "".join(table.as_written("share_observed")) else 1
    table.refuse((shares < 0) | (shares > 1), "share_observed", "a share is from 0 to 100%")
    if not is_settled:
        warn(
            f"{table.place}: its hooks were multiplied by '{heading}'. Set `{columns_setting({'share_observed': heading})}` to "
            "settle it, or `columns: {share_observed: null}` if they are already those that were watched."
        )
    return hooks * shares


def _refuse_long_form(table: Table, source: Observer, strata: list[str]) -> None:
    """A set that has a row for each species would have its hooks counted for each, and its rate would be too low."""
    # A column of numbers under such a heading counts one species' birds, and names none.
    kinds = [name for name in table.names if names_a_species(name) and table.has_words(name)]
    kinds = list(dict.fromkeys((*KINDS, *kinds)))
    named = [name for name in table.names if names_the_fishing(name) or re.fullmatch(r"line[\W_]*(id|no)?", name, re.I)]
    known = [name for name in (*_SETS.columns, *(_column(table, name) for name in strata)) if name and name in table]
    keys = [name for name in dict.fromkeys((*known, *named)) if name not in ("birds", *kinds)]
    way_out = (
        "Give each set one row, with its birds added up; or, if every set has a row for your species, keep those with "
        "`where`. If they are different sets, add `accept: repeats`."
    )
    refuse_repeated_hooks(table, keys, way_out, kinds)
    if any(map(names_a_set, named)) or _has_a_row_for_each_label(table, keys):
        warn_of_many_repeats(table, keys, way_out)
    if "species" in table and len(table.text("species").categories) == 1 and "not_selected" in table.margins:
        warn(
            f"{table.place}: `where` keeps one species. Unless that has a row for every set, caught or not, its rate is too high."
        )


def read_positions(source: Observer, undated: int) -> Rows:
    """Its hooks as points of effort, in the year `undated` if it gives none."""
    table = read_table(source, replace(_SETS.in_long_form(), long_by=(), required=["hooks", "lat", "lon"]))
    lat, lon = table.position(blank=True)
    years = table.year(blank=True) if "year" in table else np.full(len(table), undated)
    return Rows(_hooks_observed(table, source), years, south=lat, west=lon, reading=table.reading())


def read_observer(source: Observer) -> ObserverData:
    needs_place = bool(source.study) or any(LATITUDE_BAND in names for names in source.strata)
    layout = _SETS if needs_place else replace(_SETS, unhinted=["share_observed", "year", "lat", "lon"])
    table = read_table(source, replace(layout.in_long_form(), long_by=()))
    strata = list(dict.fromkeys(name for names in source.strata for name in names))
    rows = pd.DataFrame({name: _stratum(table, name, source) for name in strata})
    rows["birds"] = table.count("birds")
    rows["hooks"] = _hooks_observed(table, source)
    if "repeats" not in source.accept:
        _refuse_long_form(table, source, strata)
    table.refuse((rows.birds > rows.hooks).to_numpy(), "birds", "that is more than the hooks observed")
    if not rows.hooks.any():
        raise StudyError(f"{table.place}: no hooks were observed.")
    if not source.hooks_unit and (
        doubt := doubt_about_rate(1000 * rows.birds.sum() / rows.hooks.sum(), is_counted=True)
    ):
        warn(f"{table.place}: the BPUE {doubt}")
    if source.resample == "trips" and "trip" not in table:
        raise StudyError(f"{table.place}: resampling trips needs a `trip` column.")
    if source.rows == "sets":
        by_trip = "trip" in table and source.resample != "sets"
        rows["unit"] = table.text("trip", blank=False).codes if by_trip else np.arange(len(table))
    how = table.reading(filter(None, (_column(table, name) for name in strata)))
    found = pd.to_numeric(table.as_written("year"), errors="coerce") if "year" in table else ()
    note(source.name, how, rows.birds.sum(), f"birds on {rows.hooks.sum():,.0f} hooks", found)
    years, box = (np.nan, np.nan), None
    if study := source.study:
        observed = study.years or (table.year() if "year" in table else [np.nan])
        years = (min(observed), max(observed))
        box = study.box or _box_around(table)
    return ObserverData(rows, *_effort(source, rows, strata), years, box)
