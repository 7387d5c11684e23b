"""Weighted draws, and the coverage that a chance of stability needs."""

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, albatross, write_raster
from scipy import stats

from waal.demography.census import trend_log_likelihood
from waal.demography.life_cycle import vital_rates
from waal.demography.response import Response
from waal.management.coverage import least_reaching_one
from waal.management.draws import logit_normal
from waal.management.weights import Weights, is_few

FIELD = 0.9749412
# Doubled, the tiny study kills 4% of each class, so lambda is 1 once this share of the deaths is prevented.
TO_PREVENT = (0.96 / FIELD - 0.96) / 0.04


def run(tiny, rate=0.017, measures=None, **settings):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": rate}})
    tiny.write("scenarios.yaml", {"measures": measures or {"strong": 0.9, "weak": 0.5}, "projection": {"years": 2}})
    tiny.write("uncertainty.yaml", {"draws": 4000, "projection_draws": 50, **settings})
    return tiny.run("07").table("uncertainty").set_index("scenario")


def test_weights_by_hand():
    weights = Weights([0, np.log(3), -np.inf])
    assert (weights.chance([True, False, True]), weights.effective_draws) == pytest.approx((0.25, 1.6))
    assert list(weights.quantiles([1, 2, 9], [0.2, 0.3, 1])) == [1, 2, 2]


@pytest.mark.parametrize(("draws", "enough"), [(100, 50), (2000, 400), (100_000, 5000)])
def test_few_draws_are_under_400_or_a_twentieth_but_half_of_a_small_run_will_do(draws, enough):
    assert (is_few(enough - 1, draws), is_few(enough, draws)) == (True, False)


def test_killing_every_bird_is_impossible_even_where_the_rates_leave_bycatch_out():
    cycle = albatross().model_copy(update={"rates_include_bycatch": False})
    mortality = {stage.age_class: 0.5 for stage in cycle.survivors.values()} | {"SB": 1}
    assert Response.around(cycle, mortality).impossible_stages == "IS, ES"


def test_an_input_that_moves_nothing_has_no_share_of_the_spread(tiny):
    run(tiny, vary=["bpue"], draws=50)
    shares = tiny.table("uncertainty_drivers").query("quantity == 'bycatch'").set_index("scenario").share_of_variance
    assert shares.to_dict() == {"baseline": 1, "no_bycatch": 0}


def test_with_no_possible_draw_every_year_of_a_fan_is_blank():
    blank = Weights([-np.inf] * 4).quantiles(np.ones((2, 3, 4)), [0.5])
    assert (blank.shape, np.isnan(blank).all()) == ((1, 2, 3), True)


@pytest.mark.parametrize("bend", [0.8, 1.25])
def test_the_share_that_gives_stability_is_found_on_a_curve_that_bends_either_way(bend):
    found = least_reaching_one(lambda share: 0.9 + 0.25 * share**bend, np.array([0.9]), 1)
    assert found == pytest.approx([0.4 ** (1 / bend)], abs=1e-3)


def test_the_chance_of_stability_by_hand(tiny):
    # The rate is exponential with a mean of 2%. No bycatch gives FIELD / (1 - h), and an h above 5.7% is impossible.
    row = run(tiny, 0.0085, draws=20_000, vary=["bpue"], bpue_cv=1).loc["no_bycatch"]
    enough, impossible = np.exp(-(1 - FIELD) / 0.02), np.exp(-0.057 / 0.02)
    assert row.chance_unweighted == pytest.approx(enough, abs=0.01)
    assert row.chance_of_stability == pytest.approx((enough - impossible) / (1 - impossible), abs=0.01)


def test_a_rates_spread_spans_its_sources(tiny):
    tiny.write(
        "studies.csv",
        "citation,fishery,area,rate,unit\nA,pelagic,,0.001,per 1000 hooks\nB,pelagic,,0.016,per 1000 hooks",
    )
    tiny.inputs["bpue_studies"] = "studies.csv"
    run(tiny, 0.0085)
    row = tiny.table("uncertainty_rates").iloc[0]
    assert 0.0005 < row.lower < 0.001 < 0.016 < row.upper < 0.03


def test_even_coverage_for_each_chance_by_hand(tiny):
    run(tiny, vary=["efficacy"], efficacy_logit_sd=0.8)
    table = tiny.table("coverage_needed").query("spread == 'evenly' and measures == 'strong'")
    efficacy = logit_normal(0.9, -0.8 * stats.norm.ppf([0.5, 0.8, 0.95]))
    assert list(table.coverage) == pytest.approx(TO_PREVENT / efficacy + 0.005, abs=0.015)
    assert (table.chance_reached >= table.chance).all()


def test_the_riskiest_hooks_go_first_and_a_weak_measure_is_never_enough(tiny):
    birds = np.ones((10, 72))
    birds[4, 29] = 8  # JP's 2 million hooks in January then cause 16/24 of the deaths.
    write_raster(tiny.folder / "birds.tif", birds)
    run(tiny, measures={"weak": 0.5, "other": 0.9}, vary=[], draws=10)
    first = tiny.table("riskiest_hooks").iloc[0]
    assert (first.fleet, first.month, first.share_of_deaths_so_far) == ("JP", 1, pytest.approx(2 / 3))
    needed = tiny.table("coverage_needed").query("spread == 'riskiest first'").groupby("measures").coverage.first()
    assert needed["other + weak"] == np.ceil(100 * 0.2 * TO_PREVENT / 0.95 / (2 / 3)) / 100
    assert needed["other"] == np.ceil(100 * (0.2 + 0.8 * (TO_PREVENT / 0.9 - 2 / 3) * 3)) / 100
    assert tiny.table("coverage_needed").is_enough.all()
    evenly = tiny.table("coverage_needed").query("spread == 'evenly'").groupby("measures").coverage.first()
    assert list(evenly[["other", "other + weak"]]) == [0.69, 0.65]  # 0.6169 of the deaths, over 0.9 and 0.95.
    run(tiny, measures={"weak": 0.5}, vary=[], draws=10)
    assert not tiny.table("coverage_needed").is_enough.any()


@pytest.mark.parametrize(("trend", "is_few"), [(0.985, False), (1.03, True)])
def test_the_census_pulls_growth_towards_its_trend_and_a_clash_is_named(tiny, capsys, trend, is_few):
    years = np.arange(1972, 2002)
    tiny.write("hooks.csv", HOOKS + "1972,1,JP,-42.5,-32.5,1000000")
    tiny.write(
        "counts.csv",
        pd.DataFrame({"year": years, "pairs": (500 * trend ** (years - 2001)).round()}).to_csv(index=False),
    )
    tiny.inputs |= {"counts": "counts.csv", "years": [1972, 2001]}
    row = run(tiny, vary=["vital_rates"], draws=10_000).loc["baseline"]
    assert ("carry the weight" in capsys.readouterr().err) == is_few
    assert is_few or (row.lambda_median, row.effective_draws) == (
        pytest.approx(0.985, abs=0.001),
        pytest.approx(900, abs=400),
    )
    assert run(tiny, vary=["vital_rates"], weigh_by_census=False).lambda_median["baseline"] == pytest.approx(
        FIELD, abs=0.001
    )


def colonies(rng, count):
    """Field growth, growth with no bycatch, and whether it is possible, under drawn rates and bycatch."""
    cycle = albatross()
    rates = {key: logit_normal(value, rng.normal(0, 0.25, count)) for key, value in vital_rates(cycle).items()}
    mortality = dict.fromkeys({stage.age_class for stage in cycle.survivors.values()}, rng.gamma(8, 0.028 / 8, count))
    response = Response.around(cycle, mortality, rates)
    is_possible = ~np.any(list(response.impossible().values()), axis=0)
    return response.growth(mortality), response.growth(dict.fromkeys(mortality, 0)), is_possible


def stated_and_true(count, good_and_bad_years, count_error):
    """For simulated colonies with 30-year censuses: the stated chance of stability with no bycatch, and the truth."""
    rng = np.random.default_rng(0)
    (field, unfished, is_possible), truths = colonies(rng, 3000), np.transpose(colonies(rng, count))
    found = []
    for growth, true_unfished, _ in truths[truths[:, 2] == 1]:
        walk = np.cumsum(np.log(growth) + rng.normal(0, good_and_bad_years, 30))
        census = pd.Series(1000 * np.exp(walk + rng.normal(0, count_error, 30)))
        weights = Weights(np.where(is_possible, trend_log_likelihood(census, field), -np.inf))
        found.append((weights.chance(unfished >= 1), true_unfished >= 1))
    return np.transpose(found)


@pytest.mark.slow
def test_stated_chances_come_true_that_often():
    stated, is_stable = stated_and_true(1200, 0.03, 0.05)
    for chance in (0.3, 0.7):
        near = np.abs(stated - chance) < 0.1
        assert near.sum() > 100
        assert is_stable[near].mean() == pytest.approx(chance, abs=0.1)


def test_a_growing_colony_reaches_every_chance_on_no_hooks(tiny):
    run(tiny.as_another_species(adult_survival=0.98, juvenile_survival=0.95), 0.002, vary=["bpue"], draws=50)
    table = tiny.table("coverage_needed")
    assert (set(table.coverage), set(table.chance_reached)) == ({0}, {1})
