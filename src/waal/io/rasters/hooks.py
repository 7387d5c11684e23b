"""A raster of hooks. A dated layer is a year and month of them, as a table's row is."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from waal.config.base import RasterOptions
from waal.errors import StudyError, located, warn
from waal.io.rasters.amounts import checked_layers, combined, to_amounts
from waal.io.rasters.dates import Period
from waal.io.rasters.layers import Layers
from waal.io.readings import Reading
from waal.io.units import hooks_unit
from waal.spatial.regrid import Raster

MEAN_YEAR = Period(None, 1, 12)
_PER_TIME = re.compile(
    r"(?:/|per)[\s_]*(year|annum|yr|month|quarter|week|day)|\b(year|yr|a|month|week|day|d|s)\s*\^?-1", re.I
)
_MONTHS_IN = {"year": 12, "annum": 12, "yr": 12, "a": 12, "quarter": 3, "month": 1}


def _dated(layers: Layers, periods: list[Period], per: str, band: int | str | None) -> dict[Period, np.ndarray]:
    """The layers of each period added up, or averaged if their unit is a rate over some months."""
    is_yearly = all(period.last_month - period.first_month == 11 for period in periods)
    if band == "mean" and not per and not is_yearly:
        raise StudyError("its layers are parts of a year, so their mean is no year's hooks. Set `band: sum`.")
    found, is_filled = {}, ~np.isnan(layers.values).all(axis=(1, 2))
    for period in dict.fromkeys(periods):
        own = layers.values[np.array([each == period for each in periods]) & is_filled]
        if per and per not in _MONTHS_IN and len(periods) == len(set(periods)):
            raise StudyError(f"its units are '{layers.units}', but each layer's own hooks are needed. Convert it.")
        months = period.last_month - period.first_month + 1
        found[period] = np.nansum(own, axis=0) * (
            months / _MONTHS_IN[per] / (len(own) or 1) if per in _MONTHS_IN else 1
        )
    return found


def _undated(layers: Layers, per: str, band: int | str | None, path: Path) -> np.ndarray:
    """One year's hooks."""
    count, values = len(layers.values), combined(layers.values, band)
    if _MONTHS_IN.get(per or "year") != 12 and band != "sum":
        raise StudyError(
            f"its units are '{layers.units}', but hooks a year are needed. Convert it, or set `band: sum`."
        )
    years = max(count / 12, 1) if per == "month" else 1
    if count > 1:
        taken = (
            "averaged, as if each were a year" if band == "mean" else f"added up, as the hooks of {years:.3g} year(s)"
        )
        warn(
            f"{path}: its {count} layers have no dates, so they were {taken}. If not, name each, as in 2001 or 2001-03."
        )
    return values / years


def read_hooks(path: Path, options: RasterOptions) -> tuple[dict[Period, Raster], Reading]:
    """Hooks by period. A layer that is alone, or that `band` chooses, is a mean year whatever its date."""
    with located(path):
        layers, how = checked_layers(path, options, may_be_dated=True)
        periods, match = layers.periods, _PER_TIME.search(layers.units)
        per = (match[1] or match[2]).lower() if match else ""
        if periods and len(periods) > 1:
            values = _dated(layers, periods, per, options.band)
        else:
            values = {MEAN_YEAR: _undated(layers, per, options.band, path)}
            if periods and options.band and periods[0].last_month - periods[0].first_month < 11:
                warn(
                    f"{path}: band {options.band} is part of a year, but was read as a whole one. Set `band: sum` to read all."
                )
        rasters = {period: to_amounts(each, layers, options, path) for period, each in values.items()}
    whole = np.sum([each.amounts for each in rasters.values()], axis=0)
    unit = hooks_unit(whole, layers.units, getattr(options, "hooks_unit", None), path, are_whole=False)
    return {period: replace(each, amounts=each.amounts * unit) for period, each in rasters.items()}, how
