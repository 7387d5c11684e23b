"""The colony's census and other yearly series."""

import pandas as pd

from waal.config.base import TableFile
from waal.config.inputs import Inputs
from waal.errors import StudyError, warn
from waal.frames import year_spans
from waal.io.readings import note
from waal.io.tables import read_table
from waal.io.tables.headings import Layout

_FAR_APART, _MANY_PAIRS = 3, 20
_COUNTS = Layout(
    {
        "year": ["season", "year", "año", "année", "年"],
        "pairs": ["breeding_pairs", "parejas", "couples"],
        "fledglings": ["chicks"],
        "juvenile_survival": [],
        "adult_survival": [],
    },
    required=["year", "pairs|fledglings|juvenile_survival|adult_survival"],
    may_run_across=True,
    contested=["year", "pairs"],
)


def _without_codes(pairs: pd.Series, zero_is_blank: bool | None, place: str) -> pd.Series:
    counted = pairs.dropna()
    is_sudden = (counted == 0) & ((counted.shift(1) > _MANY_PAIRS) | (counted.shift(-1) > _MANY_PAIRS))
    if zero_is_blank is None and is_sudden.any():
        warn(
            f"{place}: it has 0 pairs in {year_spans(counted.index[is_sudden])}, which was read as a count. Set "
            "`zero_is_blank: true` if nobody counted then, or `false` if no bird bred."
        )
    return pairs.mask((pairs == 0) & bool(zero_is_blank))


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
    if "pairs" in counts:
        counts["pairs"] = _without_codes(counts.pairs, getattr(file, "zero_is_blank", None), table.place)
    if counts.empty:
        raise StudyError(f"{table.place}: every count is blank.")
    note("counts", table.reading(), counts.count().sum(), "counts", counts.dropna(how="all").index)
    return counts


def read_census(file: TableFile | None) -> pd.Series | None:
    """Breeding pairs by year, if the study has them."""
    counts = read_counts(file) if file else pd.DataFrame()
    return counts.pairs.dropna() if "pairs" in counts else None


def check_census(inputs: Inputs) -> None:
    """Warn of a census that is never near the pairs that inputs.yaml gives the colony."""
    census, pairs = read_census(inputs.counts), inputs.colony_pairs
    if inputs.counts and census is not None and not census.min() / _FAR_APART <= pairs <= census.max() * _FAR_APART:
        warn(
            f"{inputs.counts.path}: the census has {census.min():,.0f} to {census.max():,.0f} pairs, but inputs.yaml gives the "
            f"colony {pairs:,.0f}. If the counts are of a plot, set `share_of_colony` under `counts`."
        )
