"""New errors for a fitted series, as uncertain as its residuals leave them."""

import numpy as np

_CORRELATIONS = np.linspace(-0.3, 0.96, 43)


def redrawn_errors(
    years: np.ndarray, residuals: np.ndarray, slopes: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """`count` series of normal errors whose correlation is rho^(years apart).

    A fit absorbs the slow part of its errors, so residuals look smaller and less correlated than the errors were.
    Each series therefore draws its own rho and size from the restricted likelihood, which sees only what the
    parameters (`slopes`, by year and parameter) could not have absorbed.
    """
    directions, sizes, _ = np.linalg.svd(slopes / np.maximum(np.linalg.norm(slopes, axis=0), 1e-300))
    absorbed = min(int((sizes > 1e-6).sum()), len(years) // 2)
    free = directions[:, absorbed:]
    correlations = _CORRELATIONS[:, None, None] ** np.abs(years[:, None] - years)
    seen, left = free.T @ correlations @ free, free.T @ residuals
    squares = np.maximum(np.linalg.solve(seen, left[:, None])[..., 0] @ left, 1e-300)
    log_likelihood = -(np.linalg.slogdet(seen)[1] + len(left) * np.log(squares)) / 2
    chances = np.exp(log_likelihood - log_likelihood.max())

    drawn = rng.choice(len(chances), count, p=chances / chances.sum())
    # A variance from one or two residuals is all but unbounded.
    spread = np.sqrt(squares[drawn] / rng.chisquare(max(len(left), 3), count))
    shocks = rng.standard_normal((count, len(years), 1))
    return spread[:, None] * (np.linalg.cholesky(correlations)[drawn] @ shocks)[..., 0]
