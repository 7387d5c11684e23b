"""lambda for many matrices at once.

Projection matrices are sparse and not negative, so for a large stack it is quicker to solve
det(x I - A) = 0 across the whole stack than to call LAPACK on each. Gaussian elimination of x I - A has
all pivots positive exactly when x is above lambda. That proves each root to be the dominant one, and
any matrix for which the proof fails goes to LAPACK.
"""

import math
from functools import lru_cache, reduce

import numpy as np

_SMALL_STACK = 60
_CHUNK = 8192
_MOST_ROUNDS = 14
_BRACKET = 1e-11

Entries = dict[tuple[int, int], np.ndarray]


def _by_lapack(matrices: np.ndarray) -> np.ndarray:
    return np.abs(np.linalg.eigvals(matrices)).max(axis=-1)


@lru_cache(16)
def _elimination_order(is_used: bytes, size: int) -> list[tuple[int, list[int], list[int]]]:
    """Each pivot with the rows and columns that it touches, cheapest first."""
    pattern = np.frombuffer(is_used, bool).reshape(size, size) & ~np.eye(size, dtype=bool)
    left, order = list(range(size)), []
    while left:
        pivot = left.pop(int(np.argmin((pattern.sum(axis=0) * pattern.sum(axis=1))[left])))
        rows = np.flatnonzero(pattern[:, pivot])
        columns = np.flatnonzero(pattern[pivot])
        order.append((pivot, rows.tolist(), columns.tolist()))
        pattern[np.ix_(rows, columns)] = True
        pattern[pivot] = pattern[:, pivot] = pattern[rows, rows] = False
    return order


def _pivots(entries: Entries, order: list[tuple[int, list[int], list[int]]], x: np.ndarray) -> list[np.ndarray]:
    entries, pivots = dict(entries), []
    for k, rows, columns in order:
        pivots.append(x - entries[k, k] if (k, k) in entries else x)
        for i in rows:
            factor = entries[i, k] / pivots[-1]
            for j in columns:
                through_k = factor * entries[k, j]
                if (i, j) in entries:
                    through_k += entries[i, j]
                entries[i, j] = through_k
    return pivots


def _first_guess(mean: np.ndarray) -> np.ndarray:
    """Weights on the entries that give lambda to first order about the mean matrix."""
    w, v = (np.abs(vectors[:, values.real.argmax()]) for values, vectors in map(np.linalg.eig, (mean, mean.T)))
    return np.outer(v, w).ravel() / (v @ w)


def _by_elimination(matrices: np.ndarray) -> np.ndarray:
    """lambda by the secant method, or NaN where it is not proved."""
    count, size = matrices.shape[:2]
    by_entry = matrices.reshape(count, -1).T
    mean = (by_entry @ np.ones(count)).reshape(size, size) / count
    if not np.isfinite(mean).all() or matrices.min() < 0:
        return np.full(count, np.nan)
    used = np.flatnonzero(mean)
    values = np.ascontiguousarray(by_entry[used])
    entries = dict(zip((divmod(at, size) for at in used.tolist()), values, strict=True))
    order = _elimination_order((mean > 0).tobytes(), size)

    x = _first_guess(mean)[used] @ values
    step = -1e-4 * x
    before = reduce(np.multiply, _pivots(entries, order, x + step))
    for _ in range(_MOST_ROUNDS):
        now = reduce(np.multiply, _pivots(entries, order, x))
        step = np.where(now == before, 0, step * now / (now - before))
        x, before, step = x + step, now, -step
        if np.count_nonzero(np.abs(step) > 1e-9 * x) <= count // 1000:
            break
    above, below = (
        reduce(np.minimum, _pivots(entries, order, x + side * np.minimum(x, 1))) for side in (_BRACKET, -_BRACKET)
    )
    return np.where((above > 0) & (below <= 0), x, np.nan)


def growth_rate(matrices: np.ndarray) -> np.ndarray:
    """The asymptotic growth rate, lambda: the largest modulus of an eigenvalue.

    Args:
        matrices: A projection matrix, or a stack of them.

    Returns:
        The factor by which the population grows in a year, for each matrix.

    Source:
        The stage matrix in docs/methods.md, which is checked against the R package popbio.

    Example:
        >>> round(float(growth_rate(np.array([[0, 0.6], [0.5, 0.7]]))), 6)
        1.0
    """
    matrices = np.asarray(matrices, float)
    stack = matrices.reshape(-1, *matrices.shape[-2:])
    if len(stack) < _SMALL_STACK:
        return _by_lapack(matrices)
    chunks = np.array_split(stack, math.ceil(len(stack) / _CHUNK))
    with np.errstate(all="ignore"):
        rates = np.concatenate([_by_elimination(chunk) for chunk in chunks])
    unproved = np.isnan(rates)
    rates[unproved] = _by_lapack(stack[unproved])
    return rates.reshape(matrices.shape[:-2])
