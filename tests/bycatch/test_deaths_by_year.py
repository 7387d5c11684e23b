"""Deaths by year, and the three windows. South of 30S the tiny study has 1, 12 and 8 million hooks in 1999 to 2001.

Each million kills 4.25 of its birds, 0.2% of every class.
"""

import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, albatross, results_of

from waal.demography.census import census_errors, run_through_census
from waal.demography.response import Response
from waal.errors import StudyWarning
from waal.report.years import census_sentence
from waal.steps.method import measured_and_recent_mortality

FIELD = 0.9749412
RATES = {"bpue_per_1000_hooks": {"pelagic": 0.0085}}


def test_each_year_by_hand_and_scaled_by_the_census(tiny):
    tiny.write("counts.csv", "year,pairs\n2000,600\n2001,400")
    tiny.inputs["counts"] = "counts.csv"
    years = tiny.run("05b").table("bycatch_by_year").groupby("year")
    assert list(years.bycatch.sum()) == pytest.approx([4.25, 51, 34])
    assert list(years.per_capita.mean()) == pytest.approx([0.002, 0.024, 0.016])
    assert list(years.bycatch_at_census.sum(min_count=1)) == pytest.approx([np.nan, 51 * 1.2, 34 * 0.8], nan_ok=True)


def test_survival_is_freed_of_one_windows_bycatch_and_given_anothers(tiny):
    tiny.write("bycatch.yaml", RATES | {"vital_rate_years": [1999, 2000], "scenario_years": [2001, 2001]})
    cryptic = [{"cryptic_deaths": {"multiplier": 2}}]
    tiny.write("scenarios.yaml", {"scenarios": {"half": [{"mitigate": {"efficacy": 0.5}}], "cryptic": cryptic}})
    tiny.write("uncertainty.yaml", {"draws": 20, "vary": []})
    tiny.run("06", "07")
    natural = FIELD / (1 - 0.013)
    assert list(tiny.table("growth")["lambda"]) == pytest.approx([FIELD, natural, natural * (1 - 0.016)])
    expected = [natural * (1 - 0.016), natural * (1 - 0.008), FIELD * (1 - 0.032) / (1 - 0.026), natural]
    assert list(tiny.table("scenarios")["lambda"]) == pytest.approx(expected)
    assert list(tiny.table("uncertainty").lambda_median) == pytest.approx(expected)
    assert list(tiny.table("scenarios").bycatch) == pytest.approx([34, 17, 68, 0])


@pytest.fixture
def ended(tiny):
    """A second source that stops after 2000."""
    tiny.write("early.csv", "year,lat,lon,hooks\n1999,-42.5,92.5,5000000\n2000,-42.5,92.5,5000000")
    tiny.inputs["effort"].append({"name": "early", "fishery": "pelagic", "path": "early.csv", "cell_size": 5})
    return tiny


def test_the_end_of_a_source_is_marked_and_never_taken_for_recent_fishing(ended, capsys):
    years = ended.run("05b").table("bycatch_by_year").groupby("year").first()
    assert (list(years.cut_short), years.sources_ended[2001]) == ([False, False, True], "early")
    assert "no sign of less fishing" in capsys.readouterr().out
    ended.write("bycatch.yaml", RATES | {"scenario_years": [2001, 2001]})
    assert "line 3: in scenario_years: the effort from early ends in 2000" in ended.fault("06")
    ended.inputs["effort"][1]["accept"] = ["years"]
    assert ended.run("06").table("scenarios").bycatch[0] == pytest.approx(34)
    ended.write("bycatch.yaml", RATES | {"scenario_years": [2001, 2005]})
    assert "does not cover 2005" in ended.fault("05")


def test_a_source_that_another_takes_over_from_has_not_ended(ended):
    ended.write("late.csv", "year,lat,lon,hooks\n2001,-42.5,92.5,4000000")
    ended.inputs["effort"].append({"name": "late", "fishery": "pelagic", "path": "late.csv", "cell_size": 5})
    assert not ended.run("05b").table("bycatch_by_year").incomplete.any()


def continued(tiny, years):
    """The tiny study's hooks go on to 2005, and a second source's `late` file takes over from `early`."""
    tiny.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,1000000\n" for year in range(2002, 2006)))
    tiny.write("late.csv", "year,lat,lon,hooks\n" + "".join(f"{year},-42.5,92.5,3000000\n" for year in years))
    tiny.inputs["effort"].append(
        {"name": "late", "fishery": "pelagic", "path": "late.csv", "cell_size": 5, "continues": "early"}
    )
    return tiny


def test_only_the_years_that_neither_source_has_are_a_gap(ended, capsys):
    continued(ended, [2004, 2005]).write("bycatch.yaml", RATES | {"scenario_years": [2004, 2005]})
    years = ended.run("05b", "06").table("bycatch_by_year").groupby("year").incomplete.first()
    assert list(years.index[years]) == [2001, 2002, 2003]
    assert ended.table("scenarios").bycatch[0] == pytest.approx(0.5 * 0.0085 * 4000)
    said = capsys.readouterr()
    assert "gap in 2001-2003" in said.out
    assert "too low" not in said.err
    ended.write("bycatch.yaml", RATES | {"scenario_years": [2003, 2005]})
    assert "early ends in 2000" in ended.fault("05")


def test_the_later_source_wins_in_a_year_that_both_have(ended):
    continued(ended, range(2000, 2006)).run("00")
    hooks = ended.table("effort_by_year").set_index(["source", "year"]).hooks
    assert (hooks["early"].to_dict(), hooks["late", 2000]) == ({1999: pytest.approx(5e6)}, pytest.approx(3e6))
    assert ended.table("effort_ledger").set_index("outcome").hooks["taken_over"] == 5e6


def test_an_ended_source_is_judged_at_the_catchability_of_the_years_that_it_lacks(ended):
    """It fished in the deadly years only. Its hooks would kill next to nothing now."""
    ended.inputs["effort"][1]["fishery"] = "demersal"
    ended.write("deep.csv", "year,lat,lon,hooks\n1999,-52.5,2.5,1000\n2001,-52.5,2.5,1000")
    ended.inputs["effort"].append({"name": "deep", "fishery": "demersal", "path": "deep.csv", "cell_size": 5})
    rows = [
        f'{name},{name[:-5]},{name[-4:]},"20-70S, 180W-180E",{birds},1000000'
        for name, birds in (("pelagic 2001", 4), ("demersal 1999", 9), ("demersal 2001", 0))
    ]
    ended.write("studies.csv", "\n".join(["citation,fishery,years,area,birds,hooks", *rows]))
    ended.inputs["bpue_studies"] = "studies.csv"
    ended.write(
        "calibration.yaml",
        {"groups": {"old": {"fishery": "demersal", "years": [1990, 2000]}, "new": {"fishery": "demersal"}}},
    )
    rates = {"bpue_per_1000_hooks": {"pelagic": 0.01, "demersal": 0.01}}
    ended.write("bycatch.yaml", rates | {"method": "calibrated", "scenario_years": [2001, 2001]})
    assert ended.run("06").table("scenarios").bycatch[0] == pytest.approx(0.5 * 4 * 11)
    ended.write("studies.csv", (ended.folder / "studies.csv").read_text().replace(",0,1000000", ",2,1000000"))
    assert "the effort from early ends in 2000" in ended.fault("05")


def test_deaths_are_scaled_by_the_census_of_the_years_that_the_colony_was_counted_in(tiny):
    tiny.write("counts.csv", "year,pairs\n1999,800\n2000,500\n2001,400")
    tiny.inputs["counts"], tiny.inputs["colony"]["counted_in"] = "counts.csv", 1999
    tiny.write("bycatch.yaml", RATES | {"scenario_years": [2001, 2001], "vital_rate_years": [2000, 2000]})
    years = tiny.run("05b").table("bycatch_by_year").groupby("year").bycatch_at_census.sum()
    assert list(years) == pytest.approx([4.25, 51 * 5 / 8, 34 / 2])
    assert list(tiny.table("colony_size").individuals) == pytest.approx([2125, 2125 / 2])


def test_the_run_through_the_census_stops_where_the_effort_does(ended):
    ended.write("hooks.csv", HOOKS + "".join(f"{year},1,JP,-42.5,-32.5,1000000\n" for year in range(1990, 1999)))
    ended.write("counts.csv", "year,pairs\n" + "".join(f"{year},500\n" for year in range(1994, 2005)))
    ended.inputs["counts"] = "counts.csv"
    assert list(ended.run("05b").table("census_runs").year) == list(range(1994, 2001))


@pytest.mark.parametrize(("census_follows", "verdict"), [("yearly", "census better"), ("constant", "census no better")])
def test_only_the_scale_is_fitted_and_the_verdict_follows_the_errors(census_follows, verdict):
    # With one h for every class, the matrix is the natural one times 1 - h, and its stable structure never changes.
    cycle, h = albatross(), pd.Series(np.repeat([0.0, 0.04], 10), pd.RangeIndex(1990, 2010, name="year"))
    classes = {stage.age_class for stage in cycle.survivors.values()}
    growth = {"yearly": FIELD * (1 - h) / 0.98, "constant": FIELD + 0 * h}
    paths = {name: 700 * rates.cumprod().shift(fill_value=1) for name, rates in growth.items()}
    constant = dict.fromkeys(classes, 0.02)
    mortality, census = pd.DataFrame(dict.fromkeys(classes, h)), paths[census_follows].drop(1995)
    runs = run_through_census(Response.around(cycle, constant), mortality, constant, census)
    assert list(runs[census_follows]) == pytest.approx(list(paths[census_follows]), rel=1e-5)
    assert verdict in census_sentence(census_errors(runs))


def test_published_estimates_are_met_for_their_own_birds_and_years(tiny):
    published = [
        {"source": "A", "bycatch": {"pelagic": 40}},
        {"source": "B", "bycatch": {"pelagic": 20}, "years": [2000, 2000], "covers": "population"},
        {"source": "C", "bycatch": {"pelagic": 80}, "years": [2016, 2016], "covers": "species", "interval": [70, 90]},
    ]
    tiny.write("bycatch.yaml", RATES | {"published_estimate": published})
    table = tiny.run("05b").table("published_estimates")
    assert list(table.ours) == pytest.approx([42.5, 102, 68])
    assert (table.our_first_year[0], table.our_last_year[0]) == (2000, 2001)
    assert list(table.verdict) == ["no clear disagreement", "ours is higher", "ours is lower"]
    assert list(tiny.table("method_comparison").query("method == 'published'").source) == ["A"]


def test_only_a_published_total_for_the_same_birds_and_years_stands_beside_the_methods(tiny):
    others = {"same": {}, "wider": {"covers": "species"}, "earlier": {"years": [1999, 1999]}}
    published = [{"source": name, "bycatch": {"pelagic": 5}, **more} for name, more in others.items()]
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "published_estimate": published})
    table = tiny.run("03c").table("method_comparison")
    assert list(table.source[table.method == "published"]) == ["same"]


@pytest.mark.parametrize(("key", "expected"), [("vital_rate_years", [0.024, 0.02]), ("scenario_years", [0.02, 0.024])])
def test_either_window_may_be_set_without_the_other(tiny, key, expected):
    """There are 12 million hooks in 2000, against a mean of 10."""
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, key: [2000, 2000]})
    mortality = measured_and_recent_mortality(results_of(tiny.run("03c")))
    assert [each["FB"] for each in mortality] == pytest.approx(expected)


def test_stored_deaths_that_are_not_the_methods_are_used_with_a_warning(tiny):
    results = results_of(tiny.run("03c"))
    stored = tiny.table("bycatch_03c")
    results.stored_table = lambda *_: stored.assign(per_capita=stored.per_capita * 1.01)
    with pytest.warns(StudyWarning, match="are not those of its method"):
        assert measured_and_recent_mortality(results)[0]["FB"] == pytest.approx(0.0202)
