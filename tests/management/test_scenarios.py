"""In the tiny study every hook is equally deadly: 10 million kill 42.5 birds, 2% of each class.

JP sets 2 million in January and 3 in June, in the Atlantic. TW sets 4 in June in the Indian Ocean, and 1 in July.
"""

import shutil
from itertools import product

import numpy as np
import pandas as pd
import pytest
from helpers import TinyStudy, albatross, results_of, write_raster
from hypothesis import given, strategies as st

from waal.config.actions import Close
from waal.config.scenarios import Limits
from waal.demography.limits import counted_classes, limits_table, maximum_growth
from waal.demography.response import Response
from waal.errors import StudyError
from waal.management.answers import ALL_FISHERIES, least_coverage, priorities
from waal.management.closures import plan_closure
from waal.management.fishing import Fishing
from waal.management.outcomes import scenario_tables
from waal.management.scenarios import Scenario, displaced
from waal.steps.scenarios import build_scenarios, scenario_start

FIELD = 0.9749412
ATLANTIC = {"south": -45, "north": -30, "west": -60, "east": -20}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    return TinyStudy(tmp_path_factory.mktemp("scenarios") / "study").run("00")


def outcome(study, *actions):
    study.write("scenarios.yaml", {"scenarios": {"it": actions}})
    results = results_of(study)
    tables = scenario_tables(
        build_scenarios(results)[1], albatross(), results.study.scenarios.measures, scenario_start(results)
    )
    return tables["scenarios"].set_index("scenario").loc["it"], tables["scenario_pairs"].query("scenario == 'it'")


@pytest.mark.parametrize(
    ("actions", "left"),
    [
        ([], 1),
        ([{"mitigate": {"efficacy": 0}}], 1),
        ([{"mitigate": {"efficacy": 1}}], 0),
        ([{"mitigate": {"fishery": "pelagic", "efficacy": 0.6, "coverage": 0.5}}], 0.7),
        ([{"mitigate": {"measures": ["bird_scaring_lines", "night_setting"], "compliance": "50%"}}], 0.55),
        ([{"mitigate": {"measures": ["bird_scaring_lines", "night_setting", "line_weighting"]}}], 0.035),
        ([{"mitigate": {"efficacy": 0.5, "fleet": "JP"}}, {"mitigate": {"efficacy": 0.5, "months": 6}}], 0.475),
        ([{"close": {"box": ATLANTIC}}], 0.5),
        ([{"close": {"box": ATLANTIC, "compliance": 0.5, "months": [1]}}], 0.9),
        ([{"close": {"box": {"west": 170, "east": -172.5}}}], 0.95),
        ([{"close": {"region": "indian_ocean", "displace": True}}], 1),
        ([{"scale_effort": {"factor": 2, "region": "western_pacific"}}], 1.1),
    ],
)
def test_each_action_by_hand(prepared, actions, left):
    row, _ = outcome(prepared, *actions)
    assert row.bycatch == pytest.approx(42.5 * left)
    assert row["lambda"] == pytest.approx(FIELD * (1 - 0.02 * left) / 0.98, abs=1e-7)


def test_cryptic_deaths_raise_the_baseline_and_so_the_gain(prepared):
    cryptic = {"cryptic_deaths": {"multiplier": 2}}
    alone, mitigated = outcome(prepared, cryptic)[0], outcome(prepared, cryptic, {"mitigate": {"efficacy": 1}})[0]
    assert (alone.bycatch, alone["lambda"], mitigated["lambda"]) == pytest.approx((85, FIELD, FIELD / 0.96))


def test_unreported_hooks_raise_the_baseline_and_ignore_mitigation(prepared):
    row, _ = outcome(prepared, {"mitigate": {"efficacy": 1}}, {"unreported_effort": {"fraction": 0.5}})
    assert (row.baseline_bycatch, row.bycatch, row["lambda"]) == pytest.approx((63.75, 21.25, FIELD * 0.99 / 0.97))


def test_hidden_deaths_are_added_only_to_the_hooks_that_they_select(prepared):
    hidden = {"unreported_effort": {"fraction": 0.5, "months": 1}}, {"cryptic_deaths": {"multiplier": 3, "months": 7}}
    row, _ = outcome(prepared, *hidden)
    assert (row.hooks, row.bycatch) == pytest.approx((11e6, 42.5 * (1 + 0.5 * 0.2 + 2 * 0.1)))


def test_an_impossible_baseline_is_flagged(prepared):
    assert outcome(prepared, {"cryptic_deaths": {"multiplier": 3}})[0].impossible_stages == "ENB"


def test_a_start_year_and_phase_in(prepared):
    _, pairs = outcome(prepared, {"mitigate": {"efficacy": 1, "start_year": 2003, "phase_in_years": 2}})
    assert list(pairs.year[:2]) == [2001, 2002]
    assert list(pairs.relative_population[:5]) == pytest.approx([1, 1, 1, 0.99 / 0.98, 0.99 / 0.98**2])


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ({"mitigate": {"efficacy": 1, "fleet": "JPP"}}, "fleet 'JPP' matches no hooks.*Did you mean 'JP'"),
        ({"mitigate": {"efficacy": 1, "fleet": "JP", "months": 7}}, "selector matches no hooks"),
        ({"mitigate": {"efficacy": 1, "fishery": "demersal"}}, "no fishery 'demersal'"),
        ({"mitigate": {"measures": "night"}}, "no measure 'night'"),
        ({"close": {"box": {"north": -65}}}, "area matches no hooks"),
        ({"close": {"fishery": "pelagic", "displace": True}}, "no other grounds"),
        ({"close": {"displace": False}}, "would close all fishing"),
    ],
)
def test_an_action_that_cannot_apply_is_an_error_with_its_line(prepared, action, cause):
    with pytest.raises(StudyError, match=f"scenarios.yaml, line 3: .*{cause}"):
        outcome(prepared, action)


@given(st.integers(0, 10_000))
def test_displacement_conserves_each_fleets_hooks(seed):
    rng = np.random.default_rng(seed)
    strata = pd.DataFrame({"fishery": "pelagic", "fleet": np.arange(30) % 3, "month": rng.integers(1, 5, 30)})
    hooks, closed = rng.random(30), (rng.random(30) < 0.7) & (np.arange(30) >= 3)
    gained = displaced(strata, hooks * ~closed, hooks * closed, np.ones(30))
    assert np.bincount(strata.fleet, gained) == pytest.approx(np.bincount(strata.fleet, hooks * closed))
    assert not gained[closed].any()


def test_displaced_hooks_keep_the_baselines_beta(tiny):
    # Birds are three times as dense on TW's other ground, so moving its Indian Ocean hooks there kills more.
    birds = np.ones((10, 72))
    birds[:, 1] = 3
    write_raster(tiny.folder / "birds.tif", birds)
    row, _ = outcome(tiny.run("00"), {"close": {"region": "indian_ocean", "displace": True}})
    assert (row.hooks, row.bycatch) == pytest.approx((1e7, 42.5 * (5 + 5 * 3) / (9 + 3)))


def test_least_coverage_and_priorities_by_hand(tiny):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.017}})
    fishing, _ = build_scenarios(results_of(tiny.run("00")))
    response = Response.around(albatross(), fishing.mortality(fishing.deaths()))
    table = least_coverage(fishing, response, {"strong": 0.8, "weak": 0.5}).set_index(["fishery", "measure"])
    assert table.least_coverage[ALL_FISHERIES, "strong"] == pytest.approx((0.96 / FIELD - 0.96) / 0.04 / 0.8, rel=1e-5)
    assert not table.is_enough[ALL_FISHERIES, "weak"]
    best = priorities(fishing, response).query("rank == 1").set_index("kind")
    assert best.lambda_gained_per_million_hooks.month == pytest.approx(FIELD * 0.004 / 0.96)
    assert (best.name.month, best.lambda_gained.month) == ("6", pytest.approx(FIELD * 0.7 * 0.04 / 0.96))


@pytest.mark.parametrize("seed", range(6))
def test_the_planner_against_exhaustive_search(seed):
    rng, cycle, cells = np.random.default_rng(seed), albatross(), 14
    hooks, deaths = rng.uniform(1, 10, cells), rng.random((cells, 6)) ** 3 * 0.008
    classes = counted_classes(cycle, Limits())
    response = Response.around(cycle, dict(zip(classes, deaths.sum(axis=0), strict=True)))

    def growth(spared):
        return response.growth(dict(zip(classes, (deaths.sum(axis=0) - spared).T, strict=True)))

    every = np.array(list(product([0, 1], repeat=cells)))
    cost, reached = every @ hooks, growth(every @ deaths)
    plan = plan_closure(hooks, deaths, growth, 0.3)
    assert plan.summary["lambda"].item() == pytest.approx(reached[cost <= 0.3 * hooks.sum()].max(), abs=1e-6)
    for _, point in plan.curve.iterrows():
        assert point["lambda"] == pytest.approx(reached[cost <= point.hooks_given_up + 1e-9].max(), abs=1e-6)


def test_closing_the_planned_cells_removes_exactly_their_deaths(tiny):
    write_raster(tiny.folder / "birds.tif", np.random.default_rng(0).random((10, 72)))
    tiny.write("scenarios.yaml", {"planner": {"hooks_given_up": 0.6}})
    plan = tiny.run("06").table("closure_plan").iloc[0]
    assert list(tiny.table("scenarios")["lambda"]) == pytest.approx(list(tiny.table("growth")["lambda"]), abs=1e-12)
    shutil.copy(tiny.out / "grids/closure_plan.geojson", tiny.folder)
    tiny.inputs["polygons"] = {"plan": {"path": "closure_plan.geojson"}}
    row, _ = outcome(tiny, {"close": {"polygon": "plan"}})
    assert plan.deaths_prevented > 0
    assert (row.bycatch, row["lambda"]) == pytest.approx((42.5 - plan.deaths_prevented, plan["lambda"]), rel=1e-12)


def test_limits_by_hand():
    assert maximum_growth(0.96, 10) == pytest.approx(1.049402, abs=5e-7)
    table = limits_table(10_000, 247.01, Limits(population_cv=0.5, recovery_factor=0.1))
    assert list(table.birds_per_year) == pytest.approx([24.701 / 1.4885, 123.505], rel=1e-4)
    assert table.deaths_over_limit[1] == pytest.approx(2, rel=1e-4)
    assert limits_table(1000, 0, Limits(r_max="log_lambda", phi=1)).birds_per_year[1] == pytest.approx(24.11, abs=0.005)
    assert set(counted_classes(albatross(), Limits(population="adults"))) == {"SB", "FB", "NB"}


@pytest.mark.parametrize(
    ("selector", "covered"),
    [
        ({"south_of": -40}, 0.6),
        ({"north_of": -40}, 0.4),
        ({"south_of": -40, "north_of": -45}, 0.5),
        ({"south_of": -40, "fleet": "TW"}, 0.1),
        ({"box": ATLANTIC}, 0.5),
        # Part of the cell at 35-40S, by area.
        ({"south_of": -37.5}, 0.6 + 0.4 * (0.642788 - 0.608761) / (0.642788 - 0.573576)),
    ],
)
def test_any_action_can_select_by_latitude_or_box(prepared, selector, covered):
    row, _ = outcome(prepared, {"mitigate": {"efficacy": 0.5, **selector}})
    assert row.bycatch == pytest.approx(42.5 * (1 - 0.5 * covered), rel=1e-5)


def test_ending_bycatch_gains_the_growth_that_it_cost(prepared):
    ended, _ = outcome(prepared, {"mitigate": {"efficacy": 1}})
    assert ended.lambda_gained == pytest.approx(FIELD / 0.98 - FIELD, rel=1e-5)


def test_hooks_move_to_open_grounds_in_their_own_month_and_then_in_their_fleets_others():
    strata = pd.DataFrame({"fishery": "pelagic", "fleet": "A", "month": [1, 1, 1, 2, 3]})
    staying, leaving = np.array([0, 0.1, 0.3, 0, 0.4]), np.array([0.2, 0, 0, 0.8, 0])
    assert displaced(strata, staying, leaving, np.ones(5)) == pytest.approx([0, 0.05 + 0.1, 0.15 + 0.3, 0, 0.4])


def test_hooks_that_stay_by_not_complying_draw_no_others():
    """Half of the first stratum is closed, and 60% comply. Its open half takes its share of the 3 hooks that leave."""
    strata = pd.DataFrame({"fishery": "pelagic", "fleet": "A", "month": 1, "hooks": [10.0, 10], "bpue": 1})
    fishing = Fishing(strata, np.ones((2, 1)), np.ones((2, 1)), np.zeros((0, 2)), pd.Series([9]))
    closure = Close(months=1, displace=True, compliance=0.6)
    assert Scenario(fishing, [(closure, np.array([0.5, 0]))]).effort(np.ones(1)) == pytest.approx([0.8, 1.2])
