"""Deaths year by year with beta held, and the years that the effort data do not cover."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.encounter import Encounters
from waal.bycatch.methods import Estimate, deaths_by, sum_by
from waal.config.bycatch import PublishedEstimate
from waal.errors import NO_FISHING, StudyError, warn
from waal.frames import stacked
from waal.spatial.effort import Effort

_EDGE_YEARS = 3
_NOTABLE_SHARE = 0.05
_FAR_APART = 1.5


def _matter(absent: Any, seen: Any) -> Any:
    return absent > _NOTABLE_SHARE * (absent + seen)


def absent_years(
    effort: Effort, series: Mapping[str, str], first: int, last: int
) -> dict[str, tuple[list[int], list[int]]]:
    """For each source, the years before it begins and those after it ends that no other source of its series has.

    `series` names the first source of each one's series. Each absent year is listed under one source of it only.
    """
    spans = effort.by("source", "year")[0].groupby("source", sort=False).year.agg(begins="min", ends="max")
    found = {}
    for source, (begins, ends) in spans.iterrows():
        same = spans[[series.get(name, name) == series.get(source, source) for name in spans.index]]
        resumes = min(same.begins[same.ends > ends], default=last + 1)
        before = range(first, min(begins, last + 1)) if begins == same.begins.min() else ()
        found[source] = list(before), list(range(max(ends + 1, first), min(resumes, last + 1)))
    return found


@dataclass(frozen=True)
class Yearly:
    """An estimate applied to every year of `effort`.

    Sources in `whole` are known to miss no fishing in their absent years. `series` is as for `absent_years`.
    """

    estimate: Estimate
    effort: Effort
    whole: Collection[str] = ()
    series: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def years(self) -> pd.Index:
        return pd.RangeIndex(self.effort.table.year.min(), self.effort.table.year.max() + 1, name="year")

    @cached_property
    def encounters(self) -> Encounters:
        return self.estimate.on(self.effort, ["source", "year"])

    @cached_property
    def _deaths(self) -> pd.DataFrame:
        """By year and source."""
        sums = sum_by(self.encounters.rows, year=self.years, source=list(self.effort.table.source.unique()))
        return sums.bycatch.unstack(sort=False)

    def _if_it_had_fished(self, source: str, like: pd.Index, years: list[int]) -> np.ndarray:
        """The deaths in each of these years from a source's hooks of the years `like`, at that year's catchability."""
        encountered = self.encounters
        is_own = (encountered.rows.source == source) & encountered.rows.year.isin(like)
        rows = encountered.rows[is_own].assign(exposure=encountered.classes[is_own].sum(axis=1)).drop(columns="year")
        rows = rows.merge(pd.Series(years, name="year"), "cross")
        if self.estimate.group_of:
            then = self.estimate.group_of(rows).map(self.estimate.beta.to_series())
            rows["bycatch"] = (then * rows.exposure).fillna(rows.bycatch)
        return rows.groupby("year").bycatch.sum().reindex(years, fill_value=0).to_numpy() / len(like)

    @cached_property
    def _absent(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """By year and source: deaths from its nearest three years' hooks, once it has ended and before it has begun.

        A source that another of its fishery follows in the very next year is not absent.
        """
        reported, _ = self.effort.by("fishery", "source", "year")
        spans = reported.groupby(["source", "fishery"], sort=False).year.agg(begins="min", ends="max").reset_index()
        absent = absent_years(self.effort, self.series, self.years[0], self.years[-1])
        ended, not_begun = self._deaths * np.nan, self._deaths * np.nan
        for span in spans[~spans.source.isin(self.whole)].itertuples():
            own, (before, after) = pd.RangeIndex(span.begins, span.ends + 1), absent[span.source]
            others = spans[spans.fishery == span.fishery]
            if after and span.ends + 1 not in set(others.begins):
                ended.loc[after, span.source] = self._if_it_had_fished(span.source, own[-_EDGE_YEARS:], after)
            if before and span.begins - 1 not in set(others.ends):
                not_begun.loc[before, span.source] = self._if_it_had_fished(span.source, own[:_EDGE_YEARS], before)
        return ended, not_begun

    @cached_property
    def coverage(self) -> pd.DataFrame:
        """For each year, the sources that have ended and that have not begun.

        A year is `cut_short` if the ended ones would be over 5% of its deaths, and `incomplete` if all absent ones would.
        """
        (ended, not_begun), seen = self._absent, self._deaths.sum(axis=1)
        columns = {
            "sources_ended": [", ".join(ended.columns[absent]) for absent in ended.notna().to_numpy()],
            "sources_not_begun": [", ".join(ended.columns[absent]) for absent in not_begun.notna().to_numpy()],
            "cut_short": _matter(ended.sum(axis=1), seen),
            "incomplete": _matter(ended.sum(axis=1) + not_begun.sum(axis=1), seen),
        }
        return pd.DataFrame(columns, self.years)

    @property
    def last_whole_year(self) -> int:
        return int(self.years[~self.coverage.cut_short].max())

    @property
    def last_unbroken_year(self) -> int:
        """The last whole year before any gap between a source and the one that continues it."""
        ended = self._absent[0]
        in_gap = ended.loc[:, ended.iloc[-1].isna()].notna().any(axis=1) & self.coverage.cut_short
        return min([*(self.years[in_gap] - 1), self.last_whole_year])

    @cached_property
    def table(self) -> pd.DataFrame:
        """Deaths by year, fishery and class, at the study's numbers of birds, with each year's coverage."""
        return self._by_class.join(self.coverage, on="year")

    @cached_property
    def _by_class(self) -> pd.DataFrame:
        return deaths_by(self.encounters, year=self.years, fishery=self.estimate.fisheries)

    def mean(self, years: tuple[int, int]) -> pd.DataFrame:
        """Deaths a year by fishery and class over a window, fished or not."""
        own = self._by_class[self._by_class.year.between(*years)]
        sums = sum_by(own, fishery=self.estimate.fisheries, age_class=self._by_class.age_class.unique())
        return (sums[["bycatch", "per_capita"]] / (years[1] - years[0] + 1)).reset_index()

    def map(self, years: tuple[int, int]) -> xr.DataArray:
        """The colony's deaths a year in each cell over a window."""
        rows = self.encounters.rows
        weights = (rows.coefficient * rows.year.between(*years)).to_numpy() / (years[1] - years[0] + 1)
        return self.encounters.maps(self.estimate.fisheries, weights).sum(["fishery", "age_class"])

    def by_period(self, periods: Mapping[str, tuple[int, int]]) -> pd.DataFrame:
        """The `mean` of each named window."""
        means = {(name, *years): self.mean(years) for name, years in periods.items()}
        return stacked(means, "period", "first_year", "last_year")

    def require_covered(self, years: tuple[int, int]) -> None:
        """Refuse a window that would take the end of the data for a fall in fishing, and warn of one before their start."""
        if years[1] > self.years[-1] or years[1] < self.years[0]:
            raise StudyError(f"the effort runs from {self.years[0]} to {self.years[-1]}, so does not cover {years[1]}.")
        ended, not_begun, seen = (table.loc[years[0] : years[1]].sum() for table in (*self._absent, self._deaths))
        if _matter(ended.sum(), seen.sum()):
            source = ended.idxmax()
            raise StudyError(
                f"the effort from {source} ends in {self._absent[0][source].first_valid_index() - 1}, and the years "
                "that it lacks would be read as a fall in fishing. Choose other years, or add a source that `continues` it; "
                "or if that fishing did stop, add `accept: [years]` to it."
            )
        if _matter(not_begun.sum(), seen.sum()) or years[0] < self.years[0]:
            late = f"effort from {not_begun.idxmax()}" if not_begun.any() else "effort"
            warn(
                f"The {late} begins after {years[0]}, so the deaths of {years[0]}-{years[1]} may be too low. {NO_FISHING}"
            )

    def warn_of_unrated_hooks(self) -> None:
        """Under `regional`, a region that was not fished in the study's years has no beta for other years."""
        if self.estimate.method == "regional":
            rows, own = self.encounters.rows, self.estimate.encounters.rows
            rated = own.loc[own.encounters > 0, ["fishery", "region"]].drop_duplicates()
            rows = rows.merge(rated, "left", indicator="rated")
            lost = rows[(rows.rated == "left_only") & (rows.encounters > 0)]
            for (fishery, region), hooks in lost.groupby(["fishery", "region"]).hooks.sum().items():
                warn(
                    f"{region} has no {fishery} beta in the study's years, so its {hooks:,.0f} hooks in other years "
                    "kill no birds here."
                )


def scaled_by_census(table: pd.DataFrame, census: pd.Series | None, years: tuple[int, int]) -> pd.Series:
    """Deaths x that year's pairs over the mean pairs of the `years` that the colony's size is for. Blank without both."""
    if census is None:
        return table.bycatch * np.nan
    return table.bycatch * table.year.map(census) / (census.loc[years[0] : years[1]].mean() or np.nan)


def colony_size_table(
    individuals: float, census: pd.Series | None, counted_in: tuple[int, int], recent: tuple[int, int]
) -> pd.DataFrame:
    """The colony's birds when they were counted, and in recent years if the census has both periods."""
    periods = {"counted_in": counted_in, "scenario_years": recent}
    rows = [
        (name, *years, np.nan if census is None else census.loc[years[0] : years[1]].mean())
        for name, years in periods.items()
    ]
    table = pd.DataFrame(rows, columns=["period", "first_year", "last_year", "pairs"])
    if census is not None and counted_in != recent and not (table.pairs > 0).all():
        lacking = table[~(table.pairs > 0)].iloc[0]
        warn(
            f"The census has no count in {lacking.first_year}-{lacking.last_year}, so deaths are not scaled to the "
            "colony's recent numbers."
        )
    change = table.pairs[1] / table.pairs[0] if (table.pairs > 0).all() else np.nan
    return table.assign(individuals=[individuals, individuals * change])


def _our_deaths(yearly: Yearly, published: PublishedEstimate, years: list[int]) -> float:
    encountered, birds = yearly.encounters, yearly.estimate.birds
    rows = encountered.rows[encountered.rows.year.isin(years) & encountered.rows.fishery.isin(list(published.bycatch))]
    of_species = yearly.estimate.of_all_populations(rows)
    deaths = {"colony": rows.bycatch, "population": rows.bycatch / birds.colony_share, "species": of_species}
    return deaths[published.covers].sum() / len(years)


def _nearest_whole_years(yearly: Yearly, years: tuple[int, int]) -> list[int]:
    whole = yearly.years[~yearly.coverage.cut_short].to_numpy()
    distance = np.maximum(np.maximum(years[0] - whole, whole - years[1]), 0)
    return whole[distance == distance.min()].tolist()


def _verdict(ours: float, low: float, high: float) -> str:
    if ours > high:
        return "ours is higher"
    return "ours is lower" if ours < low else "no clear disagreement"


def published_table(yearly: Yearly, estimates: list[PublishedEstimate], usual_years: tuple[int, int]) -> pd.DataFrame:
    """Each published total beside ours for the same birds and fisheries, in the nearest years that the effort covers.

    They disagree if ours is outside its interval or, where it has none, if one is over half as much again as the other.
    """
    rows = []
    for each in estimates:
        years = each.years or usual_years
        total = sum(each.bycatch.values())
        covered = _nearest_whole_years(yearly, years) if each.years else list(range(years[0], years[1] + 1))
        ours = _our_deaths(yearly, each, covered)
        low, high = each.interval or (total / _FAR_APART, total * _FAR_APART)
        verdict = _verdict(ours, low, high)
        interval = each.interval or (np.nan, np.nan)
        rows.append(
            (
                each.source,
                each.covers,
                ", ".join(each.bycatch),
                *years,
                total,
                *interval,
                covered[0],
                covered[-1],
                ours,
                verdict,
            )
        )
    columns = ["source", "covers", "fisheries", "first_year", "last_year", "published", "lower", "upper"]
    return pd.DataFrame(rows, columns=[*columns, "our_first_year", "our_last_year", "ours", "verdict"])
