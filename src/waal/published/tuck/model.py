"""The density-dependent model of Tuck et al. (2001), equations 1 to 8, in females.

Every function takes a stack of parameter sets on its first axis. Fishing mortality is instantaneous,
and is given by set, group and year; the groups are GROUPS.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from waal.config.hindcast import Biology
from waal.errors import StudyError

GROUPS = ("juveniles", "breeders", "non_breeders")
_YOUNG_YEARS = 4


def _adult_transitions(biology: Biology, breeder_z: np.ndarray, resting_z: np.ndarray) -> np.ndarray:
    """Equations 2 to 4 as matrices on breeders, successful non-breeders and failed non-breeders."""
    alpha = biology.return_after_success
    beta = biology.return_after_failure
    retry = biology.retry_after_failure
    female = np.exp(-breeder_z)
    resting = np.exp(-resting_z)
    zero = 0 * breeder_z
    chick = np.exp(-biology.chick_mortality - breeder_z)  # It needs its father too.
    rows = [
        [female * (1 - chick) * retry, resting * alpha, resting * beta],
        [female * chick, resting * (1 - alpha), zero],
        [female * (1 - chick) * (1 - retry), zero, resting * (1 - beta)],
    ]
    return np.ascontiguousarray(np.moveaxis(np.array(rows), (0, 1), (-2, -1)))


@cache
def unfished(biology: Biology) -> tuple[np.ndarray, float]:
    """Adults by state and age for each breeding pair at equilibrium, and the juvenile mortality to age 5 that holds it."""
    m = np.array(biology.natural_mortality)
    step = _adult_transitions(biology, m, m)
    cohort = [np.array([1.0, 0, 0])]
    for _ in range(biology.maximum_age - biology.age_at_maturity - 1):
        cohort.append(step @ cohort[-1])
    adults = np.transpose(cohort) / np.sum(cohort, axis=0)[0]
    fledged = 0.5 * np.exp(-biology.chick_mortality - 2 * m)
    young_mortality = np.log(fledged / adults[0, 0]) - (biology.age_at_maturity - _YOUNG_YEARS) * m
    if young_mortality < _YOUNG_YEARS * m:
        raise StudyError("hindcast.yaml: with this `biology` the colony cannot replace itself even without fishing.")
    return adults, float(young_mortality)


def _baranov(numbers: np.ndarray, fishing: np.ndarray, natural: np.ndarray | float) -> np.ndarray:
    return numbers * fishing / (fishing + natural) * -np.expm1(-fishing - natural)


@dataclass(frozen=True)
class History:
    """A run. `cohorts` and `young_mortality` are by year of laying, and begin `age_at_maturity` years before the first."""

    biology: Biology
    fishing: np.ndarray
    adults: np.ndarray
    cohorts: np.ndarray
    young_mortality: np.ndarray

    def series(self) -> dict[str, np.ndarray]:
        """The four series that can be fitted. Juvenile survival is by cohort, so the last four are not yet known."""
        lag = self.biology.age_at_maturity
        m = self.biology.natural_mortality
        young, breeding, resting = self.fishing.swapaxes(0, 1)
        pairs = self.adults[..., 0]
        others = self.adults[..., 1:].sum(axis=-1)
        fished = np.cumsum(np.pad(young, ((0, 0), (0, _YOUNG_YEARS)), constant_values=np.nan), axis=1)
        return {
            "pairs": pairs,
            "fledglings": 2 * self.cohorts[:, lag:],
            "juvenile_survival": np.exp(
                -self.young_mortality[:, lag:] - fished[:, _YOUNG_YEARS:] + fished[:, :-_YOUNG_YEARS]
            ),
            "adult_survival": (pairs * np.exp(-m - breeding) + others * np.exp(-m - resting))
            / np.maximum(pairs + others, 1e-300),
        }

    def females(self) -> dict[str, np.ndarray]:
        """Females at the start of each year, and those that fishing kills during it by Baranov's equation."""
        lag = self.biology.age_at_maturity
        m = self.biology.natural_mortality
        years = self.adults.shape[1]
        young, breeding, resting = self.fishing.swapaxes(0, 1)
        alive = self.cohorts[:, :-1]
        fished = np.pad(young, ((0, 0), (lag - 1, lag)))
        juveniles, deaths = np.zeros((2, len(alive), years))
        for age in range(1, lag + 1):
            natural = self.young_mortality[:, :-1] / _YOUNG_YEARS if age <= _YOUNG_YEARS else m
            fishing = fished[:, age - 1 :][:, : alive.shape[1]]
            in_view = slice(lag - age, lag - age + years)
            juveniles += alive[:, in_view]
            deaths += _baranov(alive, fishing, natural)[:, in_view]
            alive = alive * np.exp(-natural - fishing)
        adult_deaths = _baranov(self.adults[..., 0], breeding, m) + _baranov(
            self.adults[..., 1:].sum(axis=-1), resting, m
        )
        return {
            "adult_females": self.adults.sum(axis=-1),
            "juvenile_females": juveniles,
            "adult_female_deaths": adult_deaths,
            "juvenile_female_deaths": deaths,
        }


def run_model(biology: Biology, equilibrium_pairs: np.ndarray, gamma: np.ndarray, fishing: np.ndarray) -> History:
    """From the unfished equilibrium through the years of `fishing`. Males and females die at the same rates.

    A cohort's natural mortality to age 5 is 4M + (J - 4M) (B / B_0)^gamma, with B the pairs in the year that it was laid.
    """
    m, lag, (sets, _, years) = biology.natural_mortality, biology.age_at_maturity, fishing.shape
    per_pair, usual_mortality = unfished(biology)
    transitions = _adult_transitions(biology, m + fishing[:, 1].T, m + fishing[:, 2].T)
    fledged = 0.5 * np.exp(-biology.chick_mortality - 2 * (m + fishing[:, 1].T))
    fished = np.cumsum(np.pad(fishing[:, 0].T, ((lag, 0), (0, 0))), axis=0)
    other_mortality = (lag - _YOUNG_YEARS) * m + fished[lag:] - fished[:-lag]

    # The ages are a ring, oldest first: each year's recruits take the place of the birds that have grown too old.
    ages = per_pair[:, ::-1] * equilibrium_pairs[:, None, None]
    adults = np.empty((years, sets, 3))
    span, every_age = per_pair.shape[1], np.ones(per_pair.shape[1])
    cohorts = np.tile(0.5 * np.exp(-biology.chick_mortality - 2 * m) * equilibrium_pairs, (lag + years, 1))
    young = np.full((lag + years, sets), usual_mortality)
    least = _YOUNG_YEARS * m
    # The recruits of the next `lag` years have all been laid already, so those years are taken together.
    for start in range(0, years, lag):
        block = slice(start, min(start + lag, years))
        recruits = np.zeros((block.stop - start, sets, 3))
        recruits[..., 0] = cohorts[block] * np.exp(-young[block] - other_mortality[block])
        for year, joining in enumerate(recruits, start):
            adults[year] = (ages.reshape(-1, span) @ every_age).reshape(sets, 3)
            ages = transitions[year] @ ages
            ages[:, :, year % span] = joining
        pairs = adults[block, :, 0]
        cohorts[lag:][block] = fledged[block] * pairs
        young[lag:][block] = least + (usual_mortality - least) * (pairs / equilibrium_pairs) ** gamma
    return History(biology, fishing, adults.swapaxes(0, 1), cohorts.T, young.T)
