"""The data frames in an R file. Its two readers are slow to import, and pyreadr is AGPL, so they are imported here only."""

import re
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from waal.config.decoding import Bytes
from waal.errors import StudyError, warn

# pyreadr is quick, but garbles dates that are stored as whole numbers and 64-bit integers, and drops time zones.
_MISREAD_CLASSES = re.compile(rb"[\x04\n]Date|POSIX[cl]t|integer64|\x03hms|ITime")


def _numbers(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _dates(values: Any, attributes: dict) -> Any:
    return pd.to_datetime(_numbers(values), unit="D").array


def _times(values: Any, attributes: dict) -> Any:
    """As R prints them: on the clock of their own time zone, or of UTC if they name none."""
    zone = str(np.ravel(attributes.get("tzone", ""))[0]) or "UTC"
    return pd.to_datetime(_numbers(values), unit="s", utc=True).tz_convert(zone).tz_localize(None).round("us").array


def _calendar_times(parts: Any, attributes: dict) -> Any:
    """What strptime gives: a list of years since 1900, months from 0, and so on."""
    names = {"year": "year", "month": "mon", "day": "mday", "hour": "hour", "minute": "min", "second": "sec"}
    clock = pd.DataFrame({unit: _numbers(parts[name]) for unit, name in names.items()})
    return pd.to_datetime(clock.assign(year=clock.year + 1900, month=clock.month + 1)).array


def _times_of_day(values: Any, attributes: dict) -> Any:
    return pd.to_datetime(_numbers(values), unit="s").strftime("%H:%M:%S").array


def _long_integers(values: Any, attributes: dict) -> Any:
    """R keeps their bits in a vector of doubles, with the lowest number for NA."""
    numbers = np.ascontiguousarray(np.ma.getdata(values), float).view(np.int64)
    return pd.arrays.IntegerArray(numbers, numbers == np.iinfo(np.int64).min)


def _by_pyreadr(raw: Bytes) -> dict[str, Any]:
    import pyreadr

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(raw)
        return {name or "": found for name, found in pyreadr.read_r(path).items()}


def _parts(saved: Any, convert: Callable[[Any], Any]) -> dict[str, Any]:
    """The members of a workspace, a list or a set of attributes, still unconverted. One with no name has its number."""
    parts = {}
    while saved and saved.info.type.name == "LIST":  # R's linked kind.
        parts[str(convert(saved.tag))], saved = saved.value
    if saved and saved.info.type.name == "VEC":
        names = _attribute(saved, "names", convert) or [""] * len(saved.value)
        parts = {str(name or at + 1): saved.value[at] for at, name in enumerate(names)}
    return parts


def _attribute(saved: Any, name: str, convert: Callable[[Any], Any]) -> list[str]:
    found = _parts(saved.attributes, convert).get(name)
    return list(convert(found)) if found else []


def _by_rdata(raw: Bytes) -> dict[str, Any]:
    """The data frames that lie least deep in lists. Nothing else is converted, so nothing else can stop them being read."""
    import rdata

    own: dict[Any, Any] = {"Date": _dates, "POSIXct": _times, "POSIXlt": _calendar_times, "integer64": _long_integers}
    own |= dict.fromkeys(("hms", "ITime"), _times_of_day)
    parsed = rdata.parser.parse_data(bytes(raw), extension=".rda" if raw[:2] == b"RD" else ".rds")

    def convert(part: Any) -> Any:
        return rdata.conversion.convert(replace(parsed, object=part), {**rdata.conversion.DEFAULT_CLASS_MAP, **own})

    level = {"": parsed.object}
    while level:
        frames = {name: each for name, each in level.items() if "data.frame" in _attribute(each, "class", convert)}
        if frames:
            return {name.lstrip("$"): convert(each) for name, each in frames.items()}
        level = {f"{name}${own}": part for name in level for own, part in _parts(level[name], convert).items()}
    return {}


def r_tables(raw: Bytes, place: str) -> dict[str, pd.DataFrame]:
    """By name. Other objects beside them are passed over. Each reader fails on some files that the other can read."""
    may_be_misread = bool(_MISREAD_CLASSES.search(raw))
    failure = None
    for read in (_by_rdata, _by_pyreadr) if may_be_misread else (_by_pyreadr, _by_rdata):
        try:
            with warnings.catch_warnings(action="ignore"):  # Of objects and classes that it has no reader for.
                tables = {name: found for name, found in read(raw).items() if isinstance(found, pd.DataFrame)}
        except Exception as error:
            failure = error
            continue
        if tables and may_be_misread and read is _by_pyreadr:
            warn(
                f"{place}: any times were read in UTC, and its dates need checking. In R, save the table with saveRDS."
            )
        if tables:
            return tables
    if failure:
        raise StudyError(
            f"{place}: cannot be read as R data ({failure}). In R, save a plain data frame with saveRDS."
        ) from failure
    return {}
