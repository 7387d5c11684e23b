"""Tracks of birds, in plain, Movebank or Seabird Tracking Database columns."""

import numpy as np
import pandas as pd
import pyproj

from waal.config.base import Point, TableFile, TableOptions
from waal.config.maps import TrackMap
from waal.errors import StudyError, warn
from waal.io.land import is_land
from waal.io.polygons import coordinate_system
from waal.io.readings import note
from waal.io.tables import Table, read_table, spelling
from waal.io.tables.headings import HEMISPHERES, LATITUDE, LONGITUDE, Layout, plain
from waal.spatial.grid import distance_km

_LOOSE_CLASSES = ("quality", "class")
_DATE_PARTS, _CLOCK_PARTS = ("year", "month", "day"), {"hour": 3600, "minute": 60, "second": 1}
_TRACKS = Layout(
    {
        "bird": [
            "bird_id",
            "individual-local-identifier",
            "individual",
            "ring",
            "id",
            "track_id",
            "tag-local-identifier",
        ],
        "lat": [*LATITUDE, "location-lat", "y_lat", "y", "northing"],
        "lon": [*LONGITUDE, "location-long", "x_lon", "x", "easting"],
        **HEMISPHERES,
        "data_set": ["dataset_id", "study_id", "study_name"],
        **dict.fromkeys((*_DATE_PARTS, *_CLOCK_PARTS), ()),
        "datetime": ["timestamp", "datetime_utc", "datetime_gmt", "date_gmt", "date_utc", "date"],
        "time": ["time_gmt", "time_utc"],
        "visible": [],
        "equinox": [],
        "location_class": [
            "lc",
            "argos_lc",
            "argos_quality",
            "loc_class",
            "lq",
            "argos_class",
            "loc_quality",
            "location_quality",
            *_LOOSE_CLASSES,
        ],
    },
    required=["lat", "lon"],
    unhinted=["location_class", "data_set", *_DATE_PARTS, *_CLOCK_PARTS],
    telling=["species", "status", "west", "south"],
)
_MANY_FIXES = 50
_NOTABLY_OUT_OF_SEASON = 0.1


def _days(table: Table) -> np.ndarray | None:
    if "datetime" in table or not all(part in table for part in _DATE_PARTS):
        return table.moment("datetime", blank=True) if "datetime" in table else None
    parts = {"year": table.year(blank=True), "month": table.month(blank=True), "day": table.number("day", blank=True)}
    return pd.to_datetime(pd.DataFrame(parts), errors="coerce").to_numpy("datetime64[us]")


def _times(table: Table) -> np.ndarray | None:
    """From one column, or from a date and a time of day, either of which may be in parts."""
    if (times := _days(table)) is None:
        return table.moment("time", blank=True) if "time" in table else None
    if np.any((times - times.astype("datetime64[D]"))[~np.isnat(times)]):
        return times
    if "time" in table or ("hour" in table and ":" in "".join(table.as_written("hour")[:100])):
        return times + table.parsed("time" if "time" in table else "hour", spelling.clock, True, "timedelta64[us]")
    seconds = [
        size * np.nan_to_num(table.number(name, blank=True)) for name, size in _CLOCK_PARTS.items() if name in table
    ]
    return times + np.sum(seconds, axis=0).astype("timedelta64[s]")


def _birds(table: Table, tracks: TrackMap) -> pd.Series:
    """Data sets may each number their birds from 1, but a ring names the same bird in all of them."""
    birds = pd.Series(table.text("bird").astype(str))
    if "data_set" not in table or table.codes(["bird", "data_set"]).max() == table.codes(["bird"]).max():
        return birds
    heading, is_settled = table.heading_of("data_set"), "data_set" in tracks.columns
    are_apart = is_settled or birds[birds.str.contains(r"\w")].str.fullmatch(r"\d{1,3}(\.0+)?").all()
    if not is_settled:
        warn(
            f"{table.place}: some birds' names recur under another '{heading}', and were read as "
            f"{'other' if are_apart else 'the same'} birds. Set `columns: {{data_set: {heading}}}` if they are others, "
            f"or `{{data_set: null}}` if they are the same."
        )
    return birds.where(birds == "", table.text("data_set").astype(str) + "/" + birds) if are_apart else birds


def _positions(table: Table, crs: str | None) -> tuple[np.ndarray, np.ndarray]:
    if not crs or (system := coordinate_system(crs, table.place)).is_geographic:
        return table.position(blank=True)
    x = table.number("lon", blank=True)
    y = table.number("lat", blank=True)
    if np.nanmax(np.abs([x, y])) <= 360:
        raise StudyError(f"{table.place}: its positions look like degrees, but `crs` is {crs}. Remove `crs`.")
    lon, lat = pyproj.Transformer.from_crs(system, 4326, always_xy=True).transform(x, y)
    table.refuse(np.isinf(lat) & ~np.isnan(x + y), "lat", f"that is off the globe in {crs}")
    failed = (x == 0) & (y == 0)
    lat, lon = np.select([failed, np.isnan(x + y)], [0, np.nan], [lat, lon])
    return lat, lon


def _invalid_fixes(table: Table, birds: pd.Series, tracks: TrackMap) -> pd.Series:
    """Argos marks an invalid fix Z, which some programs number -9 or -3. Those also stand for a fix that has no class."""
    classes = pd.Series(table.as_written("location_class")).map(spelling.label_key)
    is_marked = classes.isin(["z", "-9", "-3"])
    if "location_class" in tracks.columns or not is_marked.any():
        return is_marked
    heading = table.headings[_TRACKS.with_options(tracks, table.place).positions(table.headings)["location_class"]]
    is_graded = classes.isin(["0", "1", "2", "3"])
    if classes.isin(["a", "b", "z"]).any():
        is_invalid = (classes == "z") & (plain(heading) not in _LOOSE_CLASSES or is_graded.any())
    else:
        is_numbered = plain(heading) not in _LOOSE_CLASSES or classes.isin(["-1", "-2"]).any()
        is_invalid = is_marked & is_numbered & is_graded.groupby(birds).transform("any")
    if doubtful := (is_marked & ~is_invalid).sum():
        warn(
            f"{table.place}: {doubtful:,} fixes with Z, -9 or -3 under '{heading}' were kept. If that is Argos's invalid "
            f"class, set `columns: {{location_class: {heading}}}`; if not, set `columns: {{location_class: null}}`."
        )
    return is_invalid


def read_tracks(tracks: TrackMap) -> tuple[pd.DataFrame, dict[str, int]]:
    """The usable fixes (bird, lat, lon, and time if the file has it), and a count of the file's rows by outcome."""
    options = tracks.model_dump(include=set(TableOptions.model_fields))
    table = read_table(TableFile(path=tracks.tracks, **options), _TRACKS)
    if "bird" not in table:
        if others := _TRACKS.with_options(tracks, table.place).unread(table.headings):
            warn(
                f"{table.place}: no column names the bird, so each file is taken as one. If one of {', '.join(others[:12])} "
                "does, name it under `columns`; if none does, set `name_column: bird`."
            )
        table = read_table(TableFile(path=tracks.tracks, **options | {"name_column": "bird"}), _TRACKS)
    lat, lon = _positions(table, tracks.crs)
    fixes = pd.DataFrame({"bird": _birds(table, tracks), "lat": lat, "lon": lon})
    reasons = {"no_position": fixes.lat.isna() | fixes.lon.isna(), "no_bird": fixes.bird == ""}
    reasons["failed_fix_at_0_0"] = (fixes.lat == 0) & (fixes.lon == 0)
    if "equinox" in table:  # A geolocator cannot tell latitude then.
        reasons["equinox"] = pd.Series(table.text("equinox")).str.lower().isin(["yes", "y", "true", "t", "1"])
    if "location_class" in table:
        reasons["argos_location_class_Z"] = _invalid_fixes(table, fixes.bird, tracks)
    if "visible" in table:
        reasons["marked_as_outlier"] = pd.Series(table.says_no("visible"))
    if (times := _times(table)) is not None:
        fixes["time"] = times
        reasons["no_time"] = fixes.time.isna() & fixes.time.notna().groupby(fixes.bird).transform("any")
    if tracks.only_months:
        if times is None or np.isnat(times).all():
            raise StudyError(
                f"{table.place}: `only_months` needs dates. Name their column with `columns: {{datetime: ...}}`."
            )
        reasons["no_time"] = fixes.time.isna()
        reasons["other_month"] = ~fixes.time.dt.month.isin(tracks.only_months)
        if reasons["other_month"].all():
            months = ", ".join(f"{month:g}" for month in sorted(fixes.time.dt.month.dropna().unique()))
            raise StudyError(f"{table.place}: no fix is in `only_months`. Its fixes are in the months {months}.")
    outcome = pd.Series(np.select(list(reasons.values()), list(reasons), "kept"))
    for reason, count in outcome[~outcome.isin(["kept", "other_month"])].value_counts().items():
        warn(f"{table.place}: {count:,} of its fixes were left out: {reason.replace('_', ' ')}.")
    if not (outcome == "kept").any():
        raise StudyError(f"{table.place}: no fix has both a bird and a position.")
    if len(fixes) > _MANY_FIXES and fixes.bird.is_unique:
        warn(
            f"{table.place}: every fix has a different bird. If that column numbers the rows, name the birds' under `columns`."
        )
    kept = fixes[outcome == "kept"]
    dates = (kept.time.dt.year, kept.time.dt.month) if "time" in kept else ()
    note("bird map", table.reading(), len(kept), f"fixes of {kept.bird.nunique()} birds", *dates)
    return kept, outcome.value_counts().to_dict() | table.margins


def check_season(tracks: TrackMap) -> None:
    """Warn if a season's map is made from fixes of other months. That may be meant, where they are all there is."""
    fixes, _ = read_tracks(tracks)
    if "time" in fixes and not tracks.only_months and tracks.months:
        outside = ~fixes.time.dropna().dt.month.isin(tracks.months)
        if outside.mean() > _NOTABLY_OUT_OF_SEASON:
            warn(
                f"{tracks.tracks}: {outside.mean():.0%} of its fixes are dated outside the season of months {tracks.months}, "
                "and all are used for it. Set `only_months` to choose."
            )


def check_fixes(fixes: pd.DataFrame, tracks: TrackMap, colony: Point | None) -> None:
    """Warn of tracks that are mostly on land, or that reach the birds' colony only with latitude and longitude swapped."""
    lat, lon = fixes.lat.to_numpy(), fixes.lon.to_numpy()
    if (on_land := np.mean(is_land(lat, lon))) > 0.5:
        warn(
            f"{tracks.tracks}: {on_land:.0%} of its fixes are on land. Are signs missing, or latitude and longitude swapped?"
        )
    elif colony and np.abs(lon).max() <= 90:
        as_given, swapped = (distance_km(*each, colony.lat, colony.lon).min() for each in ((lat, lon), (lon, lat)))
        if swapped < 50 and as_given > 5 * max(swapped, 10):
            warn(
                f"{tracks.tracks}: no fix is within {as_given:,.0f} km of the colony, but one would be with latitude and "
                "longitude swapped. Check its columns, and the colony's location."
            )
