"""The census's likelihood, against the same model written in log pairs themselves."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize, special

from waal.demography.census import trend_log_likelihood, walk_and_noise

YEARS = np.array([0, 1, 2, 4, 5, 6, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20.0])
RNG = np.random.default_rng(4)
LOGS = 6 - 0.02 * YEARS + RNG.normal(0, 0.06, 21).cumsum()[YEARS.astype(int)] + RNG.normal(0, 0.04, len(YEARS))
CENSUS = pd.Series(np.exp(LOGS), 1990 + YEARS.astype(int))


def misfit(residuals, fixed, walk, noise):
    """The log determinant and the sum of squares of what the `fixed` effects cannot explain."""
    free = linalg.null_space(np.atleast_2d(fixed))
    covariance = free.T @ (walk**2 * np.minimum.outer(YEARS, YEARS) + noise**2 * np.eye(len(YEARS))) @ free
    return np.linalg.slogdet(covariance)[1], residuals @ free @ np.linalg.solve(covariance, residuals @ free)


def test_the_walk_and_the_noise_are_those_that_maximise_the_restricted_likelihood():
    line = [np.ones(len(YEARS)), YEARS]
    best = optimize.minimize(lambda logs: sum(misfit(LOGS, line, *np.exp(logs))), [-3, -3], method="Nelder-Mead")
    assert min(np.exp(best.x)) > 0.01
    assert walk_and_noise(CENSUS) == pytest.approx(np.exp(best.x), rel=1e-3)


def test_a_growth_rates_likelihood_has_the_level_the_size_and_the_walks_share_integrated_out():
    def by_hand(growth):
        terms, changes = [], len(YEARS) - 1
        for root in np.linspace(0.025, 0.975, 20):
            size, squares = misfit(LOGS - np.log(growth) * YEARS, np.ones(len(YEARS)), root, np.sqrt(1 - root**2))
            terms.append(-size / 2 - changes / 2 * np.log(squares + changes * 0.01**2))
        return special.logsumexp(terms)

    growth = np.array([0.9, 0.98, 1.03])
    assert np.diff(trend_log_likelihood(CENSUS, growth)) == pytest.approx(np.diff([by_hand(each) for each in growth]))


def test_a_census_that_only_bends_smoothly_is_all_walk():
    logs = 0.002 * np.arange(20) ** 2
    walk, noise = walk_and_noise(pd.Series(np.exp(logs)))
    assert (walk, noise) == pytest.approx((np.diff(logs).std(ddof=1), 0), abs=2e-4)
