"""The table `headline`: the numbers that the report's summary draws on. Deaths are at the colony's recent size."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.demography.census import FEWEST_COUNTS
from waal.io.counts import read_census
from waal.io.provenance import shares_on
from waal.management.benefit import RULE, leading_rows
from waal.report.page.findings import Chance, Findings, baseline_deaths
from waal.report.sentences import share_of_deaths

DRAWN, STATED = "the weighted draws", "the stated inputs"
RECENT_COUNT_YEARS = 8
_LIMIT_MOVED = 5
_DEATHS = ["bycatch_median", "bycatch_lower", "bycatch_upper"]


class Number(NamedTuple):
    """`lower` and `upper` are a 95% interval; for a chance of stability, the lowest and highest model; or else a range."""

    quantity: str
    of: str
    value: float
    lower: float = np.nan
    upper: float = np.nan
    rests_on: str = DRAWN


def rule_at(compliance: float) -> str:
    return f"{RULE} at {100 * compliance:g}%"


def _case(scenario: str, compliance: float) -> str:
    return scenario if np.isnan(compliance) else rule_at(compliance)


def _deaths(found: Findings) -> Iterator[Number]:
    tables, scale = found.tables, found.to_recent_numbers
    stated, birds = baseline_deaths(tables), scale * found.individuals
    deaths = scale * found.drawn.loc[BASELINE, _DEATHS].to_numpy(float) if "uncertainty" in tables else None
    if "answer" in tables:  # It scales each model to its own recent numbers.
        deaths, birds = tables["answer"][_DEATHS].to_numpy(float)[0], tables["answer_classes"].birds.sum()
    yield Number("birds", "colony", birds, rests_on=STATED)
    if deaths is not None:
        yield Number("deaths", BASELINE, *deaths)
        yield Number("share killed", BASELINE, *deaths / birds)
    total = stated.bycatch[stated.scenario == BASELINE].sum()
    yield Number("deaths at the stated inputs", BASELINE, scale * total, rests_on=STATED)
    if "share_of_deaths" in (fisheries := tables.get("uncertainty_fisheries", pd.DataFrame())):
        yield from (Number("share of deaths", row.fishery, row.share_of_deaths) for row in fisheries.itertuples())
    maps = tables["bird_maps"].set_index("map")
    on_modelled = share_of_deaths(stated, maps.modelled.to_dict())
    yield Number("share on modelled maps", "birds", shares_on(maps, "modelled")["class"], rests_on=STATED)
    yield Number("share on modelled maps", "deaths", on_modelled, rests_on=STATED)


def _stability(case: str, chance: Chance) -> Number:
    return Number("chance of stability", case, chance.pooled, chance.by_model.min(), chance.by_model.max())


def _futures(found: Findings) -> Iterator[Number]:
    yield from (_stability(name, found.stability(name)) for name in (BASELINE, NO_BYCATCH))
    for _, row in () if found.rule is None else found.rule.iterrows():
        yield Number("hooks", rule_at(row.compliance), row.hooks)
        yield Number("share prevented", rule_at(row.compliance), row.share_prevented)
        yield _stability(rule_at(row.compliance), found.stability_under(row))
    if (benefit := found.tables.get("benefit")) is None:
        return
    for row in leading_rows(benefit).itertuples():
        case = _case(row.scenario, row.compliance)
        yield Number("ratio of pairs", case, row.ratio_median, row.ratio_lower, row.ratio_upper)
        yield Number("more pairs", case, row.ratio_median - 1, row.ratio_lower - 1, row.ratio_upper - 1)
        yield Number("chance of halving", case, row.chance_of_halving)
    by_year = found.tables["benefit_by_year"]
    compared = by_year[by_year.year == found.start.year + benefit.years_on.iloc[0]]
    for row in compared[compared.scenario.isin([BASELINE, NO_BYCATCH]) | compared.compliance.notna()].itertuples():
        yield Number("pairs", _case(row.scenario, row.compliance), row.pairs_median, row.pairs_lower, row.pairs_upper)
    for row in found.tables["benefit_drivers"].itertuples():
        yield Number("share of variance", row.input, row.share_of_variance)


def _recent_counts(study: Study) -> Iterator[Number]:
    """A trend depends on its window, so there are three: the last few years, those since the vital rates', and all."""
    if (census := read_census(study.inputs.counts)) is None:
        return
    counts = census[census > 0]
    starts = (census.index.max() - RECENT_COUNT_YEARS + 1, study.vital_rate_years[1], census.index.min())
    windows = [counts.loc[start:] for start in sorted(starts, reverse=True)]
    for first, own in {own.index[0]: own for own in windows if len(own) >= FEWEST_COUNTS}.items():
        change = np.expm1(np.polyfit(own.index, np.log(own), 1)[0])
        yield Number("yearly change in counts since", str(first), change, rests_on="the census")


def _other_limits(found: Findings, study: Study) -> Iterator[Number]:
    """Step 03c tries other northern limits, on its own method and years."""
    if study.bycatch.method == "local_share" and study.scenario_years == study.inputs.years:
        table = found.tables["sensitivity_03c"]
        moved = table[(table.north_limit - study.bycatch.north_limit).abs() == _LIMIT_MOVED]
        for limit, deaths in moved.groupby("north_limit").bycatch.sum().items():
            yield Number("deaths with the limit at", f"{limit:g}", found.to_recent_numbers * deaths, rests_on=STATED)


def headline_table(tables: Mapping[str, pd.DataFrame], study: Study | None = None) -> pd.DataFrame:
    found = Findings(tables, study)
    numbers = [*_deaths(found), *(_futures(found) if "uncertainty" in tables else ())]
    if study:
        numbers += [*_recent_counts(study), *_other_limits(found, study)]
    for row in tables.get("published_estimates", pd.DataFrame()).itertuples():
        if row.published:
            numbers.append(Number("ours over published", row.source, row.ours / row.published, rests_on=STATED))
    return pd.DataFrame(numbers)
