"""The user's table of yearly covariates for survival."""

import numpy as np
import pandas as pd

from waal.config.base import TableFile
from waal.config.survival import TERMS
from waal.errors import StudyError, warn
from waal.io.readings import note
from waal.io.tables import read_table
from waal.io.tables.headings import Layout

_COVARIATES = Layout({"year": ["interval_start_year", "season"]}, required=["year"], keep_others=True, telling=())


def read_covariates(file: TableFile, first_year: int | None, intervals: int) -> pd.DataFrame:
    """A row for each interval, by the year that it starts in. Without `first_year`, the table must fit the histories exactly."""
    table = read_table(file, _COVARIATES)
    years = table.year_index()
    names = [name for name in table.names if name != "year"]
    if words := [name for name in names if not any(map(str.isdigit, "".join(table.text(name).categories)))]:
        warn(f"{table.place}: these columns hold no numbers, and are not used: {', '.join(words)}.")
        names = [name for name in names if name not in words]
    if not names or set(names) & set(TERMS):
        raise StudyError(
            f"{table.place}: it needs a column for each covariate, with names other than {', '.join(TERMS)}."
        )
    if not first_year and len(years) not in (intervals, intervals + 1):
        raise StudyError(
            f"{table.place}: it has {len(years)} years for {intervals} intervals. Set first_year for the capture histories."
        )
    wanted = np.arange(intervals) + (first_year or years.min())
    if lacking := sorted(set(wanted.tolist()) - set(years)):
        raise StudyError(f"{table.place}: no row for {', '.join(map(str, lacking))}, which the capture histories span.")
    used = table.only(years.isin(wanted))
    note("covariates", table.reading(names), len(wanted), "years used", years)
    return pd.DataFrame(
        {"_".join(name.split()): used.number(name) for name in names}, years[years.isin(wanted)]
    ).sort_index()
