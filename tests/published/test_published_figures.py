"""`waal validate`, run whole."""

import pytest
from helpers import waal

from waal.io.results import read_result
from waal.published.comparison import Comparison


@pytest.mark.parametrize(
    ("comparison", "status"),
    [
        (Comparison("clear", 10, 11, 1.5), "match"),
        (Comparison("far", 10, 12, 1.5), "miss"),
        (Comparison("wrong sign", 1, -0.07, 1.5), "weak"),
        (Comparison("as without fishing", 0.175, 0.176, 0.004, no_effect=0.177), "weak"),
    ],
)
def test_agreement_that_no_effect_would_give_is_not_a_match(comparison, status):
    assert comparison.status == status


@pytest.mark.slow
def test_the_published_figures_and_their_known_misses(tmp_path, no_figures, capsys):
    waal("validate", "--out", tmp_path)
    table = read_result(tmp_path / "tables/published.csv").set_index(["paper", "quantity"])
    matched = table[table.status == "match"]
    assert (matched.published.abs() > matched.tolerance).all()
    assert f"In all, {len(matched)} of {len(table)} figures match" in capsys.readouterr().out

    disputed = ["all_sets, gamma 0.5: median quasi extinction years"]
    disputed += [f"night, gamma {gamma}: % of runs that grow" for gamma in (0, 0.5)]
    first, second = table.status["Baker & Wise 2005"], table.status["Baker & Wise 2005, second reading"]
    assert list(first.index[first == "miss"]) == disputed
    assert list(second[disputed]) == ["match"] * 3
    misses = (table.status == "miss").groupby("paper", sort=False).sum()
    assert list(misses) == [0, 0, 3, 8, 18, 2]  # As docs/validation.md lists them.
