"""The colony's census and other yearly series."""

import pandas as pd

from waal.config.base import TableFile
from waal.config.inputs import Inputs
from waal.errors import StudyError, warn
from waal.io.tables import read_table
from waal.io.tables.headings import Layout

_FAR_APART = 3
_COUNTS = Layout(
    {
        "year": ["season", "año", "année", "年"],
        "pairs": ["breeding_pairs", "parejas", "couples"],
        "fledglings": ["chicks"],
        "juvenile_survival": [],
        "adult_survival": [],
    },
    required=["year", "pairs|fledglings|juvenile_survival|adult_survival"],
    may_run_across=True,
)


def read_counts(file: TableFile) -> pd.DataFrame:
    """The series that the file has, indexed by year, with NaN in the gaps."""
    table = read_table(file, _COUNTS)
    years = table.year_index()
    share = getattr(file, "share_of_colony", 1)
    series = {
        name: table.share(name, blank=True) if name.endswith("survival") else table.count(name, blank=True) / share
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


def check_census(inputs: Inputs) -> None:
    """Warn of a census that is never near the pairs that inputs.yaml gives the colony."""
    census, colony = read_census(inputs.counts), inputs.colony
    pairs = colony.share * inputs.populations[colony.population].pairs
    if inputs.counts and census is not None and not census.min() / _FAR_APART <= pairs <= census.max() * _FAR_APART:
        warn(
            f"{inputs.counts.path}: the census has {census.min():,.0f} to {census.max():,.0f} pairs, but inputs.yaml gives the "
            f"colony {pairs:,.0f}. If the counts are of a plot, set `share_of_colony` under `counts`."
        )
