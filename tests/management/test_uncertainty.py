from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import albatross, results_of, slow, write_raster
from scipy import stats
from scipy.special import logit

from waal.bycatch.methods import estimate_bycatch
from waal.config.uncertainty import Uncertainty
from waal.demography.life_cycle import projection_matrix, vital_rates
from waal.management.draws import drawn_inputs, fixed_inputs
from waal.management.fans import _by_chance
from waal.management.monte_carlo import Sample
from waal.steps.scenarios import build_scenarios, monte_carlo_model

HALF = [{"mitigate": {"efficacy": 0.5}}]
NO_SPREAD = dict.fromkeys(("bpue_cv", "pairs_cv", "vital_rate_logit_sd", "efficacy_logit_sd"), 0)


def run(tiny, scenarios=None, **settings):
    tiny.write("scenarios.yaml", {"scenarios": scenarios or {"half": HALF}})
    tiny.write("uncertainty.yaml", {"draws": 400, **settings})
    return tiny.run("06", "07").table("uncertainty").set_index("scenario")


@pytest.fixture
def uneven(tiny):
    rng = np.random.default_rng(0)
    for name in ("birds", "away", "young"):
        write_raster(tiny.folder / f"{name}.tif", 0.5 + rng.random((10, 72)))
    tiny.inputs["populations"]["away"] = {"pairs": 700, "map": {"raster": "away.tif"}}
    tiny.inputs["colony"]["classes"]["IMM"]["map"] = {"raster": "young.tif"}
    return tiny


@pytest.mark.parametrize("method", [slow("overlap"), slow("catchability"), slow("local_share"), "regional"])
def test_zero_spread_gives_the_deterministic_answer(uneven, method):
    uneven.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": method})
    actions = [
        {"unreported_effort": {"fraction": 0.1}},
        {"mitigate": {"efficacy": 0.5, "fleet": "JP", "phase_in_years": 3}},
    ]
    table = run(uneven, {"mixed": actions}, **NO_SPREAD, block_degrees=360)
    stated = uneven.table("scenarios")
    assert stated["lambda"].iloc[-1] == pytest.approx(uneven.table("growth")["lambda"].iloc[-1], abs=1e-12)
    for bound in ("median", "lower", "upper"):
        assert list(table[f"bycatch_{bound}"]) == pytest.approx(list(stated.bycatch))
        assert list(table[f"lambda_{bound}"]) == pytest.approx(list(stated["lambda"]), abs=1e-9)
        assert list(uneven.table("uncertainty_pairs")[bound]) == pytest.approx(
            list(uneven.table("scenario_pairs").pairs)
        )


def test_a_draw_of_pairs_equals_a_full_rerun_with_them(uneven):
    results = results_of(uneven.run("00"))
    fishing, scenarios = build_scenarios(results)
    model = monte_carlo_model(results, fishing)
    draws = replace(fixed_inputs(model.units, model.pairs, model.cycle, {}, 1), pairs=np.array([[500.0, 3000]]))
    rerun = estimate_bycatch(
        "local_share", results.hooks, results.birds.with_pairs({"home": 500, "away": 3000}), {"pelagic": 0.0085}
    )
    deaths = Sample(model, draws).deaths(scenarios["baseline"], np.zeros(0))
    assert deaths[0] == pytest.approx(rerun.deaths.sum(["fishery", "lat", "lon"]).to_numpy())
    # Half the pairs is half the birds.
    per_capita = Sample(model, draws).mortality(deaths)
    assert per_capita["SB"] == pytest.approx(deaths[0, 1] / (0.172 * 2125 / 2))


def test_draws_have_the_spreads_that_the_settings_state(tiny):
    settings = Uncertainty(
        draws=20_000,
        vital_rate_logit_sd=0.1,
        pairs_cv=0.2,
        bpue_cv=0.3,
        efficacy_logit_sd=0.4,
        standard_errors={"ES": {"survival": 0.005}},
    )
    units = pd.DataFrame({"fishery": ["pelagic"], "bpue_per_1000_hooks": 0.01, "standard_error": np.nan})
    fixed = fixed_inputs(units, np.array([1000.0]), albatross(), {"lines": 0.75}, 1)
    drawn = drawn_inputs(fixed, units, albatross(), settings)
    assert logit(drawn.vital_rates["IS", "survival"]).std() == pytest.approx(0.1, rel=0.03)
    assert np.median(drawn.vital_rates["IS", "survival"]) == pytest.approx(0.892, abs=0.001)
    assert drawn.vital_rates["ES", "survival"].std() == pytest.approx(0.005, rel=0.03)
    assert logit(drawn.efficacy["lines"]).std() == pytest.approx(0.4, rel=0.03)
    assert (np.median(drawn.pairs), drawn.pairs.std() / drawn.pairs.mean()) == pytest.approx((1000, 0.2), rel=0.03)
    assert (drawn.bpue.mean(), drawn.bpue.std()) == pytest.approx((0.01, 0.003), rel=0.03)


def test_bpue_alone_gives_gamma_quantiles_and_impossible_draws_carry_no_weight(tiny):
    table = run(tiny, {"half": HALF, "twin": HALF}, draws=20_000, vary=["bpue"], bpue_cv=1)
    baseline = table.loc["baseline"]
    assert baseline.bycatch_upper == pytest.approx(stats.truncexpon(0.057 / 0.02, scale=42.5).ppf(0.975), rel=0.02)
    assert baseline.effective_draws == 20_000 - baseline.impossible_draws
    # ENB survives at 0.943, so any rate above 0.057 is impossible.
    assert baseline.impossible_draws / 20_000 == pytest.approx(np.exp(-0.057 / 0.02), abs=0.005)
    assert baseline.lambda_lower == pytest.approx(0.9749412) == baseline.lambda_upper
    assert table.bycatch_median["half"] == pytest.approx(baseline.bycatch_median / 2)
    assert table.loc["half"].equals(table.loc["twin"])


def test_an_inputs_share_of_the_spread_is_its_share_of_the_variance(uneven):
    run(uneven)
    own = uneven.table("uncertainty_drivers").query("scenario == 'baseline' and quantity == 'bycatch'")
    variances = own.standard_deviation * own.standard_deviation
    assert list(own.share_of_variance) == pytest.approx(list(variances / variances.sum()))


def test_drivers_and_regional_draws(uneven):
    uneven.write("studies.csv", 'citation,fishery,area,birds,hooks\nSynthetic,pelagic,"30-50S, 10-50W",4,1000000')
    uneven.inputs["bpue_studies"] = "studies.csv"
    uneven.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "regional"})
    run(uneven, draws=2000, bpue_cv=0, block_degrees=5)
    spread = uneven.table("uncertainty_drivers").set_index(["scenario", "quantity", "input"]).standard_deviation
    atlantic = uneven.table("bycatch_04b").query("region == 'south_atlantic'").bycatch.sum()
    assert spread["baseline", "bycatch", "bpue"] == pytest.approx(atlantic / np.sqrt(4), rel=0.06)
    assert spread["baseline", "lambda", "bpue"] == spread["baseline", "bycatch", "vital_rates"] == 0
    assert min(spread["baseline", "bycatch", "space"], spread["half", "bycatch", "efficacy"]) > 0


@pytest.mark.parametrize("noise", [{"year_to_year_logit_sd": 0.2}, slow({"demographic_noise": True})])
def test_noise_spreads_the_projection_around_its_course(tiny, noise):
    table = run(tiny, vary=[], draws=500, **noise)
    last = tiny.table("uncertainty_pairs").query("scenario == 'baseline'").iloc[-1]
    assert last["median"] == pytest.approx(500 * 0.9749412**60, rel=0.1)
    assert last.lower < 0.9 * last["median"] < 0.85 * last.upper
    assert table.chance_of_halving["baseline"] > 0.99 > table.chance_of_halving["no_bycatch"]


def test_a_year_of_chance_births_and_deaths_follows_the_matrix_in_a_large_colony():
    cycle = albatross()
    rates = {key: np.full(3, rate) for key, rate in vital_rates(cycle).items()}
    females = np.tile(1e7 * np.arange(1, len(cycle.stages) + 1), (3, 1))
    expected = females @ projection_matrix(cycle, vital_rates(cycle)).T
    assert _by_chance(cycle, rates, females, np.random.default_rng(0)) == pytest.approx(expected, rel=0.002)


def test_under_the_overlap_method_a_draw_of_pairs_leaves_the_deaths_alone(uneven):
    uneven.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "overlap"})
    results = results_of(uneven.run("00"))
    fishing, _ = build_scenarios(results)
    model = monte_carlo_model(results, fishing)
    draws = replace(fixed_inputs(model.units, model.pairs, model.cycle, {}, 1), pairs=np.array([[500.0, 3000]]))
    stated = estimate_bycatch("overlap", results.hooks, results.birds, {"pelagic": 0.0085})
    assert Sample(model, draws).usual_baseline.deaths.sum() == pytest.approx(float(stated.deaths.sum()))
