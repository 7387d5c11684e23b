"""Uniform numbers from one scrambled Sobol sequence, which fills the space of inputs more evenly than chance does."""

import warnings
from functools import lru_cache

import numpy as np

from waal.frames import blocks

# The scrambling depends on the number of dimensions. It is fixed, so that one more input leaves the others alone.
_DIMENSIONS = 128
_BITS = 23  # So that each number, moved to the middle of its step, is exact as a float32 and is neither 0 nor 1.


@lru_cache(2)  # The pool's models have one number of draws, and the alternatives another.
def _points(seed: int, count: int) -> np.ndarray:
    from scipy.stats import qmc  # Slow to import.

    sequence, points = qmc.Sobol(_DIMENSIONS, bits=_BITS, rng=seed), np.empty((count, _DIMENSIONS), np.float32)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # It would rather have a power of 2.
        for block in blocks(count):
            points[block] = sequence.random(len(points[block])) + 0.5 ** (_BITS + 1)
    return points


class Uniforms:
    """Hands out the sequence's dimensions in turn, each with a number for every draw."""

    def __init__(self, seed: int, count: int) -> None:
        self._points, self._seed, self._used = _points(seed, count), seed, 0

    def next(self) -> np.ndarray:
        self._used += 1
        return (
            self._points[:, self._used - 1].astype(float) if self._used <= _DIMENSIONS else self.spare(str(self._used))
        )

    def spare(self, name: str) -> np.ndarray:
        """For an input that has no dimension of its own: the first one, in an order that only this name gives."""
        return np.random.default_rng([self._seed, *name.encode()]).permutation(self._points[:, 0]).astype(float)
