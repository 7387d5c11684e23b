"""Several species side by side."""

import html
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from at_risk import PST, species
from helpers import ROOT, TinyStudy, waal

from waal.io.results import read_result
from waal.report.comparison import ranking_sentences, risk_figure


def ranked(*rows):
    columns = ["title", "risk", "risk_lower", "risk_upper", "risk_under_rule"]
    return pd.DataFrame(rows, columns=columns).assign(status="failed")


def test_the_ranking_says_which_places_are_not_certain_and_what_is_not_ranked():
    table = ranked(("A", 3, 2, 4, 0), ("B", 1, 0.5, 1.9, 0.5), ("C", 0.4, 0.1, 0.6, 0.1), ("D", *[np.nan] * 4))
    assert list(ranking_sentences(table)) == [
        "A has the highest risk, 3.00.",
        "The places of B and C are not certain, since their intervals overlap a neighbour's.",
        "Under the rule, B has the highest, 0.50.",
        "There is no risk to rank for D, which does not mean a low one.",
    ]
    assert list(ranking_sentences(table[1:3]))[1:] == ["Each interval overlaps the next, so the order is not certain."]
    assert len(list(ranking_sentences(table.iloc[[0, 2]].assign(risk_under_rule=[np.nan, 0.1])))) == 1
    [axes] = risk_figure(table).axes
    assert axes.get_xscale() == "log"
    assert [text.get_text() for text in axes.texts] == ["3.00", "0.00", "1.00", "0.50", "0.40", "0.10", "failed"]


@pytest.mark.slow
def test_one_studys_failure_or_lack_of_an_estimate_leaves_the_others_whole(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "studies").mkdir()
    (folder / "notes.txt").touch()
    names = "a_unread", "b_impossible", "c_low", "d_high", "e_uncaught", "f_trawled"
    unread, impossible, low, high, uncaught, trawled = (TinyStudy(folder / name) for name in names)
    species(impossible, 0.1)
    species(low, 0.001, {"efficacy": 1})
    species(high, 0.005, {"efficacy": 0.1}, phi=1)
    species(uncaught, 0)
    trawled.inputs["years"] = [2001, 2001]
    trawled.write("hooks.csv", "year,lat,lon,hooks\n2001,-22.5,72.5,3000000")
    species(trawled, 0.001)
    waal("compare", *sorted(folder.iterdir()), "--out", "out")

    table = read_result(tmp_path / "out/tables/comparison.csv").set_index("study")
    assert table.status.to_dict() == {
        **dict.fromkeys(["d_high", "c_low", "f_trawled"], "ok"),
        **{"a_unread": "failed", "b_impossible": "failed", "e_uncaught": "no estimate"},
    }
    assert list(table.risk[:3]) == pytest.approx([28.75 / 2 / PST, 5.75 / PST, 1.5 / PST], rel=1e-4)
    assert list(table.share_prevented[:2]) == pytest.approx([0.4 * 6 / 11.5] * 2)
    assert table.risk[3:].isna().all()
    page, said = html.unescape((tmp_path / "out/comparison.html").read_text()), capsys.readouterr()
    for words in (
        "B_Impossible failed: The bycatch estimate is impossible",
        "a_unread failed: ",
        "E_Uncaught has no estimate",
        "F_Trawled: the rule could not be tested",
        "years of fishing differ",
        "hooks a year differ",
        "conventions for the PST differ",
    ):
        assert words in page
        assert words in said.err
    assert "takes the rule of B_Impossible: mitigation on all hooks south of 40°S, at 50% compliance" in page
    with pytest.raises(SystemExit, match="no study could be run"):
        waal("compare", unread.folder, "--out", "out")


@pytest.mark.slow
def test_the_three_great_albatrosses_have_the_risks_of_a_separate_sum(shared, tmp_path):
    waal("init", tmp_path)
    command = re.search(r"^make data (compare .*?)( +#.*)?$", (ROOT / "README.md").read_text(), re.M)[1]
    done = subprocess.run(
        f"make {command} DATA={shared}/data", shell=True, cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    table = read_result(tmp_path / "outputs/comparison/tables/comparison.csv").set_index("study")
    assert list(table.index) == ["wandering", "gibsons", "tristan"]
    assert list(table.risk) == pytest.approx([1.35, 0.55, 0.44], rel=0.03)
    assert list(table.pst) == pytest.approx([609, 314, 145], abs=0.5)
    assert list(table.share_prevented) == pytest.approx([0.965, 0.79, 0.91], abs=0.01)
    assert "Bird Island" not in (tmp_path / "outputs/comparison/comparison.html").read_text()


@pytest.mark.slow
def test_the_manuals_other_species_goes_from_files_to_a_report_with_no_word_of_ours(tmp_path):
    waal("init", tmp_path)
    page = (ROOT / "docs/your-data.md").read_text().partition("## From your files to a report")[2].partition("\n## ")[0]
    files = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.S))
    (tmp_path / "mine").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert sum(text.count("\n") for name, text in files.items() if name.endswith(".yaml")) <= 25
    command = re.search(r"```sh\n(.*)\n", page)[1]
    done = subprocess.run(f"{command} VERBOSE=1", shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "51.0 My Island birds a year" in done.stdout  # 0.02 x 2,550 thousand hooks.
    assert "Bird Island" not in done.stdout + (tmp_path / "outputs/mine/report.html").read_text()


def test_the_starting_study_is_sound_and_says_that_it_is_invented(capsys):
    waal("check", "--config", ROOT / "config/my_species")
    said = capsys.readouterr()
    assert ("Basis: DEMONSTRATION" in said.out, said.err) == (True, "")
