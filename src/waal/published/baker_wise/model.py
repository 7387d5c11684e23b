"""The age-structured model of Baker & Wise (2005), in females.

Recruits arrive at the age of first breeding, and fishing takes them with the other adults in that year, unless
`spare_recruits` asks for the equation as printed.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

_NEGLIGIBLE, _VAST = 1e-100, 1e100


@dataclass(frozen=True)
class LifeHistory:
    """Rates without fishing: numbers, or arrays with a value for each run.

    `juvenile_exposure` is the yearly fishing mortality of juveniles over that of adults. In the paper it is 0.
    """

    adult_survival: Any
    juvenile_survival: Any
    fecundity: Any
    age_at_first_breeding: int
    maximum_age: int
    juvenile_exposure: float = 0
    spare_recruits: bool = False

    def recruits_spared(self, fishing: Any) -> Any:
        as_juveniles = np.maximum(1 - self.juvenile_exposure * fishing, 0) ** (self.age_at_first_breeding - 1)
        return as_juveniles if self.spare_recruits else (1 - fishing) * as_juveniles

    def at_low_density(self) -> "LifeHistory":
        """With density dependence, juveniles in an empty colony survive as adults do."""
        return replace(self, juvenile_survival=self.adult_survival ** (self.age_at_first_breeding - 1))


def _lifetime_daughters(life: LifeHistory, fishing: Any, growth: Any = 1.0) -> Any:
    """The left side of the Euler-Lotka equation."""
    ages = np.arange(life.maximum_age - life.age_at_first_breeding + 1)
    years_alive = (np.asarray(life.adult_survival * (1 - fishing) / growth)[..., None] ** ages).sum(axis=-1)
    recruits = life.fecundity * life.juvenile_survival * life.recruits_spared(fishing)
    return recruits * growth**-life.age_at_first_breeding * years_alive


def growth_without_density(life: LifeHistory, fishing: Any = 0.0) -> np.ndarray:
    def excess(
        growth: np.ndarray, survival: np.ndarray, young: np.ndarray, fecundity: np.ndarray, fishing: np.ndarray
    ) -> np.ndarray:
        own = replace(life, adult_survival=survival, juvenile_survival=young, fecundity=fecundity)
        return _lifetime_daughters(own, fishing, growth) - 1

    return find_root(excess, (0.02, 3.0), args=(life.adult_survival, life.juvenile_survival, life.fecundity, fishing)).x


def break_even_mortality(life: LifeHistory) -> float:
    """The fishing mortality at which the population just holds; NaN if it declines even without any."""
    if _lifetime_daughters(life, 0) < 1:
        return np.nan
    if _lifetime_daughters(life, 1) >= 1:
        return 1.0
    return brentq(lambda fishing: _lifetime_daughters(life, fishing) - 1, 0, 1)


def adult_paths(life: LifeHistory, fishing: Any, gamma: Any, years: int) -> Iterator[np.ndarray]:
    """Adults relative to the start, year by year, from the stable structure without fishing.

    Survival to first breeding is s_j^k / s^((a - 1)(k - 1)), with k = (N / N_0)^gamma when the recruits arrive.
    """
    rates = np.broadcast_arrays(
        life.adult_survival, life.juvenile_survival, life.fecundity, fishing, gamma, growth_without_density(life)
    )
    survival, young, fecundity, fishing, gamma, growth = (np.ravel(rate) for rate in rates)
    wait = life.age_at_first_breeding - 1
    span = life.maximum_age - life.age_at_first_breeding + 1
    # Both are rings, oldest first: each year's newcomers take the place of those that leave.
    cohorts = (survival / growth) ** np.arange(span)[::-1, None]
    cohorts /= cohorts.sum(axis=0)
    fledged = fecundity * growth ** -(np.arange(wait)[::-1, None] + 1.0)
    adults = np.ones(len(survival))
    best = survival**wait
    spared = life.recruits_spared(fishing)
    kept = survival * (1 - fishing)
    for year in range(years):
        recruits = fledged[year % wait] * best * np.minimum((young / best) ** adults**gamma, 1 / best) * spared
        fledged[year % wait] = fecundity * adults
        cohorts *= kept
        cohorts[year % span] = recruits
        adults = np.clip(cohorts.sum(axis=0), _NEGLIGIBLE, _VAST)
        yield adults


def decline_times(life: LifeHistory, fishing: Any, gamma: Any, years: int, fall: float = 0.8) -> pd.DataFrame:
    """For each run, the first year at half of the start and the first after a `fall`: infinite if never."""
    levels = np.array([[0.5], [1 - fall]])
    times = np.full((2, 1), np.inf)
    with np.errstate(over="ignore"):
        for year, adults in enumerate(adult_paths(life, fishing, gamma, years), 1):
            times = np.minimum(times, np.where(adults <= levels, year, np.inf))
    return pd.DataFrame({"halving_years": times[0], "quasi_extinction_years": times[1], "grows": adults > 1})
