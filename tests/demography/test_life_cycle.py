import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import CLASSES, albatross
from pydantic import ValidationError

from waal.config.demography import Demography
from waal.demography import summary
from waal.demography.growth import growth_rate
from waal.demography.life_cycle import (
    female_mortality,
    fished_rates,
    mortality_table,
    natural_rates,
    projection_matrix,
    require_possible,
    vital_rates,
)
from waal.demography.matrix import analyse, generation_time, net_reproductive_rate
from waal.demography.projection import Start, projection_table
from waal.errors import StudyError

CYCLE = albatross()
TWO_PER_CENT = dict.fromkeys(CLASSES, 0.02)


def growth(rates, cycle=CYCLE):
    return float(growth_rate(projection_matrix(cycle, rates)))


def test_the_baseline_is_beckers():
    row = summary.growth_table(CYCLE, vital_rates(CYCLE)).iloc[0]
    assert row["lambda"] == pytest.approx(0.9749412, abs=5e-8)
    assert row.share_breeding == pytest.approx(0.2139, abs=5e-5)


def test_removing_two_per_cent_bycatch_gives_the_published_growth():
    natural = natural_rates(CYCLE, TWO_PER_CENT)
    assert growth(natural) == pytest.approx(0.994838, abs=5e-7)
    assert growth(fished_rates(CYCLE, natural, TWO_PER_CENT)) == pytest.approx(0.9749412, abs=5e-8)


def test_rates_that_exclude_bycatch_have_it_taken_off():
    cycle = CYCLE.model_copy(update={"rates_include_bycatch": False})
    fished = fished_rates(cycle, natural_rates(cycle, TWO_PER_CENT), TWO_PER_CENT)
    assert growth(fished) == pytest.approx(0.9749412 * 0.98, abs=5e-8)


def test_natural_and_bycatch_deaths_add_up_to_the_field_rate():
    row = mortality_table(CYCLE, TWO_PER_CENT).set_index("stage").loc["ENB"]
    assert (row.bycatch_mortality, row.natural_mortality) == pytest.approx((0.02, 0.057 - 0.02))
    assert row.total_mortality == pytest.approx(0.057)


def test_more_bycatch_than_deaths_is_refused_by_stage():
    with pytest.raises(StudyError, match=r"ENB: bycatch kills 6.00% of class NB a year, but only 5.70%") as fault:
        require_possible(CYCLE, TWO_PER_CENT | {"NB": 0.06})
    assert "Sabb" not in str(fault.value)


@pytest.mark.parametrize(("folder", "name"), [("killer-whale", "whale.csv"), ("teasel", "teasel.csv")])
def test_matrices_match_popbio(shared, folder, name):
    expected = yaml.safe_load((shared / "reference" / folder / "expected.yaml").read_text())["matrices"][name]
    expected |= {"growth_rate": expected.pop("lambda"), "stable_structure": expected.pop("stable_stage")}
    expected["reproductive_values"] = expected.pop("reproductive_value")
    analysis = analyse(pd.read_csv(shared / "reference" / folder / name, index_col=0).to_numpy())
    for quantity, value in expected.items():
        # popbio rounds the eigenvalues to five decimals before it takes their ratio.
        tolerance = 1e-5 if quantity == "damping_ratio" else 1e-8
        np.testing.assert_allclose(getattr(analysis, quantity), np.array(value, float), rtol=tolerance, atol=1e-12)


@pytest.mark.parametrize("daughters", [4, 8])
def test_a_bird_that_breeds_once_at_three_has_a_generation_of_three_years(daughters):
    survival, reproduction = np.diag([0.5, 0.5], -1), np.diag([daughters], 2)
    assert generation_time(survival, reproduction) == pytest.approx(3)


def test_vital_rate_sensitivities_match_finite_differences():
    rates = vital_rates(CYCLE)
    for key, slope in summary.rate_sensitivities(CYCLE, rates).items():
        up, down = (growth(rates | {key: rates[key] + step}) for step in (1e-6, -1e-6))
        assert slope == pytest.approx((up - down) / 2e-6, abs=1e-7)


def test_baseline_pairs_fall_at_lambda():
    table = projection_table(CYCLE, {"baseline": vital_rates(CYCLE)}, Start(np.arange(1990, 2001), 1000, "test"))
    assert list(table.pairs) == pytest.approx(1000 * 0.9749412 ** np.arange(11), rel=1e-6)


def one_stage(**changes):
    stage = {"class": "all", "survival": 0.9, "to": {"adult": 1}, "offspring": {"adult": 0.15}, "breeding": True}
    return Demography(stages={"adult": stage | changes})


def test_any_life_cycle_can_be_declared():
    assert growth(vital_rates(one_stage()), one_stage()) == pytest.approx(1.05)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"to": {"adult": 0.9}}, "must add up to 1"),
        ({"to": {"adlt": 1}}, "Did you mean 'adult'"),
        ({"to": {"adult": "b"}}, "its own rates"),
        ({"to": {"adult": "print(1)"}}, "use numbers"),
        ({"offspring": {}}, "no stage has `offspring`"),
    ],
)
def test_a_faulty_life_cycle_is_refused(changes, cause):
    with pytest.raises(ValidationError, match=cause):
        one_stage(**changes)


def test_a_lifetimes_daughters_when_adults_breed_for_many_years():
    """Half become adults, who live 5 years on average and have 0.6 daughters in each."""
    survival, reproduction = np.array([[0, 0], [0.5, 0.8]]), np.array([[0, 0.6], [0, 0]])
    assert net_reproductive_rate(survival, reproduction) == pytest.approx(1.5)


def test_a_generation_is_the_time_to_grow_by_a_lifetimes_daughters():
    survival, reproduction = np.array([[0, 0], [0.5, 0.8]]), np.array([[0, 0.6], [0, 0]])
    root = (0.8 + np.sqrt(0.8**2 + 4 * 0.3)) / 2
    assert generation_time(survival, reproduction) == pytest.approx(np.log(1.5) / np.log(root))


def test_an_entrys_elasticity_is_that_of_survival_and_offspring_together():
    stages = one_stage().stages["adult"].model_dump(by_alias=True) | {"offspring": {"young": 0.4}}
    cycle = Demography(stages={"young": {"class": "all", "survival": 0.55, "to": {"adult": 1}}, "adult": stages})
    # Lambda is 1.1. The loop through the young has 0.22 / 1.1^2 of the weight twice, and the adults' own has 0.9 / 1.1.
    assert list(summary.entry_table(cycle, vital_rates(cycle)).elasticity) == pytest.approx([0, 2 / 13, 2 / 13, 9 / 13])


def test_killing_every_bird_is_refused_even_where_the_rates_leave_bycatch_out():
    cycle = one_stage().model_copy(update={"rates_include_bycatch": False})
    require_possible(cycle, {"all": 0.99})
    with pytest.raises(StudyError, match="which is every bird"):
        require_possible(cycle, {"all": 1})


def test_adult_females_bear_their_share_of_the_deaths_and_the_young_their_classs_rate():
    by_stage = female_mortality(CYCLE.model_copy(update={"female_share": 0.75}), TWO_PER_CENT)
    assert (by_stage["ES"], by_stage["J2"]) == pytest.approx((0.03, 0.02))
