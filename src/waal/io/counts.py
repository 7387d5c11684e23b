"""The colony's census and other yearly series."""

import pandas as pd

from waal.config.base import TableFile
from waal.errors import StudyError
from waal.io.tables import read_table
from waal.io.tables.headings import Layout

_COUNTS = Layout(
    {
        "year": ["season", "año", "année", "年"],
        "pairs": ["breeding_pairs", "parejas", "couples"],
        "fledglings": ["chicks"],
        "juvenile_survival": [],
        "adult_survival": [],
    },
    required=["year", "pairs|fledglings|juvenile_survival|adult_survival"],
)


def read_counts(file: TableFile) -> pd.DataFrame:
    """The series that the file has, indexed by year, with NaN in the gaps."""
    table = read_table(file, _COUNTS)
    years = table.year_index()
    series = {
        name: table.share(name, blank=True) if name.endswith("survival") else table.count(name, blank=True)
        for name in _COUNTS.columns
        if name != "year" and name in table
    }
    counts = pd.DataFrame(series, years).sort_index().dropna(axis="columns", how="all")
    if counts.empty:
        raise StudyError(f"{table.place}: every count is blank.")
    return counts


def read_census(file: TableFile | None) -> pd.Series | None:
    """Breeding pairs by year, if the study has them."""
    counts = read_counts(file) if file else pd.DataFrame()
    return counts.pairs.dropna() if "pairs" in counts else None
