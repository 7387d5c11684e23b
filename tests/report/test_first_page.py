"""What the report's first page says, on studies where it is true and on others built to make it false.

The tiny study kills 2% of each class at a rate of 0.0085. Field growth is 0.975, so no bycatch is stable above 2.5%.
"""

import html
import re

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, ROOT, waal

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
    page = (tiny.out / "report.html").read_text().partition("<body>")[2].partition("<nav>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_a_decline_that_mitigation_stops(tiny):
    text = summary(tiny, alternatives={"huge": rate(0.1)})
    for fact in (
        "85 a year",
        "4.0% of the colony",
        "bear about 33",
        "South Atlantic 50%; Indian Ocean 40%; Western Pacific 10%",
        "4.1 points a year",
        "Mitigation on all hooks south of 35°S",
        "10 million hooks",
        "95% of deaths at 100% compliance",
        "76% of deaths at 80% compliance",
        "rest on one model",
        "“huge”",
    ):
        assert fact in text
    for words in (
        "may not be enough",
        "agree on",
        "was measured in",
        "Becker",
        "modelled maps",
        "rough",
        "other estimates",
    ):
        assert words not in text
    assert not re.search(r"_|λ|lambda|\bstep\b|\.yaml", text)


def test_models_that_agree_on_the_decline_but_not_on_the_remedy(tiny):
    agreed, _, rest = summary(tiny, axes={"catch rate": {"low": rate(0.0085), "high": {}}}).partition("do not agree on")
    assert "shrinks under recent fishing" in agreed
    assert "prevent 95%" in agreed
    for fact in ("42 to 85 a year", "“catch rate”", "under 1% (low) to over 99% (high)", "may not be enough"):
        assert fact in rest
    assert "no bycatch is 50% (lowest model under 1%, highest over 99%)" in rest


def test_a_decline_that_ending_bycatch_would_not_stop(tiny):
    text = summary(tiny, 0.0085)
    assert "Probably not mitigation alone" in text
    assert "could bear" not in text


@pytest.mark.parametrize(
    ("daughters", "vary", "verdict"),
    [(1.2, [], "There is no decline"), (1.0, ["vital_rates"], "There may be no decline")],
)
def test_a_colony_that_is_not_declining(tiny, daughters, vary, verdict):
    tiny.write("demography.yaml", CYCLE.replace("offspring: {J2: 0.5}", f"offspring: {{J2: {daughters}}}"))
    assert verdict in summary(tiny, 0.0085, vary=vary)


def test_measures_that_are_too_weak_though_ending_bycatch_would_do(tiny):
    text = summary(tiny, measures={"night": 0.5})  # 61.7% of the deaths must be prevented.
    assert "Stronger measures" in text
    assert "chance of stability is under 1%" in text


def test_no_deaths(tiny):
    text = summary(tiny, 0)
    assert "0 a year" in text
    assert "Nowhere" in text
    assert "Costs 0.0 points" in text


def test_a_second_fishery_that_kills_most(tiny):
    tiny.write("deep.csv", "year,lat,lon,hooks\n2000,-52.5,2.5,3000000\n2001,-52.5,2.5,1000000")
    tiny.inputs["effort"].append({"name": "deep", "fishery": "Deep_Sea", "path": "deep.csv", "cell_size": 5})
    rates = {"bpue_per_1000_hooks": {"pelagic": 0.002, "Deep_Sea": 0.075}}
    text = summary(tiny, bycatch=rates)
    assert "Mostly Deep Sea" in text
    assert "Deep Sea 88%; pelagic 12%" in text  # 75 and 10 birds.


def test_then_and_now_and_the_cautions(tiny):
    years = np.arange(1990, 2001)
    tiny.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,12000000\n" for year in years[:9]))
    tiny.write(
        "counts.csv", pd.DataFrame({"year": years, "pairs": (500 * 1.01 ** (years - 2000)).round()}).to_csv(index=False)
    )
    tiny.write("hindcast.yaml", {"starts": 1, "resamples": 20})
    tiny.inputs |= {"counts": "counts.csv", "caveats": ["Our own caveat."]}
    tiny.inputs["colony"]["classes"]["NB"]["map"] = {"range": {"south": -70, "north": -20}}
    published = {"source": "Someone", "bycatch": {"pelagic": 10}}
    windows = {"vital_rate_years": [1990, 2000], "scenario_years": [2001, 2001], "published_estimate": published}
    text = summary(tiny, 0.0085, bycatch=windows, vary=["vital_rates"])
    for words in (
        "fishing as it was in 2001",
        "25% of the colony's birds",
        "The chances are rough",
        "lean towards the census",
        "well above other estimates: 4",
        "Our own caveat.",
    ):
        assert words in text
    assert re.search("measured in 1990–2000.*47 and 34 a year", (tiny.out / "report.html").read_text())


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
    assert "No listed measure" in (work.study.out / "report.html").read_text()
