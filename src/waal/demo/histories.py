"""Capture histories drawn from known rates."""

from collections.abc import Callable

import numpy as np

# A chance for each bird, from the interval and the birds' ages.
Chance = Callable[[int, np.ndarray], np.ndarray | float]


def simulate_histories(
    first: np.ndarray,
    age: np.ndarray,
    survival: np.ndarray,
    capture: Chance,
    rng: np.random.Generator,
    leave: Chance = lambda *_: 0,
    come_back: Chance = lambda *_: 1,
) -> list[str]:
    """For birds first seen on these occasions at these ages, which may `leave` for an unobservable state."""
    seen = first[:, None] == np.arange(len(survival) + 1)
    alive, present = np.ones((2, len(first)), bool)
    for interval, chance in enumerate(survival):
        marked, years = first <= interval, age + interval - first
        lives, moves, caught = rng.random((3, len(first)))
        alive &= ~marked | (lives < chance)
        present ^= marked & (moves < np.where(present, leave(interval, years), come_back(interval, years)))
        seen[:, interval + 1] |= marked & alive & present & (caught < capture(interval, years + 1))
    return ["".join(row) for row in np.where(seen, "1", "0")]
