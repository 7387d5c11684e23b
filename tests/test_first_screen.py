"""Every sentence of the report's summary, on a study where it is true and on one built to make it false.

The tiny study kills 2% of each class at a rate of 0.0085. Field growth is 0.975, so no bycatch is stable above 2.5%.
"""

import html
import re

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, ROOT, waal

CYCLE = (ROOT / "config/demography.yaml").read_text()


def rate(value):
    return {"bycatch": {"bpue_per_1000_hooks": {"pelagic": value}}}


def summary(tiny, pelagic=0.017, measures=None, alternatives=None, bycatch=None, **uncertainty):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": pelagic, "Deep_Sea": 0.005}, **(bycatch or {})})
    tiny.write(
        "scenarios.yaml", {"measures": measures or {"BSL": 0.8, "night_setting": 0.75}, "projection": {"years": 2}}
    )
    tiny.write("uncertainty.yaml", {"draws": 1000, "projection_draws": 10, "vary": [], **uncertainty})
    tiny.write("alternatives.yaml", {"alternatives": alternatives or {}})
    tiny.write("pair_bonds.yaml", {"skip": True})
    tiny.write("viability.yaml", {"runs": 2, "years": 10, "sweep_gammas": [0]})
    waal("run", "12", *tiny.options)
    page = (tiny.out / "report.html").read_text().partition("<body>")[2].partition("<nav>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_a_decline_that_mitigation_stops(tiny):
    alternatives = {"a_lower_rate": rate(0.0085), "FAO": rate(0.02), "huge": rate(0.1)}
    text = summary(tiny, alternatives=alternatives)
    for words in (
        "85 a year That is 4.0% of the colony each year. The 95% interval is 85 to 85. The alternatives give 42 to 100.",
        "The colony could bear about 33. The chance that the colony shrinks with this many is over 99%. It holds in all 2",
        "All pelagic Birds a year by fishery: pelagic 85. By region: South Atlantic 50%; Indian Ocean 40%; Western Pacific 10%.",
        "Costs 4.1 points a year",
        "(95% interval 4.1 to 4.1)",
        "stable with no bycatch is over 99%. It holds in 1 of 2 alternatives, and is overturned by “a lower rate”.",
        # 61.7% of the deaths must be prevented.
        "Mitigation on 65% of hooks That is BSL and night setting, assumed to prevent 95% of deaths where used.",
        "The study counts 10 million hooks a year. The same chance comes from BSL alone, on 78% of hooks.",
        "this stops the decline is over 99%. It holds in 1 of 2",
        "Not counted among the alternatives: “huge”, which would kill more birds than die from all causes.",
    ):
        assert words in text
    for words in (
        "riskiest",
        "No coverage",
        "was measured in",
        "Becker",
        "modelled maps",
        "rough",
        "lean",
        "other estimates",
    ):
        assert words not in text
    assert not re.search(r"_|λ|lambda|\bstep\b|\.yaml", text)


def test_a_decline_that_ending_bycatch_would_not_stop(tiny):
    text = summary(tiny, 0.0085, alternatives={"doubled": rate(0.017)})
    assert "Not ending bycatch alone" in text
    assert (
        "would shrink even with no bycatch is over 99%. It holds in 0 of 1 alternative, and is overturned by “doubled”."
        in text
    )
    assert "could bear" not in text
    assert "Mitigation on" not in text


def test_a_colony_that_is_not_declining(tiny):
    tiny.write("demography.yaml", CYCLE.replace("offspring: {J2: 0.5}", "offspring: {J2: 1.2}"))
    text = summary(tiny, 0.0085)
    assert "There is no decline" in text
    assert "the colony can bear this many is over 99%. It was not tried under other inputs." in text
    assert "shrinks" not in text
    assert "The alternatives give" not in text


@pytest.mark.parametrize(
    ("daughters", "words"), [(1.0, "There may be no decline"), (0.5, "Probably not ending bycatch alone")]
)
def test_an_unsure_verdict_is_worded_so(tiny, daughters, words):
    tiny.write("demography.yaml", CYCLE.replace("offspring: {J2: 0.5}", f"offspring: {{J2: {daughters}}}"))
    assert words in summary(tiny, 0.0085, vary=["vital_rates"])


def test_measures_that_are_too_weak(tiny):
    text = summary(tiny, measures={"night": 0.5}, alternatives={"more": rate(0.024)})
    assert "No listed measure Even on every hook, night gives less than an even chance" in text
    assert "overturned by “more”" in text  # There, 44% of the deaths is enough.


def test_an_answer_that_is_only_just_likely_says_perhaps(tiny):
    text = summary(tiny, 0.0125, vary=["bpue"])
    assert re.search(r"Perhaps mitigation on \d+% of hooks", text)
    assert re.search(r"No coverage gives a chance of 80%: every hook gives [5-7]\d%", text)
    assert re.search(r"this stops the decline is 5\d%", text)


def test_no_deaths(tiny):
    text = summary(tiny, 0)
    assert "0 a year" in text
    assert "Nowhere" in text
    assert "Costs 0.0 points" in text


def test_a_second_fishery_that_kills_most_on_a_few_risky_hooks(tiny):
    tiny.write("deep.csv", "year,lat,lon,hooks\n2000,-52.5,2.5,3000000\n2001,-52.5,2.5,1000000")
    tiny.inputs["effort"].append({"name": "deep", "fishery": "Deep_Sea", "path": "deep.csv", "cell_size": 5})
    rates = {"bpue_per_1000_hooks": {"pelagic": 0.002, "Deep_Sea": 0.075}}
    text = summary(
        tiny,
        bycatch=rates,
        alternatives={"pelagic is worse": {"bycatch": {"bpue_per_1000_hooks": {"pelagic": 0.01, "Deep_Sea": 0.01}}}},
    )
    assert "88% Deep Sea Birds a year by fishery: Deep Sea 75; pelagic 10." in text
    assert "Deep Sea fishing kills most is over 99%. It holds in 0 of 1" in text
    # A sixth of the hooks cause 75 of the 85 deaths, and 61.7% / 95% of those must be covered.
    assert "On the riskiest fleets, regions and months first, 13% of hooks gives the same chance." in text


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
        "measured in 1990–2000, when longlines killed about 47 a year.",
        "We take those deaths out, and put in the 34 a year of 2001.",
        "For 2000–2001, Becker's framework, with one catch rate for each fishery, gives 4",
        "25% of the colony's birds are on modelled maps",
        "The chances are rough",
        "the chances lean towards the census",
        "well above other estimates: 4",
        "the colony would be stable with no bycatch is 9",  # The stated rates say otherwise, but the census grows.
        "Our own caveat.",
    ):
        assert words in text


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
