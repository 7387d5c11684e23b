"""Parts of the scenarios and the draws that whole runs say little about."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import TinyStudy, albatross, results_of
from scipy import stats

from waal import run_scenarios
from waal.config.actions import UnreportedEffort
from waal.config.scenarios import Scenarios
from waal.config.uncertainty import Uncertainty
from waal.demography.response import Response
from waal.errors import StudyWarning
from waal.management.answers import least_coverage
from waal.management.benefit import driver_shares
from waal.management.coverage import riskiest_hooks
from waal.management.draws import _drawn_rate, _spanning_cv
from waal.management.fans import random_walk
from waal.management.fishing import _blocks
from waal.management.latitude_line import poleward_areas
from waal.management.outcomes import _in_use_table, scenario_tables
from waal.management.scenarios import Scenario, _left_by, _Use, displaced
from waal.management.sweeps import stacks
from waal.management.the_answer import ladder_table
from waal.management.weights import Weights
from waal.spatial.grid import Grid
from waal.steps.reference_set import MonteCarlo
from waal.steps.scenarios import build_scenarios, scenario_start
from waal.steps.step import GriddedStudy

FIELD = 0.9749412


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """10 million equally deadly hooks kill 42.5 birds, 2% of each class. JP sets half of them."""
    return results_of(TinyStudy(tmp_path_factory.mktemp("parts") / "study").run("00"))


def test_the_ranking_of_hooks_adds_up_to_all_of_them_and_to_the_growth_that_they_cost(results):
    fishing, scenarios = build_scenarios(results)
    table = riskiest_hooks(fishing, scenarios["baseline"].response(albatross()))
    assert list(table["rank"]) == [1, 2, 3, 4]
    assert list(table.share_of_deaths_so_far) == pytest.approx(list(table.bycatch.cumsum() / 42.5))
    assert list(table.share_of_hooks_so_far) == pytest.approx(list(table.hooks.cumsum() / 1e7))
    assert list(table.lambda_gained) == pytest.approx(list(table.hooks / 1e7 * FIELD * 0.02 / 0.98), rel=1e-3)


def test_all_the_measures_together_are_tried_only_where_there_are_several(results):
    fishing, scenarios = build_scenarios(results)
    response = scenarios["baseline"].response(albatross())
    assert [len(least_coverage(fishing, response, each)) for each in ({"a": 0.5}, {"a": 0.5, "b": 0.6})] == [1, 3]


def test_a_closure_that_is_phased_in_over_four_years(results):
    closure = {"close": {"fleet": "JP", "displace": False, "start_year": 2002, "phase_in_years": 4}}
    by_year = run_scenarios(results, {"it": [closure]}, "scenario_pairs").query("scenario == 'it'")
    assert list(by_year.bycatch[:6] / 42.5) == pytest.approx([1, 7 / 8, 6 / 8, 5 / 8, 4 / 8, 4 / 8])
    assert list(run_scenarios(results, {"it": [closure]}).per_capita) == pytest.approx([0.02, 0.01, 0])


@pytest.mark.parametrize(
    ("uses", "left"),
    [
        ([(1, 0.6, 0.9, False)], 0.4 + 0.6 * 0.1 / 0.5),
        ([(1, 0.6, 0.9, True)], (1 - 0.54) / 0.5),
        ([(1, 0.5, 0.4, True), (1, 1, 0.25, False)], 0.8 * 0.75 / 0.5),
    ],
)
def test_vessels_that_ignore_a_rule_keep_the_mitigation_that_halves_their_deaths_or_drop_it(uses, left):
    assert _left_by([_Use(*each) for each in uses], in_use=0.5) == pytest.approx(left)


def test_the_fleet_that_a_closure_leaves_no_grounds_is_named():
    strata = pd.DataFrame({"fishery": "pelagic", "fleet": ["JP", "TW", "KR"], "month": 1})
    with pytest.warns(StudyWarning, match="leaves JP no grounds"):
        gained = displaced(strata, np.array([0, 3.0, 1]), np.array([8.0, 0, 0]), np.array([0, 1, 1]))
    assert list(gained) == [0, 6, 2]


def test_blocks_of_ten_degrees_hold_four_cells_of_five():
    assert list(np.bincount(_blocks(Grid(5, -70, -30), 10).ravel())) == [4] * (4 * 36)


@pytest.mark.parametrize(("lowest", "highest"), [(0.002, 0.011), (0.009, 0.025), (0, 0.025)])
def test_a_rates_spread_is_widened_just_enough_to_reach_either_source(lowest, highest):
    cv = _spanning_cv(SimpleNamespace(rate=0.01, lowest_source=lowest, highest_source=highest), 0.1)

    def holds(cv):
        low, high = stats.gamma.ppf([0.025, 0.975], cv**-2, scale=0.01 * cv**2)
        return low <= (lowest or low) and highest <= high

    assert (holds(cv), holds(0.9 * cv)) == (True, False)


def test_a_rate_with_no_bird_seen_is_drawn_up_to_its_bound_by_jeffreys_shape():
    unit = SimpleNamespace(rate=0, standard_error=0, upper=0.004)
    drawn = _drawn_rate(unit, "region", Uncertainty(), np.array([0.5, 0.975]))
    assert drawn == pytest.approx([0.004 * 0.45494 / 5.02389, 0.004], rel=1e-4)  # From a table of chi-square.


def test_a_walk_starts_at_nothing_and_no_spread_gives_none():
    walk = random_walk(0.1, 5, 20_000, np.random.default_rng(0))
    assert walk.std(axis=1) == pytest.approx(0.1 * np.sqrt(np.arange(5)), rel=0.02)
    assert random_walk(0, 5, 3, np.random.default_rng(0)) == 0


def test_an_axis_of_three_levels_explains_the_variance_between_them():
    """The levels' means of 0, 3 and 6 have a variance of 6, and each draw is 1 from its own."""
    levels = pd.DataFrame({"map": list("aabbcc")}, list("aabbcc"))
    shares = driver_shares(np.array([-1, 1, 2, 4, 5, 7]) / 100, levels, pd.DataFrame(), Weights(np.zeros(6)))
    assert list(shares.share_of_variance) == pytest.approx([6 / 7])


def test_a_scenarios_row_and_its_classes(results):
    settings = results.study.scenarios
    tables = scenario_tables(build_scenarios(results)[1], albatross(), settings.measures, scenario_start(results))
    ended, years = tables["scenarios"].iloc[-1], settings.projection.years
    assert ended.relative_growth == pytest.approx(1 / 0.98)
    assert ended.final_pairs == pytest.approx(500 * (FIELD / 0.98) ** years, rel=1e-5)
    assert ended.relative_population == pytest.approx(0.98**-years)
    assert tables["scenario_classes"][["per_capita", "baseline_per_capita"]][:6].to_numpy() == pytest.approx(0.02)


def test_unreported_hooks_are_all_there_in_the_baseline_and_enforcement_takes_its_share(results):
    fishing, _ = build_scenarios(results)
    everywhere = np.ones(len(fishing.strata))
    scenario = Scenario(fishing, [(UnreportedEffort(fraction=0.4, prevented=0.75), everywhere)])
    assert scenario.unreported == pytest.approx(0.4 * everywhere)
    assert scenario.factors(scenario.full_strength, {}) == pytest.approx(1.1 * everywhere)


@pytest.mark.parametrize(("degree", "share"), [(3, 1), (4, 0)])
def test_an_input_explains_only_what_a_cubic_in_its_score_can(degree, share):
    """Under normal weights, each Hermite polynomial is uncorrelated with all of lower degree."""
    scores, weights = np.polynomial.hermite_e.hermegauss(9)
    outcome = np.polynomial.HermiteE.basis(degree)(scores)
    shares = driver_shares(outcome, pd.DataFrame(index=[0] * 9), pd.DataFrame({"x": scores}), Weights(np.log(weights)))
    assert list(shares.share_of_variance) == pytest.approx([share], abs=1e-9)


def test_cells_that_differ_only_in_efficacy_are_worked_out_together():
    swept = [{"mitigate": {"efficacy": [0.2, 0.5, 0.8], "south_of": [-40, -30]}}]
    found = stacks(Scenarios(sweeps={"it": swept}).sweeps["it"], lambda actions: actions)
    assert [list(rows) for rows, _ in found] == [[0, 2, 4], [1, 3, 5]]


def test_the_rules_lines_start_from_the_north_pole_for_birds_just_north_of_the_equator():
    grid = Grid(1, -10, 10)
    birds = SimpleNamespace(colony_map=grid.label((grid.lat[:, None] == 0.5) * np.ones(grid.shape) / 360))
    assert {line: area.north_of for line, area in poleward_areas(birds).items()} == {5: 5, 0: 0, -5: -5, -10: -10}


def test_a_line_is_tested_however_few_birds_are_killed_beyond_it(results):
    rare = results.study.bycatch.model_copy(update={"bpue_per_1000_hooks": {"pelagic": 1e-5}})
    study = replace(results.study, bycatch=rare, uncertainty=Uncertainty(draws=2, vary=[]))
    simulation = MonteCarlo(GriddedStudy(study, results.effort, results.birds))
    assert set(simulation.rule_tables(simulation.pool())["latitude_line"].latitude) == {-45, -40, -35}


def test_a_colony_that_already_grows_needs_no_coverage(results):
    fishing, _ = build_scenarios(results)
    cycle = albatross()
    thriving = Response.around(cycle, dict.fromkeys(fishing.class_sizes.index, 0.05))
    assert list(least_coverage(fishing, thriving, {"a": 0.5}).least_coverage) == [0]


def test_deaths_by_the_mitigation_in_use_are_also_given_per_bird(results):
    assert list(_in_use_table(build_scenarios(results)[0]).per_capita) == pytest.approx([0.02] * 6)


def test_a_rung_that_changes_nothing_is_left_out_and_one_that_changes_little_is_not():
    rungs = pd.DataFrame({"bycatch": [40, 40, 40.1], "birds": 2000}, ["sum", "same", "near"])
    table = ladder_table(rungs)
    assert (list(table.change), list(table.per_capita)) == (["sum", "near"], pytest.approx([0.02, 0.02005]))


def test_weights_far_below_the_smallest_number_keep_their_proportions():
    assert Weights(np.log([1, 3]) - 2000).chance([False, True]) == pytest.approx(0.75)
