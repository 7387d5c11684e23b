"""What the report's first page says, on studies where it is true and on others built to make it false.

The tiny study kills 2% of each class at a rate of 0.0085. Field growth is 0.975, so no bycatch is stable above 2.5%.
"""

import html
import re

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, ROOT, first_page, page_words, waal

pytestmark = pytest.mark.slow

CYCLE = (ROOT / "config/demography.yaml").read_text()


def rate(value):
    return {"bycatch": {"bpue_per_1000_hooks": {"pelagic": value}}}


def summary(tiny, pelagic=0.017, measures=None, alternatives=None, bycatch=None, axes=None, **uncertainty):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": pelagic, "Deep_Sea": 0.005}, **(bycatch or {})})
    tiny.write(
        "scenarios.yaml", {"measures": measures or {"BSL": 0.8, "night_setting": 0.75}, "projection": {"years": 2}}
    )
    tiny.write("uncertainty.yaml", {"draws": 400, "projection_draws": 10, "vary": [], **uncertainty})
    tiny.write("alternatives.yaml", {"alternatives": alternatives or {}, "reference_set": axes or {}})
    tiny.write("pair_bonds.yaml", {"skip": True})
    tiny.write("viability.yaml", {"runs": 2, "years": 10, "sweep_gammas": [0]})
    waal("run", "12", *tiny.options)
    return first_page(tiny)


def whole_report(tiny):
    return html.unescape((tiny.out / "report.html").read_text())


def test_one_model_with_no_census(tiny):
    text = summary(tiny, alternatives={"huge": rate(0.1)})
    for fact in (
        "The study has no census",
        "85 a year That is 4.0% of the colony's 2,125 birds.",
        f"that is {(0.998 / 0.96) ** 2:.2f} times as many.",
        "BSL and night setting on all hooks south of 35°S: 10 million hooks",
        "prevent 95% of the deaths",
        "is under 1% either way",
        "There is one model",
    ):
        assert fact in text
    for words in (
        "The models give",
        "Modelled maps",
        "rough",
        "published",
        "variance",
    ):
        assert words not in text
    assert not re.search(r"_|λ|lambda|\bstep\b|\.yaml", text)
    assert "“huge”" in whole_report(tiny)


def test_models_that_agree_on_the_decline_but_not_on_the_remedy(tiny):
    summary(tiny, axes={"catch rate": {"low": rate(0.0085), "high": {}}})
    agreed, _, rest = whole_report(tiny).partition("models agree on")[2].partition("do not agree on")
    assert "shrinks under recent fishing" in agreed
    assert "prevent" not in agreed
    assert "How many of 2,125 birds die: 42 to 85 a year" in rest


def test_a_line_that_the_northern_limit_sets(tiny):
    tiny.write("hooks.csv", HOOKS + "2000,1,JP,-32.5,2.5,4000000\n2000,1,JP,-27.5,2.5,2000000\n")
    summary(tiny, 0.01, bycatch={"other_north_limits": [-35, -25, -20]}, vary=["bpue"])
    text = page_words(tiny)
    assert "The line is at 30°S because the study counts no hooks north of it" in text
    assert "step 03c between 50 and 72 birds" in text
    assert "First, pelagic catch rate" in text
    assert "The data most worth getting are observed catches on pelagic hooks." in text


def test_a_colony_with_vital_rates_of_its_own(tiny):
    tiny.write("demography.yaml", CYCLE.replace("Bird Island", "Test Island"))
    assert "Bird Island" not in summary(tiny)


def test_a_rate_of_zero_gives_no_estimate_and_no_advice(tiny):
    text = summary(tiny, 0)
    assert "How many birds die? No estimate" in text
    assert "buy?" not in text


def test_no_possible_draw(tiny):
    text = summary(tiny, 0.0085, axes={"catch rate": {"huge": rate(0.1), "vast": rate(0.2)}})
    assert text.count("Every draw kills more birds") == 3
    assert "nan" not in text


def test_a_second_fishery_that_kills_most(tiny):
    tiny.write("deep.csv", "year,lat,lon,hooks\n2000,-52.5,2.5,3000000\n2001,-52.5,2.5,1000000")
    tiny.inputs["effort"].append({"name": "deep", "fishery": "Deep_Sea", "path": "deep.csv", "cell_size": 5})
    rates = {"bpue_per_1000_hooks": {"pelagic": 0.002, "Deep_Sea": 0.075}}
    assert "Deep Sea hooks cause 88% of the deaths" in summary(tiny, bycatch=rates)  # 75 and 10 birds.


def test_then_and_now_and_the_cautions(tiny):
    years = np.arange(1990, 2001)
    tiny.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,12000000\n" for year in years[:9]))
    tiny.write(
        "counts.csv", pd.DataFrame({"year": years, "pairs": (500 * 1.02 ** (years - 2000)).round()}).to_csv(index=False)
    )
    tiny.write("hindcast.yaml", {"starts": 1, "resamples": 20})
    tiny.inputs |= {"counts": "counts.csv", "caveats": ["Our own caveat."]}
    tiny.inputs["colony"]["classes"]["NB"]["map"] = {"range": {"south": -70, "north": -20}}
    published = {"source": "Someone", "bycatch": {"pelagic": 100}}
    windows = {"vital_rate_years": [1990, 2000], "scenario_years": [2001, 2001], "published_estimate": published}
    text = summary(tiny, 0.0085, bycatch=windows, vary=["vital_rates"])
    for words in (
        "fishing as it was in 2001",
        "25% of the colony's birds",
        "the figures are rough",
        "assumed errors in the vital rates",
    ):
        assert words in text
    for words in (
        "lean towards the census",
        "Someone: 100 birds a year",
        "Our own caveat.",
        "+2.0% since 1993",
        "benefit is larger",
    ):
        assert words in whole_report(tiny)
    assert re.search("measured in 1990–2000.*47 and 34 a year", whole_report(tiny))


def test_a_report_is_marked_after_a_partial_or_failed_run_and_renewed_by_a_whole_one(tiny, capsys):
    def is_marked():
        return "OUT OF DATE" in (tiny.out / "report.html").read_text()

    summary(tiny)
    tiny.run("01")
    assert not is_marked()
    tiny.write("bycatch.yaml", rate(0.0085)["bycatch"])
    tiny.run("03c")
    assert is_marked()
    assert "report.html is out of date" in capsys.readouterr().out
    summary(tiny)
    assert not is_marked()
    tiny.write("bycatch.yaml", "north_limt: 1")
    assert tiny.fault().count("report.html is out of date, and is marked so") == 1
    assert is_marked()


def test_a_study_with_no_measures_gets_a_report(work):
    work.study.write("scenarios.yaml", {"measures": {}})
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.013}})
    work.make()
    assert "What would ending bycatch buy?" in first_page(work.study)
    assert "No rule was tested" in first_page(work.study)


@pytest.mark.parametrize(
    ("total", "words"),
    [
        (
            85,
            [
                "is over 99%, or under 1% on a published total",
                "On a published total, 42 die.",
                "85 deaths a year in 2000–2001 for the whole species on pelagic hooks, from Someone. Catchability",
                "taken as exact. No census tests either.",
            ],
        ),
        (850, ["Then every draw kills more birds"]),
    ],
)
def test_both_answers(tiny, total, words):
    anchor = {"source": "Someone", "covers": "species", "bycatch": {"pelagic": total}, "anchor": True}
    text = summary(tiny, bycatch={"published_estimate": anchor})
    assert [each for each in words if each not in text] == []
    assert "nan" not in text


def test_a_census_that_can_tell_the_two_answers_apart(tiny):
    """Growth now is the field's x (1 - h) / (1 - 1.5 h). The later counts follow that of h = 2%, and the study has 3.2%."""
    years = np.arange(1975, 2025)
    tiny.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,12000000\n" for year in range(1975, 1999)))
    pairs = 500 * np.where(years <= 1998, 0.9749, 0.9749 * 0.98 / 0.97) ** (years - 1998.0)
    tiny.write("counts.csv", pd.DataFrame({"year": years, "pairs": pairs.round()}).to_csv(index=False))
    tiny.write("hindcast.yaml", {"starts": 1, "resamples": 20})
    tiny.inputs["counts"] = "counts.csv"
    for total, verdict in ((85, "favours the published total, by over 100 to 1"), (136, "cannot tell the two apart")):
        anchor = {"source": "Someone", "covers": "species", "bycatch": {"pelagic": total}, "anchor": True}
        windows = {"vital_rate_years": [1975, 1998], "scenario_years": [2001, 2001], "published_estimate": anchor}
        assert verdict in summary(tiny, bycatch=windows, weigh_by_later_counts=True)
