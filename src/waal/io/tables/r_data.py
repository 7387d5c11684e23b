"""The data frames in an R file. Its two readers are slow to import, and pyreadr is AGPL, so they are imported here only."""

import re
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from waal.decoding import Bytes
from waal.errors import StudyError

# pyreadr is quick, but garbles dates that are stored as whole numbers and 64-bit integers, and drops time zones.
_MISREAD_CLASSES = re.compile(rb"[\x04\n]Date|POSIXct|integer64")


def _numbers(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _dates(values: Any, attributes: dict) -> Any:
    return pd.to_datetime(_numbers(values), unit="D").array


def _times(values: Any, attributes: dict) -> Any:
    """As R prints them: on the clock of their own time zone, or of UTC if they name none."""
    zone = str(np.ravel(attributes.get("tzone", ""))[0]) or "UTC"
    return pd.to_datetime(_numbers(values), unit="s", utc=True).tz_convert(zone).tz_localize(None).round("us").array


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


def _by_rdata(raw: Bytes) -> dict[str, Any]:
    import rdata

    classes: dict[Any, Any] = {"Date": _dates, "POSIXct": _times, "integer64": _long_integers}
    with warnings.catch_warnings(action="ignore"):  # Of classes that it has no special reader for, such as data.table.
        parsed = rdata.parser.parse_data(bytes(raw), extension=".rda" if raw[:2] == b"RD" else ".rds")
        found = rdata.conversion.convert(parsed, {**rdata.conversion.DEFAULT_CLASS_MAP, **classes})
    return {str(name): each for name, each in found.items()} if isinstance(found, dict) else {"": found}


def r_tables(raw: Bytes, place: str) -> dict[str, pd.DataFrame]:
    """By name. Other objects beside them are passed over."""
    found = None
    if not _MISREAD_CLASSES.search(raw):
        with suppress(Exception):  # It fails on many objects that the other reader can pass over.
            found = _by_pyreadr(raw)
    try:
        found = found or _by_rdata(raw)
    except Exception as error:
        raise StudyError(
            f"{place}: cannot be read as R data ({error}). In R, save a plain data frame with saveRDS."
        ) from error
    return {name: table for name, table in found.items() if isinstance(table, pd.DataFrame)}
