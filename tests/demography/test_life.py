"""A life cycle from a few numbers."""

import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import LIFE, QUICK, results_of, waal
from hypothesis import given, strategies as st
from scipy.optimize import brentq
from scipy.special import logit

from waal.config.demography import Demography
from waal.config.doubtful import doubts
from waal.config.idle import idle_keys
from waal.config.overrides import variants
from waal.config.uncertainty import Uncertainty
from waal.demography import fished_rates, growth_rate, projection_matrix, vital_rate_table, vital_rates
from waal.demography.stable import birds_per_pair
from waal.demography.summary import life_rate_table
from waal.errors import StudyError
from waal.io.results import read_result
from waal.management.draws import drawn_inputs, fixed_inputs

BIENNIAL = dict(zip(LIFE, (0.95, [0.8, 0.85, 0.92], 10, 0.65, 0.85), strict=True)) | {"after_success": 0}
ANNUAL = dict(zip(LIFE, (0.94, 0.827, 7, 0.526, 1), strict=True))


def growth_of(life):
    cycle = Demography(life=life)
    return float(growth_rate(projection_matrix(cycle, vital_rates(cycle))))


@pytest.mark.parametrize(
    ("life", "growth", "birds"),
    [
        (LIFE, 0.963627, [560, 857.1, 1301.1, 1120, 880, 810.1]),
        (BIENNIAL, 1.009073, [650, 949.4, 2135.6, 1300, 700, 1540.3]),
        (ANNUAL, 1.006806, [526, 787.0, 889.2, 1052, 948]),
    ],
)
def test_growth_and_the_birds_of_a_thousand_pairs_are_those_of_a_separate_matrix(tiny, life, growth, birds):
    tiny.as_another_species(**life).inputs["colony"]["share"] = 1
    colony = results_of(tiny).study.inputs.colony
    assert growth_of(life) == pytest.approx(growth, abs=5e-7)
    assert list(colony.classes) == ["J1", "J2J3", "IMM", "SB", "FB", "NB"][: len(birds)]
    assert [colony.individuals * each.share for each in colony.classes.values()] == pytest.approx(birds, abs=0.05)


def euler_lotka(life):
    """The root of sum(l_x m_x / lambda^x) = 1. A bird counted at age x fledges its chicks at that age."""
    young = np.atleast_1d(life["juvenile_survival"])
    alive = np.prod([young[min(age, len(young) - 1)] for age in range(life["first_breeding"])])
    success, daughters = life["breeding_success"], []
    for _ in range(3000):
        daughters.append(success * life.get("chicks", 1) / 2)
        breeds = success * life.get("after_success", life["breeding_chance"]) + (1 - success) * life["breeding_chance"]
        success = breeds * life["breeding_success"]

    def surplus(growth):
        later = (life["adult_survival"] / growth) ** np.arange(len(daughters)) @ daughters
        return alive * later / growth ** life["first_breeding"] - 1

    return brentq(surplus, life["adult_survival"], 4)


CHANCES = st.floats(0.4, 1) | st.just(1)
LIVES = st.fixed_dictionaries(
    {
        "adult_survival": st.floats(0.7, 0.96),
        "juvenile_survival": st.floats(0.8, 1) | st.lists(st.floats(0.8, 1), min_size=1, max_size=3),
        "first_breeding": st.sampled_from([1, 2, 3, 4, 9]),
        "breeding_success": CHANCES,
        "breeding_chance": CHANCES,
    },
    optional={"after_success": CHANCES | st.just(0), "chicks": st.floats(1, 3)},
)


@given(LIVES)
def test_growth_solves_the_euler_lotka_equation_and_no_class_is_empty(life):
    birds = birds_per_pair(Demography(life=life))
    assert growth_of(life) == pytest.approx(euler_lotka(life), rel=1e-8)
    assert min(birds.values()) > 0
    assert birds["SB"] + birds.get("FB", 0) == pytest.approx(2)
    assert birds["J1"] == pytest.approx(life["breeding_success"] * life.get("chicks", 1))


@pytest.mark.parametrize(
    ("changes", "classes"),
    [
        ({"first_breeding": 1}, "J1 SB FB NB"),
        ({"first_breeding": 2}, "J1 J2J3 SB FB NB"),
        ({"first_breeding": 3, "breeding_chance": 1}, "J1 J2J3 SB FB"),
        ({"first_breeding": 4, "breeding_chance": 1, "after_success": 0}, "J1 J2J3 IMM SB FB NB"),
        ({"first_breeding": 1, "breeding_success": 1, "after_success": 1}, "J1 SB"),
    ],
)
def test_a_life_that_leaves_classes_empty_has_only_the_others(changes, classes):
    assert " ".join(birds_per_pair(Demography(life=LIFE | changes))) == classes


@pytest.mark.parametrize("life", [LIFE, ANNUAL, BIENNIAL | {"after_success": 0.2}, LIFE | {"first_breeding": 1}])
@pytest.mark.parametrize("spared", [1, 0.97])
def test_elasticities_are_to_the_numbers_given(life, spared):
    """Where the rates are natural ones, 3% of every class is then killed, which multiplies lambda by 0.97."""
    cycle = Demography(life=life)
    rates = fished_rates(cycle, vital_rates(cycle), dict.fromkeys(birds_per_pair(cycle), 1 - spared))
    table = life_rate_table(cycle, vital_rate_table(cycle, rates).assign(scenario="baseline")).set_index("rate")
    young = ["juvenile_survival_at_0", "juvenile_survival_at_1", "juvenile_survival_from_2"]
    for name, row in table.iterrows():
        less = {name: row.value - 1e-6}
        if name in young:
            less = {"juvenile_survival": life["juvenile_survival"] - 1e-6 * (np.array(young) == name)}
        slope = (euler_lotka(life) - euler_lotka(life | less)) / 1e-6
        assert (row.sensitivity, row.elasticity) == pytest.approx(
            (spared * slope, slope * row.value / euler_lotka(life)), abs=1e-4
        )
    assert len(table) == (7 if "after_success" in life else 4)


def test_each_number_has_one_draw_even_where_two_are_equal():
    cycle = Demography(life=LIFE | {"juvenile_survival": 0.926})
    settings = Uncertainty(draws=2000, standard_errors={"life": {"breeding_success": 0.1}})
    units = pd.DataFrame({"fishery": ["pelagic"], "bpue_per_1000_hooks": 0.01, "standard_error": np.nan})
    rates = drawn_inputs(fixed_inputs(units, np.ones(1), cycle, {}, 1), units, cycle, settings).vital_rates
    assert len({values.tobytes() for values in rates.values()}) == 4
    assert abs(np.corrcoef(rates["SB", "survival"], rates["J2", "survival"])[0, 1]) < 0.05
    assert logit(rates["NB", "survival"]).std() == pytest.approx(0.15, rel=0.02)
    assert rates["Imm9", "breeding_success"].std() == pytest.approx(0.1, rel=0.05)


@pytest.mark.parametrize("changes", [BIENNIAL, {"first_breeding": 1, "breeding_chance": 1, "chicks": 1.5}])
@pytest.mark.slow
def test_the_stages_that_it_writes_out_give_the_same_tables(tiny, changes):
    for name, settings in (QUICK | {"uncertainty.yaml": {"draws": 100}}).items():
        tiny.as_another_species(**changes).write(name, settings)
    tiny.run()
    before = {path.stem: read_result(path) for path in tiny.out.glob("tables/*.csv")}
    shutil.copy(tiny.out / "stages.yaml", tiny.folder / "demography.yaml")
    tiny.run()
    assert {"answer", "viability", "pair_bonds", "limits", "life_rates"} < before.keys()
    for name in before.keys() - {"life_rates", "table_index"}:
        pd.testing.assert_frame_equal(tiny.table(name), before[name], obj=name)


def test_the_limits_and_the_hooks_owe_nothing_to_bird_island(tiny):
    limits = tiny.as_another_species().run("06").table("limits").set_index("limit")
    assert tiny.table("bycatch").bycatch.sum() == pytest.approx(11.5)
    growth = brentq(lambda x: np.exp(1 / (9 + 0.926 / (x - 0.926))) - x, 1, 2)
    assert pytest.approx(0.25 * (growth - 1) * 5528.3 / 2, rel=1e-4) == limits.birds_per_year.PST
    assert "may be under the optimum" in limits.conventions.PST
    tiny.write("scenarios.yaml", {"limits": {"optimal_adult_survival": 0.95}})
    words = tiny.run("06").table("limits").conventions[1]
    assert words.endswith("survival 0.95 and first breeding at 9")


def test_a_size_or_a_map_that_is_given_is_kept_and_the_rest_follows(tiny):
    band = {"range": {"south": -50, "north": -40}}
    tiny.as_another_species(breeding_chance=1).inputs["colony"] |= {
        "individuals": 3000,
        "classes": {"SB": {"map": band, "label": "parents"}, "NB": {"map": band}},
    }
    study = results_of(tiny).study
    colony = study.inputs.colony
    assert (colony.individuals, colony.labels["SB"], colony.classes["FB"].map.same_as) == (3000, "parents", "home")
    assert colony.classes["SB"].share / colony.classes["FB"].share == pytest.approx(0.56 / 0.44)
    assert colony.classes["SB"].map.range.south == -50
    assert "`NB` has no effect, since `life` leaves that class with no birds" in idle_keys(study)[0]


def test_an_alternative_life_brings_its_own_colony_and_limits(tiny):
    changes = {
        "older": {"demography": {"life": BIENNIAL}},
        "limited": {"bycatch": {"north_limit": -30}},
    }
    tiny.as_another_species().write("alternatives.yaml", {"alternatives": changes})
    older, limited = (each.study for each in variants(results_of(tiny).study).values())
    assert older.inputs.colony.individuals == pytest.approx(7275.3 / 2, abs=0.1)
    assert older.scenarios.limits.age_at_first_breeding == 10
    assert (older.bycatch.north_limit, limited.bycatch.north_limit) == (-20, -30)
    tiny.write(
        "alternatives.yaml",
        {"reference_set": {"age": {"own": {}, "young": {"demography": {"life": {"first_breeding": 2}}}}}},
    )
    with pytest.raises(StudyError, match="other classes of birds"):
        results_of(tiny)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"life": LIFE | {"adult_survival": 1}}, "adult_survival is 1.* less than 1"),
        ({"life": LIFE | {"adult_survival": 92.6}}, "write 92.6%"),
        ({"life": LIFE | {"juvenile_survival": [0.8, 0]}}, "juvenile_survival is 0"),
        ({"life": LIFE | {"first_breeding": 0}}, "first_breeding is 0"),
        ({"life": LIFE | {"first_breeding": 9.5}}, "first_breeding is 9.5"),
        ({"life": LIFE | {"breeding_chance": 0}}, "breeding_chance is 0"),
        ({"life": {"adult_survival": 0.9}}, "life lacks the key 'juvenile_survival'"),
        ({"life": LIFE, "stages": {"adult": {}}}, "stages stands beside `life`"),
        ({"life": LIFE, "first_year": {"survival": 0.5}}, "first_year stands beside `life`"),
        ({"source": "none"}, "needs `life`, or else `stages`"),
    ],
)
def test_an_impossible_life_is_refused(tiny, settings, cause):
    tiny.as_another_species().write("demography.yaml", settings)
    with pytest.raises(StudyError, match=rf"demography.yaml.*{cause}"):
        results_of(tiny)


@pytest.mark.parametrize(
    ("classes", "cause"),
    [({"SB": {"share": 1}, "FB": {}}, "no share for FB"), ({"IMMM": {}}, "no class 'IMMM'. Did you mean 'IMM'")],
)
def test_classes_that_do_not_fit_are_refused(tiny, classes, cause):
    tiny.as_another_species().inputs["colony"]["classes"] = classes
    with pytest.raises(StudyError, match=cause):
        results_of(tiny)


@pytest.mark.parametrize(
    ("individuals", "words"), [(1380, "far too high"), (1385, ""), (5525, ""), (5535, "far too low")]
)
def test_a_size_under_half_or_over_twice_the_implied_one_is_doubted(tiny, individuals, words):
    """500 pairs imply 2,764 birds."""
    tiny.as_another_species().inputs["colony"]["individuals"] = individuals
    found = doubts(results_of(tiny).study)
    assert [f"imply about 2,764, so mortality may be {words}" in each for each in found] == [True] * bool(words)
    tiny.inputs["colony"]["accept"] = "individuals"
    assert not doubts(results_of(tiny).study)


def test_survival_to_first_breeding_given_as_a_years_is_doubted_and_the_advice_works(tiny):
    [doubt] = doubts(results_of(tiny.as_another_species(juvenile_survival=0.32, first_breeding=7)).study)
    assert "only 0.03% of fledglings" in doubt
    assert float(doubt.split("write ")[1].split(";")[0]) ** 7 == pytest.approx(0.32, rel=1e-3)
    for fine in ({"juvenile_survival": [0.32, 0.32]}, {"juvenile_survival": 0.32, "first_breeding": 2}):
        assert not doubts(results_of(tiny.as_another_species(**fine)).study)


def test_check_says_what_follows_from_life(tiny, capsys):
    waal("check", *tiny.as_another_species(juvenile_survival=[0.8] * 10).options)
    said = capsys.readouterr()
    assert "11,500,000 hooks a year on the whole grid" in said.out
    assert "500 pairs imply 2,7" in said.out
    assert "Taken from the wandering albatross: nothing." in said.out
    assert "viability.yaml" in said.out
    assert "pair_bonds.yaml" not in said.out
    assert "value 10 of `juvenile_survival` has no effect" in said.err
