"""Builds the hindcast's fitting problems from a study's effort, maps and counts."""

from typing import get_args

import numpy as np
import pandas as pd

from waal.bycatch.encounter import encounters
from waal.bycatch.years import absent_years
from waal.config.fleets import fleets_meant, unflagged_words
from waal.config.hindcast import Hypothesis
from waal.demography.roles import class_groups
from waal.errors import NO_FISHING, StudyError, suggestion, warn
from waal.frames import year_spans
from waal.io.counts import read_counts
from waal.io.land import sea
from waal.published.tuck.exposure import KEYS, YearlyEffort
from waal.published.tuck.fitting import Problem
from waal.published.tuck.model import GROUPS
from waal.spatial.effort import Effort
from waal.spatial.ranges import even_range
from waal.spatial.regrid import regrid
from waal.spatial.shapes import cover
from waal.steps.method import calibration_groups
from waal.steps.step import GriddedStudy

FEWEST_COUNTS = 8


def counts_in_span(results: GriddedStudy) -> pd.DataFrame:
    """The series to fit, with a row for every year of the hindcast. Warns of what lies outside it."""
    settings, table = results.study.hindcast, results.effort.table
    assert results.study.inputs.counts
    counts = read_counts(results.study.inputs.counts).filter(settings.series)
    first, last = settings.years or (int(table.year.min()), int(min(table.year.max(), counts.index.max())))
    for source, (_, absent) in absent_years(results.effort, results.study.inputs.series, first, last).items():
        if absent:
            warn(
                f"Effort from {source} ends before {absent[0]}, so the hindcast has no hooks from it in {year_spans(absent)}. "
                f"{NO_FISHING}"
            )
    used = counts.reindex(pd.RangeIndex(first, last + 1, name="year"))
    if "juvenile_survival" in used:
        used.loc[last - 3 :, "juvenile_survival"] = np.nan  # Those cohorts have not reached age 5.
    if unused := counts.count().sum() - used.count().sum():
        warn(f"{unused} counts lie outside the hindcast's years, {first} to {last}, and are not fitted.")
    return used.dropna(axis="columns", how="all")


def _mitigated(results: GriddedStudy, table: pd.DataFrame) -> pd.Series:
    mitigation = results.study.hindcast.mitigation
    if not mitigation:
        return pd.Series(False, table.index)
    rows = table.year >= mitigation.year
    place = results.study.place("hindcast", "mitigation")
    for column in ("fishery", "fleet"):
        known = table[column].unique()
        names = getattr(mitigation, column) or known
        if column == "fleet" and mitigation.fleet:
            names = fleets_meant(names, known)
            if doubt := unflagged_words(table[rows], names):
                warn(f"{place}: the mitigation may miss hooks of {', '.join(mitigation.fleet)}, since {doubt}")
        for name in names:
            if name not in known:
                raise StudyError(f"{place}: the {column} '{name}' matches no hooks. {suggestion(name, known)}")
        rows &= table[column].isin(names)
    if not rows.any():
        raise StudyError(f"{place}: it matches no hooks from {mitigation.year} to the end of the hindcast.")
    return rows


def _exposure(results: GriddedStudy, yearly: YearlyEffort, hypothesis: Hypothesis) -> np.ndarray:
    box, birds = results.study.hindcast.box, results.birds
    if hypothesis == "mapped":
        groups, by_group = class_groups(results.study.demography), []
        encountered = encounters(yearly.effort, birds, KEYS, allocation="catchability")
        shares = (birds.class_shares * birds.colony_weight).to_series()
        for group in GROUPS:
            names = groups[group] or groups["adults"] or list(shares.index)
            by_group.append(
                yearly.arranged(encountered.rows, encountered.classes[names].sum(axis=1) / shares[names].sum())
            )
        return np.stack(by_group, axis=2)
    if hypothesis == "uniform":
        even = even_range(box, sea())
        exposure = yearly.on_map(regrid(even, results.grid) / (even.amounts.sum() or 1))
    else:
        exposure = yearly.following_effort(cover(results.grid, box))
    return np.stack([exposure] * len(GROUPS), axis=2)


def hindcast_problems(results: GriddedStudy, counts: pd.DataFrame) -> dict[tuple[str, str], Problem]:
    """A problem for each hypothesis with all the fisheries, and again without each in `leave_out`. The main one is first."""
    settings = results.study.hindcast
    effort = results.effort
    years = counts.index.to_numpy()
    if reason := results.study.why_not_inherited("hindcast"):
        warn(f"Do not quote the hindcast: {reason}")
    if "block_years" in settings.model_fields_set:
        warn(f"{results.study.place('hindcast', 'block_years')} is not used: the errors' correlation is estimated.")
    if settings.test_after and not (
        counts.loc[: settings.test_after].count().sum() >= FEWEST_COUNTS
        and counts.loc[settings.test_after + 1 :].count().any()
    ):
        raise StudyError(
            f"{results.study.place('hindcast', 'test_after')}: it needs {FEWEST_COUNTS} counts up to it, and one after."
        )
    if settings.catchability == "by_group":
        effort = calibration_groups(results).by_lender(effort)
    table = effort.table[effort.table.year.between(years[0], years[-1])]
    table = table.assign(mitigated=_mitigated(results, table))
    problems = {}
    for left_out in (None, *settings.leave_out):
        kept = table[table.fishery != left_out]
        units = [name for name in results.study.inputs.fisheries if name != left_out]
        if settings.catchability == "by_group":
            units = list(kept.group.unique())
            kept = kept.assign(fishery=kept.group)
        yearly = YearlyEffort(Effort(kept, effort.footprints, effort.grid), units, years)
        for hypothesis in dict.fromkeys((settings.hypothesis, *get_args(Hypothesis))):
            label = f"without {left_out}" if left_out else "all fisheries"
            problems[str(hypothesis), label] = Problem(settings, units, _exposure(results, yearly, hypothesis), counts)
    return problems
