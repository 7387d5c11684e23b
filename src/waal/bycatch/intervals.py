"""95% intervals for catch rates."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from waal.confidence import TAILS, Z_95

_FEWEST_UNITS_WITH_BIRDS = 5
_USUAL_CV_OF_A_STUDY, _ASSUMED_FREEDOM = 0.5, 4


def gamma_interval(mean: float, variance: float, one_more_bird: float) -> tuple[float, float]:
    """Fay and Feuer's interval for a weighted sum of counts. `one_more_bird` is the most that one bird could add.

    For a single Poisson count it is the exact interval, so a count of none gets an upper bound of 3.69.
    """

    def quantile(centre: float, spread: float, tail: float) -> float:
        return float(special.gammaincinv(centre**2 / spread, tail) * spread / centre) if centre and spread else centre

    return quantile(mean, variance, TAILS[0]), quantile(mean + one_more_bird, variance + one_more_bird**2, TAILS[1])


def exact_interval(birds: float, hooks: float) -> tuple[float, float]:
    """The exact Poisson interval of a rate per 1000 hooks."""
    per_bird = 1000 / hooks
    return gamma_interval(birds * per_bird, birds * per_bird**2, per_bird)


def pooled_ratio(
    birds: np.ndarray,
    variances: np.ndarray,
    encounters: np.ndarray,
    weights: np.ndarray,
    least_cv: float = 0,
    is_count: ArrayLike = True,
) -> tuple[float, float, float]:
    """The weighted sum of birds over that of encounters, and its interval.

    The interval is the envelope of two: the gamma interval of the counts, and Student's t on the jackknife error
    between the studies, on the square-root scale. A few studies say little about how studies differ, so that error's
    square is shrunk towards an assumed one, which counts for four degrees of freedom.
    """
    birds, encounters = weights * birds, weights * encounters
    total = encounters.sum()
    ratio = birds.sum() / total
    lower, upper = gamma_interval(ratio, weights**2 @ variances / total**2, (weights * is_count).max() / total)
    reach = Z_95 * least_cv
    if len(birds) > 1 and ratio:
        changes = (birds - ratio * encounters) / np.maximum(total - encounters, 1e-300)
        cvs = np.array([np.linalg.norm(changes) / ratio, max(least_cv, _USUAL_CV_OF_A_STUDY / np.sqrt(len(birds)))])
        freedom = np.array([len(birds) - 1, _ASSUMED_FREEDOM])
        reach = max(reach, special.stdtrit(freedom.sum(), TAILS[1]) * np.sqrt(np.average(cvs**2, weights=freedom)))
    return ratio, min(lower, ratio * max(1 - reach / 2, 0) ** 2), max(upper, ratio * (1 + reach / 2) ** 2)


def _resampled_sums(columns: np.ndarray, resamples: int, rng: np.random.Generator) -> np.ndarray:
    """Column sums over each resample of the rows."""
    units = len(columns)
    batch = max(1, 50_000 // units)
    sums = []
    for start in range(0, resamples, batch):
        size = min(batch, resamples - start)
        picks = rng.integers(units, size=(size, units), dtype=np.int32) + np.arange(size)[:, None] * units
        sums.append(np.bincount(picks.ravel(), minlength=size * units).reshape(size, units).astype(float) @ columns)
    return np.vstack(sums)


def _ratio_and_error(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    birds, hooks, birds_squared, product, hooks_squared = sums.T
    rate = birds / hooks
    return rate, np.sqrt(np.maximum(birds_squared - 2 * rate * product + rate**2 * hooks_squared, 0)) / hooks


def bootstrap_interval(
    birds: ArrayLike, hooks: ArrayLike, resamples: int, rng: np.random.Generator
) -> tuple[float, float, str]:
    """An interval for sum(birds) / sum(hooks) per 1000 hooks from resampling whole units, and its method.

    It is studentised, because catches are so skewed that plain percentiles cover too seldom. That needs
    several units with birds; with fewer, it spans both the percentile and the exact Poisson interval.
    """
    birds = np.asarray(birds, float)
    hooks = np.asarray(hooks, float) / 1000
    exact = exact_interval(birds.sum(), 1000 * hooks.sum())
    if not birds.any() or len(birds) == 1:
        return *exact, "exact Poisson"
    columns = np.column_stack([birds, hooks, birds**2, birds * hooks, hooks**2])
    rate, error = _ratio_and_error(columns.sum(axis=0))
    rates, errors = _ratio_and_error(_resampled_sums(columns, resamples, rng))
    if np.count_nonzero(birds) >= _FEWEST_UNITS_WITH_BIRDS and np.mean(errors <= 1e-6 * rate) < TAILS[0] / 2:
        high, low = rate - error * np.quantile((rates - rate) / np.maximum(errors, 1e-6 * rate), TAILS)
        return max(float(low), 0), float(high), "studentised bootstrap"
    low, high = np.quantile(rates, TAILS)
    return min(float(low), exact[0]), max(float(high), exact[1]), "percentile bootstrap and exact Poisson"
