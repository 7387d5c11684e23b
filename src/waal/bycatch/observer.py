"""Catch rates from observer data, after Baker & Wise (2005), and their expansion to a whole fishery."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from waal.bycatch.intervals import bootstrap_interval, exact_interval
from waal.errors import StudyError

RATE_COLUMNS = ["bpue_per_1000_hooks", "lower", "upper"]


@dataclass(frozen=True)
class Observations:
    """`rows` has birds, hooks and any strata. With a `unit` column, rows of one unit are resampled together."""

    rows: pd.DataFrame
    resamples: int = 10_000
    seed: int = 1

    def rates(self, by: Sequence[str] = ()) -> pd.DataFrame:
        """Birds per 1000 hooks, with a 95% interval, in each stratum that had hooks observed."""
        rng, found = np.random.default_rng(self.seed), []
        watched = self.rows[self.rows.hooks > 0]
        for key, rows in watched.groupby(list(by)) if by else [((), watched)]:
            birds, hooks = rows.birds.sum(), rows.hooks.sum()
            if "unit" in rows:
                units = rows.groupby("unit")[["birds", "hooks"]].sum()
                interval = (*bootstrap_interval(units.birds, units.hooks, self.resamples, rng), len(units))
            else:
                interval = (*exact_interval(birds, hooks), "exact Poisson", 0)
            found.append((*key, len(rows), birds, hooks, 1000 * birds / hooks, *interval))
        return pd.DataFrame(
            found, columns=[*by, "rows", "birds", "hooks", *RATE_COLUMNS, "interval", "units_resampled"]
        )

    def expand(self, effort: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
        """Each row of `effort`, with the deaths that its `hooks` imply at its stratum's rate."""
        rates = self.rates(by)[[*by, *RATE_COLUMNS]]
        table = effort.merge(rates, "left", on=list(by)) if by else effort.merge(rates, "cross")
        unseen = table[table.bpue_per_1000_hooks.isna() & (table.hooks > 0)]
        if len(unseen):
            raise StudyError(
                f"no hooks were observed in the stratum {stratum_names(unseen, by).iloc[0]}, so it has no rate."
            )
        deaths = table[RATE_COLUMNS].fillna(0).mul(table.hooks / 1000, axis=0)
        return table.assign(deaths=deaths.bpue_per_1000_hooks, lower=deaths.lower, upper=deaths.upper)


def stratum_names(table: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    return table[list(by)].astype(str).agg(", ".join, axis=1) if by else pd.Series("all", table.index)


def total_deaths(expanded: pd.DataFrame, by: Sequence[str]) -> dict[str, float]:
    """Deaths in all strata. The strata's distances to their bounds add in squares, as if they were independent."""
    strata = expanded.groupby(stratum_names(expanded, by))[["deaths", "lower", "upper"]].sum()
    total = strata.deaths.sum()
    below, above = (np.linalg.norm(strata[bound] - strata.deaths) for bound in ("lower", "upper"))
    return {"hooks": expanded.hooks.sum(), "deaths": total, "lower": total - below, "upper": total + above}


def rates_by_strata(observations: Observations, strata: Sequence[Sequence[str]]) -> pd.DataFrame:
    """The overall rate, then the rates under each way of stratifying, in one table."""
    tables = []
    for by in [[], *strata]:
        rates = observations.rates(by)
        labels = pd.DataFrame({"by": " x ".join(by) or "all", "stratum": stratum_names(rates, by)})
        tables.append(labels.join(rates.drop(columns=by)))
    return pd.concat(tables, ignore_index=True)
