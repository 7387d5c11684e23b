"""The covariates that a study gives the capture-recapture analysis."""

import numpy as np
import pandas as pd

from waal.bycatch.years import absent_years
from waal.errors import StudyError, suggestion, warn
from waal.frames import stacked, year_spans
from waal.io.covariates import read_covariates
from waal.io.histories import read_histories
from waal.published.veran.selection import Fitter
from waal.steps.step import GriddedStudy

_FEWEST_INTERVALS = 4
_NEGLIGIBLE_SHARE = 0.01


def _hooks_by_stratum(results: GriddedStudy, years: pd.Index) -> pd.DataFrame:
    """Million hooks a year south of north_limit, by fishery and region. A stratum with under 1% of its fishery's is left out."""
    effort = results.effort.south_of(results.study.bycatch.north_limit)
    regions = results.regions
    if years[0] < effort.table.year.min() or years[-1] > effort.table.year.max():
        warn(
            f"The effort data do not cover {years[0]} to {years[-1]}, so survival is not set against them. Give "
            "`covariates` in inputs.yaml."
        )
        return pd.DataFrame(index=years)
    for source, (_, absent) in absent_years(effort, results.study.inputs.series, years[0], years[-1]).items():
        if absent and absent != list(years):
            warn(
                f"Effort from {source} ends in {absent[0] - 1}, within the capture histories; {year_spans(absent)} count "
                "as no hooks from it."
            )
    totals = {
        name: effort.totals("fishery", "year", weights=(regions.index == at).to_numpy())
        for at, name in enumerate(regions.names)
    }
    hooks = (
        stacked(totals, "region")
        .pivot(index="year", columns=["fishery", "region"], values="hooks")
        .reindex(years)
        .fillna(0)
        / 1e6
    )
    hooks = hooks.loc[:, hooks.sum() > _NEGLIGIBLE_SHARE * hooks.sum().groupby("fishery").transform("sum")]
    return hooks.set_axis(["_".join(key) for key in hooks], axis=1).sort_index(axis=1)


def yearly_covariates(results: GriddedStudy, intervals: int) -> pd.DataFrame:
    """A row for each interval: the user's table, else the study's hooks, else no columns."""
    inputs = results.study.inputs
    assert inputs.capture_histories
    first_year = inputs.capture_histories.first_year or read_histories(inputs.capture_histories).first_year
    if inputs.covariates:
        return read_covariates(inputs.covariates, first_year, intervals)
    years = pd.Index(np.arange(intervals) + (first_year or 1), name="year" if first_year else "interval")
    return _hooks_by_stratum(results, years) if first_year else pd.DataFrame(index=years)


def in_effort_years(results: GriddedStudy, fitter: Fitter, covariates: pd.DataFrame) -> tuple[Fitter, pd.DataFrame]:
    """The histories and covariates of the regression: those of `effort_years`, if that is set."""
    if not fitter.settings.effort_years:
        return fitter, covariates
    first, last = fitter.settings.effort_years
    place = results.study.place("survival", "effort_years")
    years = covariates.index
    if first not in years or last not in years or last - first + 1 < _FEWEST_INTERVALS:
        raise StudyError(
            f"{place}: it needs at least {_FEWEST_INTERVALS} intervals, from those that start in {years[0]} to {years[-1]}."
        )
    histories = fitter.histories.cut_to(first - years[0], last - years[0] + 1)
    if histories.table.empty or not histories.releases:
        raise StudyError(f"{place}: no bird was released in those years.")
    return Fitter(histories, fitter.settings), covariates.loc[first:last]


def effort_covariates(results: GriddedStudy, covariates: pd.DataFrame) -> pd.DataFrame:
    """Those that measure effort and vary. Empty if survival cannot be set against them."""
    names = results.study.survival.effort_covariates or list(covariates)
    for name in names:
        if name not in covariates:
            raise StudyError(
                f"{results.study.place('survival', 'effort_covariates')}: no covariate '{name}'. {suggestion(name, covariates)}"
            )
    if names and len(covariates) < _FEWEST_INTERVALS:
        warn(f"Survival cannot be tested against effort on fewer than {_FEWEST_INTERVALS} intervals.")
        return covariates[[]]
    if constant := [name for name in names if covariates[name].nunique() == 1]:
        warn(f"These covariates do not vary, and are left out of the components: {', '.join(constant)}.")
    return covariates[names].drop(columns=constant)
