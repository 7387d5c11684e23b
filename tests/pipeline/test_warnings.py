"""Warnings of one kind are given as one."""

import pytest
from helpers import HOOKS, waal

from waal.errors import joined


def test_warnings_that_end_alike_are_joined_and_nothing_else_is_lost():
    said = ["A is odd. Mend it.", "Klaer et al. 2012 has no area.", "B is odd. So is C. Mend it.", "A is odd. Mend it."]
    assert joined(said) == ["A is odd. B is odd. So is C. Mend it.", "Klaer et al. 2012 has no area."]
    both, one = "A is odd. B is odd. Mend it.", "B is odd. Mend it."
    assert joined([both, one]) == joined([one, both]) == [both]
    assert joined(["a/b.csv is odd. Mend it.", "b.csv is odd. Mend it."]) == ["a/b.csv is odd. b.csv is odd. Mend it."]


@pytest.mark.slow
def test_a_run_and_a_check_each_warn_once_of_hooks_with_no_flag(tiny, capsys):
    tiny.write("hooks.csv", HOOKS.replace("TW", ""))
    tiny.write(
        "calibration.yaml", {"groups": {"japan": {"fishery": "pelagic", "fleet": "JP"}, "rest": {"fishery": "pelagic"}}}
    )
    tiny.write("scenarios.yaml", {"scenarios": {"theirs": [{"mitigate": {"fleet": "JP", "efficacy": 0.5}}]}})
    for command in (["run", "--if-outdated", "04c", "06"], ["check"]):
        waal(*command, *tiny.options)
        [line] = [line for line in capsys.readouterr().err.splitlines() if "no flag" in line]
        assert "calibration.yaml" in line
        assert "in theirs" in line
