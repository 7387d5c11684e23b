"""Summaries of draws that do not all count equally."""

import numpy as np
from numpy.typing import ArrayLike

from waal.errors import warn

FEW_DRAWS = 400
_FEW_AS_SHARE = 0.05


class Weights:
    """From each draw's log weight, which is minus infinity for an impossible one. With no possible draw, results are NaN.

    Draws that have the same number in `numbers`, as in different models, were made from the same random numbers.
    """

    def __init__(self, log_weights: ArrayLike, numbers: ArrayLike | None = None) -> None:
        logs = np.asarray(log_weights, float)
        self._kept = np.flatnonzero(np.isfinite(logs))
        relative = np.exp(logs[self._kept] - logs[self._kept].max(initial=-np.inf))
        self._shares = relative / relative.sum()
        self._numbers = self._kept if numbers is None else np.asarray(numbers)[self._kept]

    @property
    def effective_draws(self) -> float:
        """Kish's: as many equal draws would give as precise a mean. Those with the same random numbers count as one."""
        shares = np.bincount(self._numbers, self._shares)
        return round(1 / float(shares @ shares), 1) if self._kept.size else 0

    def mean(self, values: ArrayLike) -> np.ndarray:
        """The weighted mean over the draws, which are on the last axis."""
        found = np.take(np.asarray(values), self._kept, axis=-1) @ self._shares
        return found if self._kept.size else found * np.nan

    def chance(self, holds: ArrayLike) -> np.ndarray:
        """The weighted share of the draws, which are on the last axis, in which something holds."""
        return np.clip(self.mean(holds).round(12), 0, 1)

    def quantiles(self, values: ArrayLike, levels: ArrayLike) -> np.ndarray:
        """For each level, the least value that so much of the weight is at or below."""
        kept = np.take(np.asarray(values, float), self._kept, axis=-1)
        if not self._kept.size:
            return np.full((np.size(levels), *kept.shape[:-1]), np.nan)
        return np.quantile(kept, np.asarray(levels, float), axis=-1, weights=self._shares, method="inverted_cdf")


def is_few(effective: float, draws: int) -> bool:
    return effective < max(min(FEW_DRAWS, draws / 2), _FEW_AS_SHARE * draws)


def warn_if_few(effective: float, draws: int, scenario: str) -> None:
    if not effective:
        warn(f"Every draw of {scenario} is impossible, so it has no intervals and no chances.")
    elif is_few(effective, draws):
        warn(
            f"Only about {effective:,.0f} of the {draws:,} draws of {scenario} carry the weight, so its chances are rough. "
            "The others are impossible or do not fit the census: check the vital rates and their spread, or raise `draws`."
        )


def resampled(log_weights: np.ndarray, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray | float]:
    """At most `count` draws, picked at even steps of the weight; and what to add to their log weights to make up for that."""
    if len(log_weights) <= count or not np.isfinite(log_weights).any():
        return np.arange(min(count, len(log_weights))), 0
    so_far = np.exp(log_weights - log_weights.max()).cumsum()
    step = so_far[-1] / count
    picked, times = np.unique(np.searchsorted(so_far, (rng.random() + np.arange(count)) * step), return_counts=True)
    return picked, np.log(times * step) + log_weights.max() - log_weights[picked]
