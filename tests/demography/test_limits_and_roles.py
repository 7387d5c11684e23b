"""What other steps take from a life cycle, each against arithmetic by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import CLASSES, albatross

from waal.config.demography import Demography, Projection
from waal.config.scenarios import Limits
from waal.demography.life_cycle import vital_rates
from waal.demography.limits import limits_table, scenario_limits, with_break_even
from waal.demography.projection import projection_start
from waal.demography.response import Response
from waal.demography.roles import group_mortality
from waal.demography.stable import summarised_cycle

FIELD = 0.9749412


def everywhere(mortality):
    return dict.fromkeys(CLASSES, mortality)


def test_the_break_even_is_the_multiple_of_the_deaths_that_leaves_lambda_at_one():
    """Lambda is FIELD x (1 - h) / 0.96."""
    response = Response.around(albatross(), everywhere(0.04))
    assert response.break_even(everywhere(0.04)) == pytest.approx((1 - 0.96 / FIELD) / 0.04, rel=1e-5)
    only_young = everywhere(0) | {"IMM": 0.1}
    multiple = response.break_even(only_young)
    assert response.growth(only_young | {"IMM": 0.1 * multiple}) == pytest.approx(1)


def test_a_colony_that_declines_without_bycatch_has_no_break_even():
    assert np.isnan(Response.around(albatross(), everywhere(0.02)).break_even(everywhere(0.02)))


@pytest.mark.parametrize(("multiple", "bearable", "over"), [(0.4, 20, 2.5), (0, 0, np.nan)])
def test_the_break_even_stands_beside_the_limits(multiple, bearable, over):
    row = with_break_even(limits_table(1000, 50, Limits()), multiple).iloc[-1]
    assert [row.birds_per_year, row.deaths, row.deaths_over_limit] == pytest.approx([bearable, 50, over], nan_ok=True)


def test_limits_for_adults_count_only_the_adults_and_their_deaths():
    deaths = pd.DataFrame({"scenario": "baseline", "age_class": list(CLASSES), "bycatch": [1, 2, 4, 8, 16, 32]})
    table, ratios = scenario_limits(albatross(), pd.Series(100, list(CLASSES)), deaths, Limits(population="adults"))
    assert list(table.deaths) == [7, 7]
    assert ratios == pytest.approx([7 / (0.25 * (table.lambda_max[0] - 1) * 300)])


def test_a_groups_mortality_is_its_deaths_over_its_birds():
    sizes = everywhere(50) | {"FB": 100, "SB": 300, "NB": 600}
    groups = group_mortality(albatross(), everywhere(0.5) | {"FB": 0.1, "SB": 0.02, "NB": 0.01}, sizes)
    assert [groups["breeders"], groups["adults"]] == pytest.approx([16 / 400, 22 / 1000])


def test_young_birds_that_may_wait_another_year():
    """Each year 40% recruit and 40% wait. So two thirds recruit in the end, after 1 / 0.6 years on average."""
    young = {"class": "young", "survival": 0.8, "to": {"young": 0.5, "adult": 0.5}}
    adult = {"class": "adult", "survival": 0.9, "to": {"adult": 1}, "offspring": {"young": 0.3}, "breeding": True}
    cycle = Demography(stages={"young": young, "adult": adult})
    assert list(summarised_cycle(cycle, vital_rates(cycle)).values()) == pytest.approx([0.9, 2 / 3, 0.3, 1 + 1 / 0.6])


@pytest.mark.parametrize(("year", "pairs"), [(1999, 123), (2000, 500), (2001, 450), (2002, 400), (2003, 123)])
def test_a_projection_starts_from_the_census_only_within_its_years(year, pairs):
    census = pd.Series({2000: 500, 2002: 400})
    assert projection_start(Projection(), SimpleNamespace(colony_pairs=123), census, year).pairs == pairs
