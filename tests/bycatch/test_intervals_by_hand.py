"""The intervals of docs/methods.md, against scipy.stats and a plain jackknife."""

import numpy as np
import pytest
from scipy import stats

from waal.bycatch.intervals import bootstrap_interval, exact_interval, gamma_interval, pooled_ratio


def gamma_quantile(level, mean, variance):
    return stats.gamma.ppf(level, mean**2 / variance, scale=variance / mean)


def test_fay_and_feuers_interval_adds_one_bird_above():
    assert gamma_interval(3, 2, 0.5) == pytest.approx([gamma_quantile(0.025, 3, 2), gamma_quantile(0.975, 3.5, 2.25)])


def test_few_birds_give_the_interval_of_their_weighted_counts():
    birds, met, weights = np.array([1.0, 2, 0]), np.array([30.0, 40, 10]), np.array([0.5, 0.8, 0.9])
    total = weights @ met
    mean, variance, one = weights @ birds / total, weights**2 @ birds / total**2, 0.8 / total
    expected = mean, gamma_quantile(0.025, mean, variance), gamma_quantile(0.975, mean + one, variance + one**2)
    assert pooled_ratio(birds, birds, met, weights, is_count=[True, True, False]) == pytest.approx(expected)


@pytest.mark.parametrize("least_cv", [0, 0.4])
def test_many_birds_give_students_interval_of_the_error_between_studies(least_cv):
    birds, met, weights = np.array([900.0, 2000, 1500]), np.array([30.0, 40, 50]), np.array([0.5, 1, 0.8])
    beta = weights @ birds / (weights @ met)
    without = [np.delete(weights * birds, at).sum() / np.delete(weights * met, at).sum() for at in range(3)]
    jackknife, assumed = np.sum((np.array(without) / beta - 1) ** 2), max(least_cv, 0.5 / np.sqrt(3)) ** 2
    half = stats.t.ppf(0.975, 6) * np.sqrt((2 * jackknife + 4 * assumed) / 6) / 2
    expected = beta, beta * (1 - half) ** 2, beta * (1 + half) ** 2
    assert pooled_ratio(birds, birds, met, weights, least_cv) == pytest.approx(expected)


@pytest.mark.parametrize(("least_cv", "lower", "upper"), [(0.5, 0.2601, 2.2201), (1.5, 0, 6.1009)])
def test_one_large_study_has_the_interval_of_its_least_cv(least_cv, lower, upper):
    one = np.array([1e6])
    assert pooled_ratio(one, one, one, np.ones(1), least_cv) == pytest.approx([1, lower, upper], abs=1e-3)


def resampled(birds, hooks):
    picks = np.random.default_rng(5).integers(len(birds), size=(40_000, len(birds)))
    return birds[picks], hooks[picks]


def rate_and_error(birds, hooks):
    rate = birds.sum(axis=-1) / hooks.sum(axis=-1)
    return rate, np.linalg.norm(birds - rate[..., None] * hooks, axis=-1) / hooks.sum(axis=-1)


def test_the_studentised_bootstrap_is_that_of_a_plain_one():
    rng = np.random.default_rng(0)
    hooks = rng.uniform(1, 9, 30)
    birds = rng.poisson(hooks * rng.gamma(1, 1, 30)).astype(float)
    (rate, error), (rates, errors) = rate_and_error(birds, hooks), rate_and_error(*resampled(birds, hooks))
    *interval, kind = bootstrap_interval(birds, 1000 * hooks, 40_000, rng)
    assert interval == pytest.approx(rate - error * np.quantile((rates - rate) / errors, [0.975, 0.025]), rel=0.02)
    assert kind == "studentised bootstrap"


@pytest.mark.parametrize("birds", [[1, 1, 1, 1], [90, 1, 1, 1]])
def test_birds_on_under_five_trips_give_the_envelope_of_two_intervals(birds):
    birds, hooks = np.array([*birds, *[0] * 16], float), np.full(20, 2.0)
    percentiles = np.quantile(rate_and_error(*resampled(birds, hooks))[0], [0.025, 0.975])
    both = np.array([percentiles, exact_interval(birds.sum(), 40_000)])
    *interval, kind = bootstrap_interval(birds, 1000 * hooks, 40_000, np.random.default_rng(0))
    assert interval == pytest.approx([both[:, 0].min(), both[:, 1].max()], rel=0.02, abs=0.026)
    assert kind.startswith("percentile")


@pytest.mark.parametrize("birds", [[0, 0], [3]])
def test_no_birds_or_one_trip_gives_the_exact_interval(birds):
    lower, upper, kind = bootstrap_interval(birds, [2000 / len(birds)] * len(birds), 10, np.random.default_rng(0))
    assert upper == pytest.approx(stats.chi2.ppf(0.975, 2 * sum(birds) + 2) / 4)
    assert (lower > 0, kind) == (any(birds), "exact Poisson")


@pytest.mark.parametrize("trips", [4, 8])
def test_trips_that_are_all_alike_still_have_the_error_of_a_count(trips):
    *interval, _ = bootstrap_interval([2] * trips, [1000] * trips, 200, np.random.default_rng(0))
    assert interval == pytest.approx(stats.chi2.ppf([0.025, 0.975], [4 * trips, 4 * trips + 2]) / (2 * trips))


def test_a_million_times_the_hooks_give_a_millionth_of_the_interval():
    birds = np.random.default_rng(0).poisson(2, 30)
    few, many = (bootstrap_interval(birds, [hooks] * 30, 500, np.random.default_rng(1)) for hooks in (1e3, 1e9))
    assert few[:2] == pytest.approx(1e6 * np.array(many[:2]))
