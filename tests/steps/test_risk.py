"""One study's risk, and what a rule does to it."""

import numpy as np
import pytest
from at_risk import PST, species
from helpers import LIFE, QUICK, TinyStudy, first_page, page_words, results_of
from scipy import stats

from waal import assess_risk


def test_risk_and_what_the_rule_does_to_it_by_hand(tiny):
    row = assess_risk(results_of(species(tiny, 0.005).run("05")))
    deaths, prevented = 28.75, 0.8 * 0.5 * 6 / 11.5
    stated = {"birds": 2000, "bycatch": deaths, "per_capita": deaths / 2000, "pst": PST, "risk": deaths / PST}
    stated |= {"share_prevented": prevented, "risk_under_rule": (1 - prevented) * deaths / PST}
    assert row[list(stated)].to_dict() == pytest.approx(stated, rel=1e-4)
    risk = stats.gamma(1 / 0.3**2, scale=0.3**2 * deaths / PST)
    drawn = [*risk.ppf([0.5, 0.025, 0.975]), risk.sf(1)]
    assert list(row["risk_median":"chance_over_1"]) == pytest.approx(drawn, rel=0.02)
    h = risk.median() * PST / 2000
    assert row.ratio_median == pytest.approx(((1 - h * (1 - prevented)) / (1 - h)) ** 30, rel=1e-3)
    assert row.edge == {"south_of": -40}


def test_a_larger_colony_in_a_draw_has_a_larger_threshold(tiny):
    species(tiny, 0.005).write("uncertainty.yaml", {"draws": 1000, "vary": ["pairs"], "pairs_cv": 0.2})
    row = assess_risk(results_of(tiny.run("05")))
    assert row.risk_upper / row.risk == pytest.approx(np.exp(1.96 * np.sqrt(np.log(1.04))), rel=0.01)


def test_a_study_takes_anothers_measures_and_a_rule_with_no_edge_takes_its_reports_line(tiny, tmp_path):
    results = results_of(species(tiny, 0.005).run("05"))
    other = species(TinyStudy(tmp_path / "other"), 0.001, {"compliance": 1})
    other.write("scenarios.yaml", {"measures": {"nets": 0.6}})
    row = assess_risk(results, results_of(other).study)
    assert (row.edge, row.share_prevented) == ({"south_of": -20}, pytest.approx(0.6))
    assert assess_risk(results, results_of(other).study, {"south_of": -45}).share_prevented == pytest.approx(0.6 / 11.5)


@pytest.mark.slow
def test_no_observed_catch_is_no_estimate_and_no_risk(tiny):
    species(tiny, 0).inputs["populations"]["home"]["map"]["basis"] = "modelled"
    tiny.write("viability.yaml", QUICK["viability.yaml"])
    tiny.run()
    assert list(assess_risk(results_of(tiny)).index) == ["birds", "pst"]
    assert tiny.table("scenarios").risk_ratio.isna().all()
    assert "How many birds die? No estimate" in first_page(tiny)
    assert "Modelled maps hold all of the colony's birds." in first_page(tiny)
    assert "a year, and there is no estimate of deaths" in page_words(tiny)


def test_a_draw_that_is_impossible_counts_for_nothing_in_the_chance(tiny):
    species(tiny, 0.005).write("uncertainty.yaml", {"draws": 1000, "vary": ["bpue"], "bpue_cv": 1})
    tiny.write("demography.yaml", {"life": LIFE | {"adult_survival": 0.98}})  # Over 40 deaths a year are impossible.
    deaths = stats.expon(scale=28.75)
    chance = assess_risk(results_of(tiny.run("05"))).chance_over_1
    assert chance == pytest.approx(1 - deaths.cdf(PST) / deaths.cdf(40), abs=0.01)
