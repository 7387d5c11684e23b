"""The numbers that the report quotes, each against arithmetic by hand. Others are pinned beside their own step's tests."""

import numpy as np
import pandas as pd
import pytest
from helpers import COARSE, HOOKS, random_birds
from scipy import stats

from waal.bycatch.intervals import pooled_ratio
from waal.config.demography import Demography
from waal.demography import analyse
from waal.demography.response import Response
from waal.published.mills_ryan.widowing import overlooked
from waal.published.tuck.tables import with_spread
from waal.report.page.independent_estimates import estimate_table
from waal.spatial import overlap_indices

FIELD = 0.9749412
PST = 0.5 * 0.5 * 0.049402 * 2125


def test_scenarios_limits_and_alternatives_when_4_per_cent_are_killed(tiny):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.017}})
    half = {"half": [{"mitigate": {"efficacy": 0.5}}]}
    tiny.write("scenarios.yaml", {"measures": {"weak": 0.5}, "scenarios": half, "projection": {"years": 40}})
    tiny.write(
        "alternatives.yaml", {"alternatives": {"more": {"bycatch": {"bpue_per_1000_hooks": {"pelagic": 0.02125}}}}}
    )
    tiny.write("uncertainty.yaml", {"draws": 10, "vary": []})
    tiny.run("06", "06b", "07")
    assert list(tiny.table("scenarios").risk_ratio) == pytest.approx([85 / PST, 42.5 / PST, 0], rel=1e-4)
    assert tiny.table("least_coverage").lambda_at_full_coverage.to_numpy() == pytest.approx(FIELD * 0.98 / 0.96)
    own, more = tiny.table("alternatives").itertuples()
    assert (own.top_fishery, own.risk_ratio) == ("pelagic", pytest.approx(85 / PST, rel=1e-4))
    assert own.share_to_prevent == pytest.approx((0.96 / FIELD - 0.96) / 0.04, rel=1e-5)
    assert more.share_to_prevent == pytest.approx((0.95 / FIELD - 0.95) / 0.05, rel=1e-5)
    # The baseline halves in ln 0.5 / ln FIELD = 27.3 years.
    halved = tiny.table("uncertainty_pairs").query("scenario == 'baseline'").chance_of_halving
    assert list(halved) == [0] * 28 + [1] * 13
    assert list(tiny.table("uncertainty").chance_of_halving) == [1, 0, 0]
    assert list(tiny.table("coverage_needed").measures_used.unique()) == [1]
    hooks = tiny.table("riskiest_hooks")
    assert list(hooks.share_of_hooks_so_far) == pytest.approx(list(hooks.hooks.cumsum() / 1e7))
    assert list(hooks["rank"]) == [1, 2, 3, 4]
    assert hooks.lambda_gained.sum() == pytest.approx(FIELD / 0.96 - FIELD, rel=0.01)
    mortality = tiny.table("mortality").set_index("stage").loc["ES", "survival":]
    natural = 0.895 / 0.96
    assert (mortality.survival, mortality.natural_survival) == pytest.approx((0.895, natural))
    assert (mortality.bycatch_mortality, mortality.total_mortality) == pytest.approx((0.04, 0.105))
    plan = tiny.table("closure_curve")
    assert list(plan.share_of_hooks) == pytest.approx(list(plan.hooks_given_up / 1e7))
    # The map is even, so a share of the hooks prevents that share of the deaths.
    enough = plan.share_of_hooks[plan.share_of_hooks >= own.share_to_prevent].min()
    assert tiny.table("closure_plan").share_of_hooks_for_stability.item() == enough


def test_intervals_and_chances_when_two_fisheries_rates_are_drawn(tiny):
    tiny.write("deep.csv", HOOKS.replace("-42.5", "-52.5").replace("000000", "00000"))
    tiny.inputs["effort"].append({"name": "deep", "fishery": "deep", "path": "deep.csv", "cell_size": 5})
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.00425, "deep": 0.02125}})
    tiny.write("scenarios.yaml", {"projection": {"years": 2}})
    tiny.write(
        "uncertainty.yaml",
        {"draws": 20_000, "projection_draws": 10, "vary": ["bpue"], "bpue_cv": {"pelagic": 0.3, "deep": 0}},
    )
    baseline, spared = tiny.run("07").table("uncertainty").itertuples()
    pelagic = stats.gamma(
        1 / 0.09, scale=0.01 * 0.09
    )  # Per-capita deaths, beside a fixed 0.005 from the other fishery.
    h = 0.005 + pelagic.ppf([0.025, 0.5, 0.975])
    assert [
        baseline.adult_per_capita_lower,
        baseline.adult_per_capita_median,
        baseline.adult_per_capita_upper,
    ] == pytest.approx(h, rel=0.02)
    assert [spared.lambda_gained_lower, spared.lambda_gained_median, spared.lambda_gained_upper] == pytest.approx(
        FIELD * h / (1 - h), rel=0.02
    )
    assert spared.chance_in_possible_draws == pytest.approx(pelagic.sf(1 - FIELD - 0.005), abs=0.001)
    assert tiny.table("uncertainty_drivers").standard_deviation[0] == pytest.approx(0.3 * 21.25, rel=0.05)
    chances = tiny.table("uncertainty_fisheries").set_index("fishery").chance_of_killing_most
    assert chances["deep"] == pytest.approx(pelagic.cdf(0.005), abs=0.005)


def test_the_sensitivity_table_by_hand(tiny):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "other_north_limits": [-40, -60]})
    table = tiny.run("03c").table("sensitivity_03c").set_index("north_limit").loc[[-30, -40, -60]]
    expected = [[10e6, 42.5, 1], [6e6, 25.5, 0.6], [0, 0, 0]]
    assert table[["hooks", "bycatch", "ratio_to_configured"]].to_numpy() == pytest.approx(np.array(expected))


def test_any_hooks_at_all_make_a_cell_fished():
    birds = random_birds(np.random.default_rng(0))
    hooks = COARSE.label(np.full((1, *COARSE.shape), 0.5), fishery=["pelagic"])
    assert overlap_indices(hooks, birds).share_in_fished_cells.to_numpy() == pytest.approx(1)


def test_the_interval_between_two_studies_by_hand():
    # Leaving out either moves the ratio of 2000 by 1000, a CV of sqrt(1/2). That has 1 degree of freedom, and the assumed
    # 0.5 / sqrt(2) has 4. Student's t on 5 is 2.5706.
    reach = 2.5706 * ((1 / 2 + 4 / 8) / 5) ** 0.5
    for encounters in (0.1, 1):
        birds = np.array([1000, 3000]) * encounters
        ratio, lower, upper = pooled_ratio(birds, birds, np.full(2, encounters), np.ones(2))
        assert (ratio, lower, upper) == pytest.approx(2000 * (1 + np.array([0, -reach, reach]) / 2) ** 2, rel=1e-4)


def test_the_damping_ratio_of_two_stages_by_hand():
    assert analyse(np.array([[0.5, 0.3], [0.3, 0.5]])).damping_ratio == pytest.approx(0.8 / 0.2)


def test_one_stage_has_no_second_eigenvalue_to_damp_it():
    assert analyse(np.array([[0.9]])).damping_ratio == np.inf


def test_widowing_scales_only_the_matrixs_reproduction():
    cycle = Demography.model_validate(
        {
            "stages": {
                "adult": {
                    "class": "SB",
                    "survival": 0.9,
                    "to": {"adult": 1},
                    "offspring": {"adult": 0.1},
                    "breeding": True,
                }
            }
        }
    )
    costs = overlooked(Response.around(cycle, {"SB": 0}), {"SB": 0}, 0.18, 0.15, 0.2)
    assert list(costs.values()) == pytest.approx([0.1, 0.1 * (0.2 - 0.18) / 0.15, 0.2, 1, 1.02, 0.02])


def test_the_table_of_estimates_holds_every_hindcast_fit():
    deaths = pd.DataFrame({"bycatch": [400, 100, 500], "adult_per_capita": [0.04, 0.01, 0.045], "not_believable": ""})
    main = {"source": "hindcast", "first_year": 1990, "last_year": 2009, "bycatch": 400, "adult_per_capita": 0.04}
    check = pd.DataFrame(
        [main | {"adult_per_capita_lower": 0.03, "adult_per_capita_upper": 0.05}, {"source": "step 03c"}]
    )
    classes = {"age_class": ["SB", "NB", "IMM"], "bycatch": [10, 20, 70], "individuals": [400, 600, 1000]}
    tables = {
        "hindcast_check": with_spread(check, deaths),
        "bycatch_03c": pd.DataFrame(classes),
        "uncertainty": pd.DataFrame(
            [{"scenario": "baseline", "adult_per_capita_lower": 0.02, "adult_per_capita_upper": 0.06}]
        ),
    }
    table = estimate_table(tables, ["SB", "NB"], "03c")
    expected = [[100, 0.03, 0.02, 0.06], [400, 0.04, 0.01, 0.05]]
    assert table.loc[:1, "bycatch":"upper"].to_numpy(float) == pytest.approx(np.array(expected))
    assert "All 3 fits range from 100 to 500" in table.note[1]
