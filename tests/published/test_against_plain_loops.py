"""Each model against its paper's equations, written out year by year and age by age."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from waal.config.hindcast import Biology, Hindcast
from waal.config.pair_bonds import Life, PairBonds
from waal.published.baker_wise.model import LifeHistory, adult_paths, decline_times, growth_without_density
from waal.published.mills_ryan.model import TALLIES, UNPAIRED, Individuals, Longlining, RunEnded, live_one_year
from waal.published.mills_ryan.replicates import replicate
from waal.published.mills_ryan.widowing import Experiment, fecundity_gain
from waal.published.tuck.fitting import Fit, Problem
from waal.published.tuck.model import run_model, unfished
from waal.published.tuck.noise import redrawn_errors

BIOLOGY = Biology(
    natural_mortality=0.03,
    chick_mortality=0.2,
    age_at_maturity=6,
    maximum_age=40,
    return_after_success=0.6,
    return_after_failure=0.7,
    retry_after_failure=0.9,
)


def tuck_by_hand(fishing, pairs_at_rest, gamma):
    """Adults are by age: breeders, and those resting after success and after failure. Juveniles carry their own mortality."""
    m, (per_pair, usual) = BIOLOGY.natural_mortality, unfished(BIOLOGY)
    adults, young = list(pairs_at_rest * per_pair.T), [(pairs_at_rest / 2 * exp(-0.2 - 2 * m), usual)]
    for age in range(1, 6):
        young.append((young[-1][0] * exp(-usual / 4 if age <= 4 else -m), usual))
    for juvenile_f, breeder_f, resting_f in fishing.T:
        breeding, after_success, after_failure = np.sum(adults, axis=0)
        resting, risks = after_success + after_failure, [own / 4 if at < 4 else m for at, (_, own) in enumerate(young)]
        chick, stays, rests = exp(-0.2 - m - breeder_f), exp(-m - breeder_f), exp(-m - resting_f)

        def caught(birds, f, natural):
            return birds * f / (f + natural) * (1 - exp(-f - natural))

        yield {
            "pairs": breeding,
            "fledglings": breeding * stays * chick,
            "adult_survival": (breeding * stays + resting * rests) / (breeding + resting),
            "adult_females": breeding + resting,
            "juvenile_females": sum(birds for birds, _ in young),
            "adult_female_deaths": caught(breeding, breeder_f, m) + caught(resting, resting_f, m),
            "juvenile_female_deaths": sum(caught(n, juvenile_f, z) for (n, _), z in zip(young, risks, strict=True)),
        }
        young = [(birds * exp(-z - juvenile_f), own) for (birds, own), z in zip(young, risks, strict=True)]
        adults = [(young.pop()[0], 0, 0)] + [
            (
                b * stays * (1 - chick) * 0.9 + rests * (0.6 * s + 0.7 * f),
                b * stays * chick + rests * 0.4 * s,
                b * stays * (1 - chick) * 0.1 + rests * 0.3 * f,
            )
            for b, s, f in adults[:-1]
        ]
        young.insert(0, (breeding * stays * chick / 2, 4 * m + (usual - 4 * m) * (breeding / pairs_at_rest) ** gamma))


def test_tucks_model_under_uneven_fishing():
    fishing = np.random.default_rng(0).uniform(0, 0.08, (3, 45))
    history = run_model(BIOLOGY, np.array([800.0]), np.array([1.7]), fishing[None])
    ours, by_hand = history.series() | history.females(), pd.DataFrame(tuck_by_hand(fishing, 800, 1.7))
    for name, values in by_hand.items():
        assert ours[name][0] == pytest.approx(values.to_numpy(), rel=1e-9), name
    natural = 0.12 + (unfished(BIOLOGY)[1] - 0.12) * (by_hand.pairs / 800) ** 1.7
    to_age_five = [exp(-natural[year] - fishing[0, year + 1 : year + 5].sum()) for year in range(41)]
    assert ours["juvenile_survival"][0] == pytest.approx([*to_age_five, *[np.nan] * 4], nan_ok=True)


@pytest.mark.parametrize(("correlation", "least", "most"), [(0, -0.15, 0.15), (0.8, 0.68, 0.9)])
def test_redrawn_errors_have_the_size_and_correlation_of_the_residuals(correlation, least, most):
    rng, years = np.random.default_rng(3), np.arange(150)
    residuals = 5 * np.linalg.cholesky(correlation ** np.abs(years[:, None] - years)) @ rng.normal(size=150)
    errors = redrawn_errors(years, residuals - residuals.mean(), np.ones((150, 1)), 200, rng)
    assert errors.shape == (200, 150)
    assert errors.std() == pytest.approx(residuals.std(), rel=0.15)
    assert least < np.corrcoef(errors[:, 1:].ravel(), errors[:, :-1].ravel())[0, 1] < most


@pytest.mark.parametrize("spare_recruits", [False, True])
def test_baker_and_wises_model_with_density_dependence(spare_recruits):
    s, young, fecundity, fishing, gamma = 0.93, 0.4, 0.3, 0.06, 0.7
    life = LifeHistory(s, young, fecundity, 5, 20, 0.5, spare_recruits)
    growth = optimize.brentq(
        lambda x: sum(fecundity * young * s**age / x ** (5 + age) for age in range(16)) - 1, 0.5, 2
    )
    assert growth_without_density(life) == pytest.approx(growth)
    by_age = (s / growth) ** np.arange(16)
    by_age, totals = by_age / by_age.sum(), [growth**-back for back in range(4, -1, -1)]
    for _ in range(60):
        k = totals[-1] ** gamma
        spared = (1 - fishing / 2) ** 4 * (1 if spare_recruits else 1 - fishing)
        recruits = fecundity * totals[-5] * young**k / s ** (4 * (k - 1)) * spared
        by_age = np.array([recruits, *(by_age[:-1] * s * (1 - fishing))])
        totals.append(by_age.sum())
    assert np.ravel(list(adult_paths(life, fishing, gamma, 60))) == pytest.approx(totals[5:])
    times = decline_times(life, fishing, gamma, 60, fall=0.3).iloc[0]
    assert list(times) == [*(np.argmax(np.array(totals[4:]) <= level) for level in (0.5, 0.7)), False]


def test_who_is_killed_under_both_biases():
    """120 die: 60% are adults, and three quarters of those female."""
    fishing = Longlining(0.1, 0.2, 0.1, adult_share=0.6, female_share=0.75)
    assert fishing.rates(200, 300, 400) == pytest.approx([54 / 200, 18 / 300, 48 / 400])
    assert Longlining(0.1, 0.2, 0.1, adult_share=0.6).rates(200, 300, 400) == pytest.approx([0.144, 0.144, 0.12])
    assert Longlining(0.1, 0.1, 0.1, adult_share=0.6).rates(250, 250, 500) == pytest.approx([0.12, 0.12, 0.08])
    with pytest.raises(RunEnded, match="too few adult females"):
        Longlining(0.6, 0.6, female_share=1).rates(100, 100, 0)
    assert Longlining(0.1, 0.1, 0.1).rates(0, 1, 0) == [0, 0.1, 0]


def test_one_year_of_seven_birds_that_leaves_nothing_to_chance():
    """An old male dies and widows his mate. One pair rests, a single male pairs with her, and a juvenile grows."""
    life = Life(
        adult_survival=1, juvenile_survival=1, breeding_age=3, maximum_age=10, breeding_success=1, pairing_lag=[1]
    )
    birds = Individuals(
        age=np.int8([9, 8, 7, 6, 5, 1, 0]),
        is_female=np.array([False, True, True, False, False, True, False]),
        partner=np.array([1, 0, 3, 2, *[UNPAIRED] * 3]),
        years_unpaired=np.int8([0, 0, 0, 0, 2, 0, 0]),
        bred_successfully=np.array([False, False, True, *[False] * 4]),
    )
    tally = dict(zip(TALLIES, live_one_year(birds, life, Longlining(), np.random.default_rng(0)), strict=True))
    assert list(tally.values())[:13] == [7, 7, 1, 1, 2, 2, 0, 1, 2, 4, 2, 3, 2]
    assert birds.age.tolist() == [9, 8, 7, 6, 2, 1, 0]
    assert birds.partner.tolist() == [3, 2, 1, 0, *[UNPAIRED] * 3]
    assert (birds.years_unpaired.any(), birds.bred_successfully.tolist()[:2]) == (False, [True, False])


def test_a_run_starts_near_the_structure_that_it_keeps():
    life, rng = Life(), np.random.default_rng(1)
    birds = Individuals.stable(life, 40_000, rng, years_ahead=25)

    def structure():
        adults = birds.age >= life.breeding_age
        paired = (birds.partner != UNPAIRED).sum() / adults.sum()
        return adults.mean(), paired, birds.is_female.mean(), birds.bred_successfully.sum() / adults.sum()

    at_first = structure()
    for _ in range(25):
        live_one_year(birds, life, Longlining(), rng)
    assert at_first == pytest.approx(structure(), abs=0.03)
    assert len(birds.age) == pytest.approx(40_000, rel=0.05)


def test_the_papers_measures_from_a_years_tallies():
    year = [1000, 1020, 80, 100, 200, 300, 50, 20, 30, 75, 220, 330, 450, 0.1, 0.2, 0.04]
    life = Life(adult_survival=0.9, juvenile_survival=0.8)
    runs = Experiment.run(
        PairBonds(life=life), {"one": Longlining()}, lambda *_: (np.array([[[year]]]), np.array([[""]]))
    )
    killed = [22, 66, 18]
    assert runs.yearly.iloc[0].tolist() == pytest.approx(
        [1.5, 10, 8, 2.5, 0.2, 1.02, 1020, sum(killed) / 1000, 88 / 106, 0.25, 0.81, 0.72, 0.9 * 0.84, 0.768]
    )
    assert runs.summary()[["final_birds", "runs_under_1000_birds", "too_small"]].iloc[0].tolist() == [1020, 0, False]
    assert runs.course()[["year", "sex_ratio", "fecundity_max"]].iloc[0].tolist() == [1, 1.5, 0.2]


def test_the_fecundity_gained_in_each_year_and_up_to_it():
    tallies = np.ones((2, 1, 2, len(TALLIES)))
    tallies[..., TALLIES.index("chicks")] = [[[0.4, 0.2]], [[0.5, 0.5]]]
    gain = fecundity_gain(Longlining(), PairBonds(), lambda *_: (tallies, np.full((2, 1), "")))
    assert gain[["year", "gain", "mean_gain"]].to_numpy() == pytest.approx(np.array([[1, 0.25, 0.25], [2, 1.5, 2 / 3]]))


def test_a_population_that_dies_before_fishing_ends_every_case():
    settings = PairBonds(life=Life(adult_survival=0.01, juvenile_survival=0.01), birds=50)
    tallies, endings = replicate(settings, [Longlining()] * 2, np.random.SeedSequence(0))
    assert np.isnan(tallies).all()
    assert endings == ["the population died out before fishing began"] * 2


def test_the_noise_of_the_fecundity_lost_by_hand():
    tallies = np.ones((2, 3, 1, len(TALLIES)))
    tallies[:, :, 0, TALLIES.index("chicks")] = [[0.6, 0.9, 0.9], [0.8, 1, 1.2]]
    runs = Experiment.run(PairBonds(), dict.fromkeys("ab", Longlining()), lambda *_: (tallies, np.full((2, 3), "")))
    reach = 4.302653 * np.std([-0.04, 0.1, -0.06], ddof=1) / np.sqrt(3)
    assert runs.fecundity_lost_bounds("a", "b") == pytest.approx([0.2 - reach, 0.2 + reach])


def test_two_parameters_that_can_stand_in_for_each_other_are_not_identified():
    problem = Problem(Hindcast(), ["a"], np.ones((1, 2, 3, 4)), pd.DataFrame({"pairs": [100.0, 400, 300, 200]}))
    assert list(problem.bounds.values()) == [(0, pytest.approx(1 / 3)), (0, 10), (100, 2000)]
    slopes = np.array([[1, 2, 0], [2, 4, 0], [0, 0, 5], [1, 2, 0.0]])
    fit = Fit(problem, np.array([0.5, 1, 0]), np.ones(1), 1, slopes, True)
    assert list(fit.flags.values()) == ["not identified", "not identified; at upper bound", "at lower bound"]
