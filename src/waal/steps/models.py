"""One model of a study, built as far as its strata. From there on, scenarios and draws are arithmetic."""

from dataclasses import replace

import numpy as np
import pandas as pd

from waal.bycatch.calibration import lenders_studies
from waal.bycatch.rates import Rates
from waal.bycatch.review import global_sources
from waal.config.study import Study
from waal.demography.census import FEWEST_COUNTS, walk_and_noise
from waal.errors import warn
from waal.io.counts import read_census
from waal.management.fishing import Fishing
from waal.management.monte_carlo import ColonyModel
from waal.steps.method import calibration_groups, method_rates, studies_with_encounters
from waal.steps.observers import studies_of
from waal.steps.step import GriddedStudy

Counts = tuple[pd.Series | None, pd.Series | None]


def _counts_to_weigh_by(census: pd.Series | None, first: int, last: float) -> pd.Series | None:
    if census is None:
        return None
    own = census[(census > 0) & (census.index >= first) & (census.index <= last)]
    if len(own) < FEWEST_COUNTS:
        years = f"in {first}-{last}" if np.isfinite(last) else f"from {first} on"
        warn(f"The census has under {FEWEST_COUNTS} counts {years}, so the draws are not checked against those.")
        return None
    return own


def weighing_counts(study: Study) -> Counts:
    """The counts that draws are weighed by, if there are enough: those of the vital rates' years, and the later ones."""
    census, settings, (first, last) = read_census(study.inputs.counts), study.uncertainty, study.vital_rate_years
    return (
        _counts_to_weigh_by(census, first, last) if settings.weigh_by_census else None,
        _counts_to_weigh_by(census, last, np.inf) if settings.weigh_by_later_counts else None,
    )


def census_walk(study: Study) -> float:
    """The yearly standard deviation of the walk that projected log pairs take; 0 without `census_noise` or a census."""
    census = read_census(study.inputs.counts) if study.uncertainty.census_noise else None
    if census is None:
        return 0
    if (census > 0).sum() < FEWEST_COUNTS:
        warn(f"The census has under {FEWEST_COUNTS} counts, so `census_noise` adds no good and bad years.")
        return 0
    return walk_and_noise(census[census > 0])[0]


def _rates_to_draw(rates: Rates, study: Study) -> Rates:
    """A fishery's global rate gets the lowest and highest of the rates that it came from."""
    if rates.by == "group":
        return rates
    table, spans = rates.table.copy(), global_sources(studies_of(study)) | study.uncertainty.bpue_range
    for end, column in enumerate(("lowest_source", "highest_source")):
        ends = {name: span[end] * study.bycatch.cryptic_multiplier.get(name, 1) for name, span in spans.items()}
        table[column] = table.fishery.map(ends).astype(float)
    return Rates(rates.by, table)


def _observed_encounters(data: GriddedStudy, rates: Rates) -> np.ndarray:
    groups = calibration_groups(data)
    behind = lenders_studies(studies_with_encounters(data), groups)
    encountered = {
        name: own.quality_weight.to_numpy() @ own.filter(regex="^met ").to_numpy() for name, own in behind.items()
    }
    return np.array([encountered[groups.lender(name)[0]] for name in rates.table.group])


def colony_model(study: Study, fishing: Fishing, rates: Rates, observed: np.ndarray | None) -> ColonyModel:
    populations = study.inputs.populations
    pairs = np.array([population.pairs for population in populations.values()], float)
    own = list(populations).index(study.inputs.colony.population)
    return ColonyModel(fishing, study.demography, study.bycatch.method, rates, pairs, own, observed)


def build_model(data: GriddedStudy, fishing: Fishing) -> ColonyModel:
    rates = method_rates(data)
    return colony_model(data.study, fishing, rates, _observed_encounters(data, rates) if rates.by == "group" else None)


def to_draw(model: ColonyModel, study: Study, counts: Counts) -> ColonyModel:
    """With the ranges that its rates are drawn over, and the counts that weigh the draws."""
    return replace(model, units=_rates_to_draw(model.rates, study), census=counts[0], later_counts=counts[1])
