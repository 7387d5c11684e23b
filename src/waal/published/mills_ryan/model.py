"""The individual-based model of Mills & Ryan (2005), their Table 2: ageing, mortality, pairing, breeding."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from waal.config import ceilings
from waal.config.pair_bonds import Life

UNPAIRED = -1
TALLIES = (
    *("birds_before", "birds", "deaths", "chicks", "females", "males"),
    *("unpaired", "pairs_broken", "newly_paired", "years_waited"),
    *("females_at_risk", "males_at_risk", "immatures_at_risk", "female_rate", "male_rate", "immature_rate"),
)


def _count(marked: np.ndarray) -> int:
    return int(np.count_nonzero(marked))


class RunEnded(Exception):
    """The run cannot go on. The message says why."""


@dataclass(frozen=True)
class Longlining:
    """The share of adult females, adult males and immatures that is killed each year.

    A bias keeps the number killed but moves it: `adult_share` of all the birds killed are adults, and
    `female_share` of those are female. The rates that this takes are worked out afresh from the birds alive.
    """

    female: float = 0
    male: float = 0
    immature: float = 0
    adult_share: float | None = None
    female_share: float | None = None
    stop_after_years: float = np.inf

    def rates(self, females: int, males: int, immatures: int) -> list[float]:
        killed = [self.female * females, self.male * males, self.immature * immatures]
        if self.adult_share is not None:
            per_adult = self.adult_share * sum(killed) / (females + males) if females + males else 0
            killed = [per_adult * females, per_adult * males, (1 - self.adult_share) * sum(killed)]
        if self.female_share is not None:
            adults = killed[0] + killed[1]
            killed[:2] = self.female_share * adults, (1 - self.female_share) * adults
        alive = {"adult females": females, "adult males": males, "immatures": immatures}
        for (name, count), deaths in zip(alive.items(), killed, strict=True):
            if deaths > count * (1 + 1e-12):
                raise RunEnded(f"the bias cannot be met: too few {name} are left")
        return [deaths / (count or 1) for deaths, count in zip(killed, alive.values(), strict=True)]


@cache
def _steady_state(life: Life) -> tuple[float, np.ndarray, float]:
    """Roughly: the growth rate, the share of birds at each age, and the share of adults that are paired."""
    ages = np.arange(life.maximum_age)
    chances = np.pad(life.pairing_lag, (0, life.maximum_age), "edge")
    alive = np.cumprod([1, *np.where(ages[1:] < life.breeding_age, life.juvenile_survival, life.adult_survival)])
    waiting = np.cumprod((1 - chances) * life.adult_survival).sum()
    growth = 1.0
    for _ in range(200):
        paired = 1 / (1 + waiting * max(1 - life.adult_survival**2 / growth, 0))
        fecundity = 0.5 * paired * life.breeding_success / (1 + life.breeding_success)
        by_age = alive * growth**-ages
        growth *= (fecundity * by_age[life.breeding_age :].sum()) ** (1 / life.maximum_age)
    return growth, by_age / by_age.sum(), paired


@dataclass
class Individuals:
    """An entry for each bird, oldest first, so that the adults come before the rest. `partner` is an index."""

    age: np.ndarray
    is_female: np.ndarray
    partner: np.ndarray
    years_unpaired: np.ndarray
    bred_successfully: np.ndarray

    @classmethod
    def stable(cls, life: Life, count: int, rng: np.random.Generator, years_ahead: int = 0) -> "Individuals":
        """Near the stable structure, and of a size that unfished will be about `count` after `years_ahead`."""
        growth, by_age, paired = _steady_state(life)
        numbers = rng.multinomial(min(round(count / growth**years_ahead), 100 * count), by_age)
        age = np.repeat(np.arange(len(by_age), dtype=np.int8), numbers)[::-1].copy()
        birds = cls(
            age,
            rng.random(len(age)) < 0.5,
            np.full(len(age), UNPAIRED),
            np.zeros(len(age), np.int8),
            np.zeros(len(age), bool),
        )
        ready = np.flatnonzero((age >= life.breeding_age) & (rng.random(len(age)) < paired))
        mothers, _ = birds.pair(ready, rng)
        birds.bred_successfully[mothers] = rng.random(len(mothers)) < life.breeding_success / (
            1 + life.breeding_success
        )
        return birds

    def pair(self, ready: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Pair off as many of these birds as can be, at random."""
        rng.shuffle(ready)
        is_female = self.is_female[ready]
        females, males = ready[is_female], ready[~is_female]
        females, males = females[: len(males)], males[: len(females)]
        self.partner[females], self.partner[males] = males, females
        return females, males

    def keep(self, alive: np.ndarray, adults: int) -> None:
        """Remove the dead. Their partners become unpaired."""
        survivors = alive.nonzero()[0]
        adult_survivors = survivors[: survivors.searchsorted(adults)]
        new_index = np.empty(adults + 1, int)  # The last entry is where UNPAIRED itself points.
        new_index.fill(UNPAIRED)
        new_index[adult_survivors] = np.arange(len(adult_survivors))
        for name, values in vars(self).items():
            setattr(self, name, values.take(survivors))
        self.partner[: len(adult_survivors)] = new_index.take(self.partner[: len(adult_survivors)])

    def hatch(self, is_female: np.ndarray) -> None:
        before = len(self.age)
        for name, values in vars(self).items():
            setattr(self, name, np.concatenate([values, np.zeros(len(is_female), values.dtype)]))
        self.is_female[before:] = is_female
        self.partner[before:] = UNPAIRED


def live_one_year(
    birds: Individuals, life: Life, longlining: Longlining, rng: np.random.Generator
) -> tuple[float, ...]:
    """Move the birds on by a year, and return its TALLIES."""
    if len(birds.age) > ceilings.LIVING_BIRDS:
        raise RunEnded(f"the population grew past the limit of {ceilings.LIVING_BIRDS:,} birds")
    birds.age += 1
    before = len(birds.age)
    adults = _count(birds.age >= life.breeding_age)
    is_female = birds.is_female[:adults]
    females = _count(is_female)
    at_risk = females, adults - females, before - adults
    female_rate, male_rate, immature_rate = rates = longlining.rates(*at_risk)

    luck = rng.random(before, np.float32)
    alive = luck < life.juvenile_survival * (1 - immature_rate)
    alive[:adults] = (is_female & (luck[:adults] < life.adult_survival * (1 - female_rate))) | (
        ~is_female & (luck[:adults] < life.adult_survival * (1 - male_rate))
    )
    alive &= birds.age < life.maximum_age
    paired_before = _count(birds.partner[:adults] != UNPAIRED)
    birds.keep(alive, adults)
    survivors, adults = len(birds.age), _count(alive[:adults])
    if not survivors:
        raise RunEnded("the population died out")

    single = (birds.partner[:adults] == UNPAIRED).nonzero()[0]
    waited = birds.years_unpaired[single]
    birds.years_unpaired[single] = waited + 1
    ready = single[rng.random(len(single)) < np.array(life.pairing_lag).take(waited, mode="clip")]
    newly_paired = np.concatenate(birds.pair(ready, rng))
    years_waited = birds.years_unpaired[newly_paired].sum()
    birds.years_unpaired[newly_paired] = 0

    is_female, bred = birds.is_female[:adults], birds.bred_successfully[:adults]
    laying = (is_female & ~bred & (birds.partner[:adults] != UNPAIRED)).nonzero()[0]
    bred[:] = False
    bred[laying] = rng.random(len(laying), np.float32) < life.breeding_success
    females, chicks = _count(is_female), _count(bred)
    birds.hatch(rng.random(chicks, np.float32) < 0.5)

    unpaired = len(single) - len(newly_paired)
    broken = (paired_before - (adults - len(single))) // 2
    counts = before, survivors + chicks, before - survivors, chicks, females, adults - females, unpaired, broken
    return *counts, len(newly_paired), years_waited, *at_risk, *rates
