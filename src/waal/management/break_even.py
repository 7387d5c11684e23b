"""The least share of some deaths that must be prevented for a stable colony, in every draw at once."""

from collections.abc import Callable

import numpy as np

_ROUNDS = 4


def least_reaching_one(
    growth: Callable[[np.ndarray], np.ndarray], at_none: np.ndarray, count: int | tuple
) -> np.ndarray:
    """For each draw, the least share from 0 to 1 at which growth is 1; infinite if none is enough.

    Growth is nearly a straight line in the deaths spared, so a few rounds of false position settle it.
    """
    low, high = np.zeros(count), np.ones(count)
    below = np.broadcast_to(at_none - 1, count)
    above = growth(high) - 1
    settled = np.where(below >= 0, 0, np.where(above < 0, np.inf, np.nan))
    for _ in range(_ROUNDS):
        share = np.clip(low - below * (high - low) / np.maximum(above - below, 1e-300), 0, 1)
        surplus = growth(share) - 1
        low = np.where(surplus < 0, share, low)
        below = np.where(surplus < 0, surplus, below)
        high = np.where(surplus < 0, high, share)
        above = np.where(surplus < 0, above, surplus)
    return np.where(np.isnan(settled), share, settled)
