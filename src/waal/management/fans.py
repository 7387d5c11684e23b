"""Pairs through time for each draw, with optional good and bad years and demographic chance."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import groupby

import numpy as np
import pandas as pd

from waal.config.demography import Demography
from waal.config.uncertainty import Uncertainty
from waal.demography.life_cycle import VitalRates, breeding_stages, projection_matrix, survival_and_reproduction
from waal.demography.projection import Start, block_diagonal, stable_females
from waal.frames import stacked
from waal.management.draws import logit_normal
from waal.management.monte_carlo import QUANTILES, Baseline, Sample
from waal.management.scenarios import Scenario
from waal.management.weights import Weights

_FAN = {**QUANTILES, "lower_quartile": 0.25, "upper_quartile": 0.75}
_STACK = 3000
# Deaths by draw and class, each with the number of years that they hold for.
Phases = list[tuple[np.ndarray, int]]


def _by_chance(cycle: Demography, rates: VitalRates, females: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Next year's females: each goes to a stage or dies, and daughters are Poisson."""
    survival, reproduction = survival_and_reproduction(cycle, rates)
    fates = np.swapaxes(survival, -1, -2) / np.maximum(survival.sum(axis=-2), 1)[..., None] * (1 - 1e-12)
    moved = rng.multinomial(np.rint(females).astype(np.int64), np.append(fates, np.zeros_like(fates[..., :1]), axis=-1))
    return moved[..., :-1].sum(axis=-2) + rng.poisson(np.einsum("...ij,...j->...i", reproduction, females))


@dataclass(frozen=True)
class Future:
    """By year and draw: pairs under a scenario, and their ratio to those under its baseline."""

    pairs: np.ndarray
    ratio: np.ndarray
    log_weight: np.ndarray

    @classmethod
    def pooled(cls, parts: Collection["Future"]) -> "Future":
        return cls(*(np.concatenate([getattr(each, own.name) for each in parts], axis=-1) for own in fields(cls)))

    @cached_property
    def weights(self) -> Weights:
        return Weights(self.log_weight)

    def chance_of_halving(self, start: Start) -> np.ndarray:
        """For each year, that pairs have at some time fallen to half of the start."""
        return self.weights.chance(np.minimum.accumulate(self.pairs) <= start.pairs / 2)

    def chance_of_ever_halving(self, start: Start) -> float:
        return float(self.weights.chance(self.pairs.min(axis=0) <= start.pairs / 2))

    def fan(self, start: Start) -> pd.DataFrame:
        quantiles = dict(zip(_FAN, self.weights.quantiles(self.pairs, list(_FAN.values())), strict=True))
        return pd.DataFrame({"year": start.years, **quantiles, "chance_of_halving": self.chance_of_halving(start)})


@dataclass(frozen=True)
class Projector:
    """Projects `count` draws of one model. Every scenario meets the same run of good and bad years.

    `walk` is added to log pairs, by year and draw. `log_resampled` corrects the weights of draws that were picked by weight.
    """

    sample: Sample
    count: int
    start: Start
    settings: Uncertainty
    walk: np.ndarray | float = 0
    log_resampled: np.ndarray | float = 0
    _baselines: dict[int, tuple[Baseline, np.ndarray, np.ndarray]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _good_and_bad_years(self) -> np.ndarray:
        return np.exp(self.walk)

    def _rates(self, baseline: Baseline, phases: Phases) -> Iterator[tuple[VitalRates, int]]:
        """Vital rates, and for how many years they hold."""
        spread, weather = self.settings.year_to_year_logit_sd, np.random.default_rng([self.settings.seed, 1])
        for deaths, years in phases:
            usual = baseline.response.rates(self.sample.mortality(deaths))
            if not spread:
                yield usual, years
                continue
            for shift in weather.normal(0, spread, (years, self.count)):
                yield usual | {key: logit_normal(usual[key], shift) for key in usual if key[1] == "survival"}, 1

    def _expected_pairs(self, baseline: Baseline, phases: Phases, females: np.ndarray) -> np.ndarray:
        """By year and draw. Deaths may be a stack, whose axis then lies between those."""
        cycle = self.sample.model.cycle
        breeding = breeding_stages(cycle).astype(float)
        shape = (*phases[0][0].shape[:-2], *females.shape)
        females = np.moveaxis(np.broadcast_to(females, shape), -1, 0).ravel()
        pairs = [breeding @ females.reshape(len(breeding), -1)]
        for rates, years in self._rates(baseline, phases):
            matrix = block_diagonal(np.broadcast_to(projection_matrix(cycle, rates), (*shape, len(breeding))))
            for _ in range(years):
                females = matrix @ females
                pairs.append(breeding @ females.reshape(len(breeding), -1))
        return np.reshape(pairs, (-1, *shape[:-1]))

    def _pairs_by_chance(self, baseline: Baseline, phases: Phases, females: np.ndarray) -> np.ndarray:
        cycle, luck, path = self.sample.model.cycle, np.random.default_rng([self.settings.seed, 2]), [females]
        for rates, years in self._rates(baseline, phases):
            for _ in range(years):
                path.append(_by_chance(cycle, rates, path[-1], luck))
        return np.array(path) @ breeding_stages(cycle)

    def _throughout(self, deaths: np.ndarray) -> Phases:
        return [(deaths, len(self.start.years) - 1)]

    def _unchanged(self, baseline: Baseline) -> tuple[np.ndarray, np.ndarray]:
        """The females at its stable stages, which every projection starts from, and their pairs if nothing changes."""
        if id(baseline) not in self._baselines:
            cycle, matrix = self.sample.model.cycle, baseline.response.matrix(self.sample.mortality(baseline.deaths))
            females = np.broadcast_to(stable_females(cycle, matrix, self.start.pairs), (self.count, len(cycle.stages)))
            pairs = self._expected_pairs(baseline, self._throughout(baseline.deaths), females)
            self._baselines[id(baseline)] = baseline, females, pairs  # While it is held, no other has its id.
        return self._baselines[id(baseline)][1:]

    def _future(self, baseline: Baseline, phases: Phases, expected: np.ndarray) -> Future:
        """The ratio is of expected pairs, so luck and the walk cancel."""
        females, unchanged = self._unchanged(baseline)
        pairs = self._pairs_by_chance(baseline, phases, females) if self.settings.demographic_noise else expected
        ratio = np.divide(expected, unchanged, out=np.ones_like(expected), where=unchanged > 0)
        log_weight = np.broadcast_to(baseline.log_weight + self.log_resampled, self.count)
        return Future(pairs * self._good_and_bad_years, ratio, log_weight)

    def future(self, scenario: Scenario) -> Future:
        baseline, strengths = self.sample.baseline(scenario), scenario.strengths(self.start.years[:-1])
        phases = [
            (self.sample.deaths(scenario, np.array(phase)), len(list(years)))
            for phase, years in groupby(strengths.tolist())
        ]
        females, unchanged = self._unchanged(baseline)
        expected = self._expected_pairs(baseline, phases, females) if scenario.actions else unchanged
        return self._future(baseline, phases, expected)

    def futures(self, spared: np.ndarray, shares: Sequence[float]) -> Iterator[Future]:
        """For each share of these deaths, by draw and class, being prevented from the first year on."""
        baseline, at_once = self.sample.usual_baseline, max(_STACK // self.count, 1)
        for first in range(0, len(shares), at_once):
            deaths = baseline.deaths - np.array(shares[first : first + at_once])[:, None, None] * spared
            expected = self._expected_pairs(baseline, self._throughout(deaths), self._unchanged(baseline)[0])
            for at, own in enumerate(deaths):
                yield self._future(baseline, self._throughout(own), expected[:, at])


def random_walk(spread: float, years: int, count: int, rng: np.random.Generator) -> np.ndarray | float:
    """By year and draw, from 0 in the first year."""
    return np.vstack([np.zeros(count), rng.normal(0, spread, (years - 1, count)).cumsum(axis=0)]) if spread else 0


def fan_table(
    sample: Sample, scenarios: Mapping[str, Scenario], start: Start, settings: Uncertainty, count: int
) -> pd.DataFrame:
    """Weighted quantiles of pairs each year, and the chance that they have by then fallen to half of the start."""
    projector = Projector(sample, count, start, settings)
    return stacked({name: projector.future(each).fan(start) for name, each in scenarios.items()}, "scenario")


def final_chance_of_halving(fans: pd.DataFrame) -> np.ndarray:
    """For each scenario in turn, by the end of the projection."""
    return fans.drop_duplicates("scenario", keep="last").chance_of_halving.to_numpy()
