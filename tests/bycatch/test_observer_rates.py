import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from waal.bycatch.intervals import bootstrap_interval
from waal.bycatch.observer import Observations, total_deaths
from waal.config.review import Observer, Review
from waal.config.study import load_study
from waal.errors import StudyError
from waal.steps.observers import analyse_observers

# Baker & Wise (2005), Table 2, between 25S and 35S; and Table 3's hooks.
SHEARWATERS = pd.DataFrame(
    {"time": ["night", "day"] * 2, "hooks": [9510, 18141, 83023, 205201], "birds": [0, 4, 35, 207]}
)
EFFORT = pd.DataFrame({"year": range(1998, 2003), "hooks": np.array([3862, 4378, 4473, 4883, 6140]) * 1000})


def test_baker_and_wises_rates():
    observed = Observations(SHEARWATERS)
    assert list(observed.rates(["time"]).bpue_per_1000_hooks.round(3)) == [0.945, 0.378]
    assert observed.rates().bpue_per_1000_hooks.round(3).item() == 0.779


@pytest.mark.parametrize(
    ("time", "deaths", "per_cent"),
    [
        ("night", [1460, 1655, 1691, 1846, 2321], 3.8),
        ("day", [3650, 4137, 4227, 4614, 5802], 9.6),
        (None, [3008, 3410, 3484, 3804, 4783], 7.9),
    ],
)
def test_baker_and_wises_deaths_and_mortality(time, deaths, per_cent):
    # The paper multiplies rates rounded to three decimals, and 0.0005 is 0.13% of the lowest.
    expanded = Observations(SHEARWATERS).expand(EFFORT.assign(time=time), ["time"] if time else [])
    assert list(expanded.deaths) == pytest.approx(deaths, rel=0.0013)
    assert 100 * expanded.deaths.mean() / 47000 == pytest.approx(per_cent, abs=0.06)


def test_no_birds_gives_the_exact_upper_bound():
    low, high, _ = bootstrap_interval([0, 0, 0], [1000, 1000, 1555], 1000, np.random.default_rng(0))
    assert (low, high) == pytest.approx((0, -np.log(0.025) / 3.555))


def test_resampling_trips_covers_the_truth_and_resampling_their_sets_does_not():
    rng, covered = np.random.default_rng(1), []
    for _ in range(400):
        hooks = rng.integers(1000, 3000, (25, 12))
        birds = rng.poisson(0.4 * rng.gamma(1, 1, (25, 1)) * hooks / 1000)
        units = (birds.sum(axis=1), hooks.sum(axis=1)), (birds.ravel(), hooks.ravel())
        covered.append([low <= 0.4 <= high for low, high, _ in (bootstrap_interval(*each, 500, rng) for each in units)])
    by_trip, by_set = np.mean(covered, axis=0)
    assert by_trip == pytest.approx(0.95, abs=0.03)
    assert by_set < 0.8


def test_the_namibian_sets_run_as_they_are(shared):
    study = load_study(ROOT / "config/southern_ocean", ROOT / "config", shared / "data")
    rates = analyse_observers(study.inputs.observer, study.review)[0]["observer_rates"]
    totals = rates.groupby("by")[["birds", "hooks"]].sum()
    assert totals.to_dict("index") == {by: {"birds": 633, "hooks": 1_800_807} for by in ("all", "DayNight", "ToriLine")}
    assert ((rates.lower <= rates.bpue_per_1000_hooks) & (rates.bpue_per_1000_hooks < rates.upper)).all()


def programme(tmp_path, effort):
    (tmp_path / "sets.csv").write_text(
        "year,lat,lon,Time,birds,hooks\n2001,-32,178.5,day,6,2000\n2004,-36,-179.5,Night,1,2000"
    )
    (tmp_path / "effort.csv").write_text(effort)
    study = {"fishery": "pelagic", "species_share": 0.1}
    settings = {
        "strata": ["time", "latitude_band"],
        "effort": tmp_path / "effort.csv",
        "individuals": 1000,
        "study": study,
    }
    return analyse_observers([Observer(name="test", path=tmp_path / "sets.csv", rows="strata", **settings)], Review())


def test_stratum_counts_expand_to_effort_and_enter_the_review(tmp_path):
    tables, studies = programme(tmp_path, "time,hooks\nDay,10000\nnight,40000")
    assert list(tables["observer_rates"].stratum) == ["all", "Night", "day", "30-35S", "35-40S"]
    assert list(tables["observer_totals"].loc[0, ["deaths", "per_capita"]]) == pytest.approx([30 + 20, 0.05])
    study = studies.iloc[0]
    assert (study.rate, study.first_year, study.last_year) == (1.75, 2001, 2004)
    assert study.box.model_dump() == {"south": -36, "north": -31, "west": 178, "east": -179}


def test_effort_in_a_stratum_that_nobody_observed_is_refused(tmp_path):
    with pytest.raises(StudyError, match="no hooks were observed in the stratum dusk"):
        programme(tmp_path, "time,hooks\ndusk,10000")


def test_the_bounds_of_two_strata_add_in_squares():
    strata = pd.DataFrame(
        {"season": ["wet", "dry"], "hooks": 1, "deaths": [10, 20], "lower": [7, 16], "upper": [15, 32]}
    )
    assert total_deaths(strata, ["season"]) == pytest.approx(
        {"hooks": 2, "deaths": 30, "lower": 30 - 5, "upper": 30 + 13}
    )
