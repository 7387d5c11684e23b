"""Pairs through time for each draw, with optional good and bad years and demographic chance."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from waal.config.demography import Demography
from waal.config.uncertainty import Uncertainty
from waal.demography.life_cycle import VitalRates, breeding_stages, projection_matrix, survival_and_reproduction
from waal.demography.projection import Start, stable_females
from waal.frames import stacked
from waal.management.draws import logit_normal
from waal.management.monte_carlo import QUANTILES, Sample
from waal.management.scenarios import Scenario
from waal.management.weights import Weights
from waal.progress import progress

_FAN = {**QUANTILES, "lower_quartile": 0.25, "upper_quartile": 0.75}


def _by_chance(cycle: Demography, rates: VitalRates, females: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Next year's females: each goes to a stage or dies, and daughters are Poisson."""
    survival, reproduction = survival_and_reproduction(cycle, rates)
    fates = np.swapaxes(survival, -1, -2) / np.maximum(survival.sum(axis=-2), 1)[..., None] * (1 - 1e-12)
    moved = rng.multinomial(np.rint(females).astype(np.int64), np.append(fates, np.zeros_like(fates[..., :1]), axis=-1))
    return moved[..., :-1].sum(axis=-2) + rng.poisson(np.einsum("...ij,...j->...i", reproduction, females))


def _paths(
    sample: Sample, scenario: Scenario, females: np.ndarray, years: np.ndarray, settings: Uncertainty
) -> np.ndarray:
    """Pairs by year and draw. Every scenario meets the same run of good and bad years."""
    cycle = sample.model.cycle
    response = sample.baseline(scenario).response
    weather, luck = (np.random.default_rng([settings.seed, stream]) for stream in (1, 2))
    breeding = breeding_stages(cycle)
    pairs, last = [females @ breeding], None
    for strengths in scenario.strengths(years[:-1]).tolist():
        if strengths != last:
            usual = response.rates(sample.mortality(sample.deaths(scenario, np.array(strengths))))
            last = strengths
            rates, matrix = usual, projection_matrix(cycle, usual)
        if settings.year_to_year_logit_sd:
            shift = weather.normal(0, settings.year_to_year_logit_sd, len(females))
            rates = usual | {key: logit_normal(value, shift) for key, value in usual.items() if key[1] == "survival"}
            matrix = projection_matrix(cycle, rates)
        if settings.demographic_noise:
            females = _by_chance(cycle, rates, females, luck)
        else:
            females = np.einsum("...ij,...j->...i", matrix, females)
        pairs.append(females @ breeding)
    return np.array(pairs)


def pooled_fans(
    parts: Sequence[tuple[Sample, Mapping[str, Scenario]]], start: Start, settings: Uncertainty, count: int
) -> pd.DataFrame:
    """As `fan_table`, over `count` draws of each of several models."""
    females = []
    for sample, _ in parts:
        cycle, baseline = sample.model.cycle, sample.baseline(Scenario(sample.model.fishing))
        stable = stable_females(cycle, baseline.response.matrix(sample.mortality(baseline.deaths)), start.pairs)
        females.append(np.broadcast_to(stable, (count, len(cycle.stages))))
    tables = {}
    for name in progress(parts[0][1], "Projections"):
        paths, logs = [], []
        for (sample, scenarios), first_year in zip(parts, females, strict=True):
            paths.append(_paths(sample, scenarios[name], first_year, start.years, settings))
            logs.append(np.broadcast_to(sample.baseline(scenarios[name]).log_weight, count))
        pairs, weights = np.hstack(paths), Weights(np.concatenate(logs))
        quantiles = dict(zip(_FAN, weights.quantiles(pairs, list(_FAN.values())), strict=True))
        halved = weights.chance(np.minimum.accumulate(pairs) <= start.pairs / 2)
        tables[name] = pd.DataFrame({"year": start.years, **quantiles, "chance_of_halving": halved})
    return stacked(tables, "scenario")


def fan_table(
    sample: Sample, scenarios: Mapping[str, Scenario], start: Start, settings: Uncertainty, count: int
) -> pd.DataFrame:
    """Weighted quantiles of pairs each year, and the chance that they have by then fallen to half of the start."""
    return pooled_fans([(sample, scenarios)], start, settings, count)


def final_chance_of_halving(fans: pd.DataFrame) -> np.ndarray:
    """For each scenario in turn, by the end of the projection."""
    return fans.drop_duplicates("scenario", keep="last").chance_of_halving.to_numpy()
