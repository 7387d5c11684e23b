"""One small study worked by hand, and every number on its first page.

Every class is on one even map, so a per-capita rate h scales the whole matrix by 1 - h. The three windows of years have
15, 10 and 8 million hooks. There are two models, of which the falling census favours the one with the higher catch rate.
"""

import numpy as np
import pandas as pd
import pytest
from helpers import TinyStudy, first_page, page_words

from waal.demography.census import trend_log_likelihood

FIELD, BIRDS, EFFICACY = 0.9749412, 2125, 0.6
RATES = np.array([0.0085, 0.0136])
THEN, NOW = (0.5 * RATES * hooks / 1000 / BIRDS for hooks in (15e6, 8e6))  # 3% and 4.8%; 1.6% and 2.56%.
YEARS = np.arange(1990, 2011)
TREND = 800 * 0.975 ** (np.minimum(YEARS, 1998) - 1990) * 0.9945 ** np.maximum(YEARS - 1998, 0)
CENSUS = pd.Series((TREND * (1 + 0.02 * (-1) ** YEARS)).round(), YEARS)
SHRUNK = CENSUS.loc[2003:2004].mean() / CENSUS.loc[1990]


def growth(h):
    return FIELD * (1 - h) / (1 - THEN)


def more_pairs(compliance):
    return ((1 - NOW * (1 - EFFICACY * compliance)) / (1 - NOW)) ** 30 - 1


FITS = np.exp(trend_log_likelihood(CENSUS.loc[1998:], growth(NOW)))
LOW, HIGH = FITS / FITS.sum()


def rate(value):
    return {"bycatch": {"bpue_per_1000_hooks": {"pelagic": value}}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = TinyStudy(tmp_path_factory.mktemp("worked") / "study")
    hooks = dict.fromkeys(range(1990, 1999), 15e6) | dict.fromkeys(range(1999, 2003), 10e6) | {2003: 8e6, 2004: 8e6}
    study.write("hooks.csv", "year,lat,lon,hooks\n" + "".join(f"{y},-42.5,-32.5,{n:.0f}\n" for y, n in hooks.items()))
    study.write("counts.csv", CENSUS.rename("pairs").to_csv(index_label="year"))
    study.inputs |= {"counts": "counts.csv"}
    study.inputs["colony"]["counted_in"] = 1990
    windows = {"vital_rate_years": [1990, 1998], "scenario_years": [2003, 2004]}
    published = {"source": "Someone", "bycatch": {"pelagic": 17}}
    study.write("bycatch.yaml", rate(0.0085)["bycatch"] | windows | {"published_estimate": published})
    study.write(
        "scenarios.yaml", {"measures": {"lines": EFFICACY}, "projection": {"years": 70}, "rules_in_force": "None is."}
    )
    study.write("uncertainty.yaml", {"draws": 20, "vary": [], "weigh_by_later_counts": True})
    axes = {"catch rate": {"low": {}, "high": rate(0.0136)}}
    others = {"reference_set": axes, "data_needed": {"catch rate": "observers"}, "alternatives": {"high": rate(0.0136)}}
    study.write("alternatives.yaml", others)
    study.write("hindcast.yaml", {"starts": 1, "resamples": 20})
    study.write("pair_bonds.yaml", {"skip": True})
    study.write("viability.yaml", {"runs": 2, "years": 10, "sweep_gammas": [0]})
    return study


@pytest.fixture
def run(study, no_figures):
    return study.run("12")


def test_the_study_tells_the_wrong_choices_apart():
    assert 0.6 < HIGH < 0.9
    assert list(growth(NOW * (1 - EFFICACY)) >= 1) == list(growth(NOW) ** 70 > 0.5) == [False, True]
    assert SHRUNK < 0.85


def test_each_number_on_the_first_page(run):
    text, deaths = first_page(run), NOW * BIRDS * SHRUNK
    low, high = 1 + more_pairs(1)
    without = CENSUS[2010] * growth(NOW)[1] ** 30
    for fact in (
        "vital rates are Bird Island's",
        "never hauled aboard are left out",
        "fishing as it was in 2003–2004",
        "draws from 2 models",
        f"{deaths[1]:.0f} a year ({deaths[0]:.0f} to {deaths[1]:.0f})",
        f"That is 2.6% of the colony's {BIRDS * SHRUNK:,.0f} birds.",
        f"{CENSUS[2010]:.0f} pairs in 2010 become {without * high:.0f} by 2040, against {without:.0f} without it",
        f"{high:.2f} times as many ({low:.2f} to {high:.2f})",
        "lines on all hooks south of 40°S: 8,000,000 hooks a year",
        "prevent 60% of the deaths on hooks that comply. These figures take 100% compliance",
        f"halve by 2080 falls from {LOW:.0%} to under 1%",
        f"At 80% there would be {without * (1 + more_pairs(0.8)[1]):.0f} pairs. None is.",
        f"under the rule is {HIGH:.0%} The models give under 1% to over 99%. Under recent fishing it is under 1%.",
        "take the vital rates as exact",
    ):
        assert fact in text
    assert len(text.split()) <= 300
    assert "no census" not in text
    assert "published" not in text


def test_the_ladder_and_the_cautions(run):
    totals = [0.5 * 0.0085 * 10e3, NOW[0] * BIRDS, NOW.mean() * BIRDS, NOW[1] * BIRDS, NOW[1] * BIRDS * SHRUNK]
    ladder = run.table("deaths_ladder")
    assert list(ladder.bycatch) == pytest.approx(totals)
    assert list(ladder.birds) == pytest.approx([BIRDS] * 4 + [BIRDS * SHRUNK])
    assert list(ladder.per_capita) == pytest.approx([0.02, NOW[0], NOW.mean(), NOW[1], NOW[1]])
    trends = [np.expm1(np.polyfit(YEARS[at:], np.log(CENSUS.iloc[at:]), 1)[0]) for at in (13, 8, 0)]
    for fact in (
        "The sum, for 2000–2001 42.5 2,125 0.0200 The fishing of 2003–2004 34.0",
        f"recent numbers, {CENSUS.loc[2003:2004].mean():.0f} pairs against {CENSUS[1990]:.0f}: the answer {totals[-1]:.0f}",
        "The 0.9749 is an input",
        "comes from catch rate (100%). The data most worth getting are observers.",
        "trend is {:+.1%} since 2003, {:+.1%} since 1998 and {:+.1%} since 1990.".format(*trends),
        "clearly above the published total: Someone. If that is right, the benefit is smaller.",
    ):
        assert fact in page_words(run)


def test_the_answer_and_its_classes(run):
    answer = run.table("answer")
    assert list(answer.scenario) == ["baseline", "rule", "rule", "rule", "no_bycatch"]
    left = np.array([1, 0.4, 0.52, 0.7, 0])
    assert list(answer.bycatch_median) == pytest.approx(NOW[1] * BIRDS * SHRUNK * left)
    assert list(answer.ratio_lower) == pytest.approx(((1 - NOW[0] * left) / (1 - NOW[0])) ** 30)
    assert list(answer.chance_of_stability[:2]) == pytest.approx([0, HIGH], rel=1e-4)
    breeders = run.table("answer_classes").set_index("age_class").loc["SB"]
    birds = 0.172 * BIRDS * SHRUNK
    assert list(breeders["birds":"bycatch_lower"]) == pytest.approx([birds, NOW[1] * birds, NOW[0] * birds])
    assert breeders.per_capita_median == pytest.approx(NOW[1])


def test_the_forecast_in_words(run):
    slope = np.polyfit(YEARS[:9], np.log(CENSUS.loc[:1998]), 1)[0]
    later, years = CENSUS.loc[1999:], np.arange(1, 13)
    paths = run.table("forecast").pairs_median[1:].to_numpy(), CENSUS[1998] * np.exp(slope * years)
    ours, trend = (np.abs(path - later).mean() for path in paths)
    inside = later.between(*(CENSUS[1998] * each**years for each in growth(NOW))).sum()
    assert f"Of the 12 later counts, {inside} are inside" in page_words(run)
    assert f"error is {ours:.0f} pairs, and that of a straight trend is {trend:.0f}." in page_words(run)


def test_the_tables_behind_it(run):
    assert list(run.table("reference_set").weight) == pytest.approx([LOW, HIGH], rel=1e-4)
    assert run.table("alternatives")["lambda"].to_numpy() == pytest.approx(growth(NOW))
    benefit = run.table("benefit").set_index(["kind", "scenario"]).sort_index(kind="stable")
    rule = benefit.loc["model", "rule"].query("compliance == 0.5")
    assert list(rule.ratio_median) == pytest.approx(1 + more_pairs(0.5))
    assert list(benefit.loc["alternative", "no_bycatch"].ratio_median) == pytest.approx((1 - NOW) ** -30)
    assert set(run.table("benefit").dropna(subset="compliance").scenario) == {"rule"}
    recent = run.table("benefit_by_year").query("scenario == 'baseline'").set_index("year").loc[2020]
    ends = CENSUS[2010] * growth(NOW) ** 10
    assert [recent.pairs_lower, recent.pairs_median, recent.ratio_upper] == pytest.approx([*ends, 1], rel=1e-5)
    assert run.table("uncertainty").chance_of_halving[0] == pytest.approx(LOW, rel=1e-4)
    numbers = run.table("headline").set_index(["quantity", "of"]).value
    assert numbers["deaths", "baseline"] == pytest.approx(NOW[1] * BIRDS * SHRUNK)
    assert list(numbers["chance of stability"][:3]) == pytest.approx([0, 1, HIGH], rel=1e-4)


def test_the_scenarios_tables_by_hand(run):
    deaths, now, unfished = NOW[0] * BIRDS, growth(NOW)[0], growth(0)[0]
    row = run.table("scenarios").set_index("scenario").loc["no_bycatch"]
    gain = (unfished / now) ** 70
    expected = {"baseline_bycatch": deaths, "baseline_lambda": now, "lambda_gained": unfished - now, "hooks": 8e6}
    expected |= {"relative_growth": unfished / now, "relative_population": gain}
    expected["final_pairs"] = CENSUS.iloc[-1] * unfished**70
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)
    assert run.table("scenarios").per_capita[0] == pytest.approx(NOW[0])
    by_class = run.table("scenario_classes").query("scenario == 'baseline'").filter(like="per_capita")
    assert by_class.to_numpy() == pytest.approx(np.tile([NOW[0], NOW[0], THEN[0]], (6, 1)))
    assert run.table("scenario_pairs").year.agg(["min", "max"]).tolist() == [2010, 2080]

    grid = run.table("efficacy_coverage")
    assert grid.efficacy.unique() == pytest.approx(np.linspace(0, 1, 51))
    assert grid["lambda"].to_numpy() == pytest.approx(unfished * (1 - NOW[0] * (1 - grid.efficacy * grid.coverage)))
    months = run.table("priorities").query("kind == 'month'")
    assert months["rank"].tolist() == list(range(1, 13))
    assert months.lambda_gained_per_million_hooks.to_numpy() == pytest.approx((unfished - now) / 8)
    limits, bearable = run.table("limits").set_index("limit"), BIRDS * (1 - 1 / unfished)
    assert limits.birds_per_year["break-even"] == pytest.approx(bearable, rel=1e-4)
    assert limits.deaths_over_limit.to_numpy() == pytest.approx(deaths / limits.birds_per_year.to_numpy())
    curve = run.table("closure_curve").set_index("cells")
    assert curve.loc[:, "hooks_given_up":"lambda"].to_numpy() == pytest.approx(
        np.array([[0, 0, 0, now], [8e6, 1, deaths, unfished]])
    )


def test_the_pooled_tables_by_hand(run):
    weights, deaths = np.array([LOW, HIGH]), NOW * BIRDS
    models, axes = run.table("reference_set"), run.table("reference_axes")
    assert models[["weight", "bycatch", "lambda", "lambda_no_bycatch"]].T.to_numpy() == pytest.approx(
        np.array([weights, deaths, growth(NOW), growth(0)]), rel=1e-4
    )
    assert axes[["weight", "bycatch", "chance_with_no_bycatch"]].T.to_numpy() == pytest.approx(
        np.array([weights, deaths, growth(0) >= 1]), rel=1e-4
    )
    assert axes.chance_under_rule.tolist() == list(growth(NOW * (1 - EFFICACY)) >= 1)
    assert run.table("reference_shares").groupby(["model", "kind"]).share.sum().tolist() == pytest.approx([1] * 4)
    assert run.table("uncertainty_fisheries").iloc[0, 1:3].tolist() == [1, pytest.approx(1)]
    bearable = run.table("uncertainty_bearable").iloc[0]
    assert [bearable["median"], bearable.upper] == pytest.approx([BIRDS * (1 - 1 / growth(0)[1])] * 2, rel=1e-4)
    drawn = run.table("uncertainty").set_index("scenario")
    assert drawn.lambda_gained_median.no_bycatch == pytest.approx(growth(0)[1] - growth(NOW)[1], rel=1e-4)
    assert drawn.baseline_bycatch.tolist() == pytest.approx([deaths[0]] * 2)
    assert drawn.adult_per_capita_median.baseline == pytest.approx(NOW[1])
    ladder = run.table("deaths_ladder")
    assert ladder.bycatch.tolist() == pytest.approx([42.5, deaths[0], deaths.mean(), deaths[1], deaths[1] * SHRUNK])
    assert ladder.per_capita.tolist() == pytest.approx([0.02, NOW[0], NOW.mean(), NOW[1], NOW[1]])
    other = run.table("alternatives").iloc[1]
    assert [other.bycatch, other["lambda"], other.lambda_no_bycatch, other.break_even] == pytest.approx(
        [deaths[1], growth(NOW)[1], growth(0)[1], BIRDS * (1 - 1 / growth(0)[1])], rel=1e-4
    )
    assert other.share_to_prevent == pytest.approx(1 - other.break_even / deaths[1])


def test_the_main_jobs_side_tables_by_hand(run):
    for step in ("03b", "03c"):
        assert run.table(f"catchability_{step}").iloc[0, 1:6].tolist() == pytest.approx(
            [0.0085, 10e6, 10e6 / 720, 0.00612, 85]
        )
    for step in ("03", "03b", "03c", "04b"):
        assert run.table(f"mass_balance_{step}").iloc[0, 1:5].tolist() == pytest.approx([85, 42.5, 42.5, 0])
    assert not [each for each in page_words(run).split(". ") if "no longer add up" in each]
    assert run.table("bpue_gaps")[["rank", "percent_of_total"]].to_numpy().tolist() == [[1, pytest.approx(100)]]
    assert run.table("bycatch_04b").percent_of_total.sum() == pytest.approx(100)
    assert run.table("regional_check").beta_over_global.max() == pytest.approx(1)
    assert run.table("method_comparison").per_capita.tolist() == pytest.approx([0.02, 0.02, 0.02, 17 / BIRDS])
    assert run.table("projection").year.agg(["min", "max"]).tolist() == [2000, 2060]
    assert run.table("colony_size").individuals.tolist() == pytest.approx([BIRDS, BIRDS * SHRUNK])
