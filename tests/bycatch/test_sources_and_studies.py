"""Absent years, studies' rates and their groups, on a few rows of hooks and with no files."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import COARSE, random_birds, random_hooks
from scipy import sparse, stats

from waal.bycatch.calibration import Groups, group_catchability, study_encounters
from waal.bycatch.methods import bycatch_table, estimate_bycatch
from waal.bycatch.own_formula import estimate_from
from waal.bycatch.review import STUDY_COLUMNS, global_sources, species_rates
from waal.bycatch.years import Yearly, absent_years, colony_size_table, published_table
from waal.config.base import Box
from waal.config.bycatch import PublishedEstimate
from waal.config.calibration import Group
from waal.config.review import Review
from waal.errors import StudyError, attempt
from waal.spatial.birds import Seasons
from waal.spatial.effort import Effort

BIRDS = random_birds(np.random.default_rng(2))
CELL = int(BIRDS.colony_map.argmax(...)["lat"] * 12 + BIRDS.colony_map.argmax(...)["lon"])
DENSITY = float(BIRDS.density.to_numpy().ravel()[CELL])


def effort(**sources):
    """Each source has its first and last year, and its million hooks a year, all in one cell."""
    rows = [
        (name, "pelagic", name, year, 1, CELL, 1e6 * hooks)
        for name, (first, last, hooks) in sources.items()
        for year in range(first, last + 1)
    ]
    columns = ["source", "fishery", "fleet", "year", "month", "cell", "hooks"]
    return Effort(pd.DataFrame(rows, columns=columns), sparse.eye_array(COARSE.size, format="csr"), COARSE)


def yearly(**sources):
    """A million hooks kill 10 birds of the species."""
    hooks = effort(**sources)
    return Yearly(estimate_bycatch("local_share", hooks, BIRDS, {"pelagic": 0.01}), hooks)


def test_the_years_that_a_series_lacks_are_each_listed_once():
    hooks = effort(old=(2002, 2003, 1), new=(2006, 2007, 1), other=(2000, 2009, 1))
    assert absent_years(hooks, {"new": "old"}, 2000, 2009) == {
        "old": ([2000, 2001], [2004, 2005]),
        "new": ([], [2008, 2009]),
        "other": ([], []),
    }
    assert absent_years(hooks, {}, 2005, 2005) == {"old": ([], [2005]), "new": ([2005], []), "other": ([], [])}
    assert absent_years(hooks, {"new": "old"}, 2003, 2004)["old"] == ([], [2004])
    assert absent_years(hooks, {}, 2000, 2001)["new"] == ([2000, 2001], [])


def test_studies_with_no_area_span_the_species_own_rates():
    studies = {"fishery": "pelagic", "rate": [0.2, 0.1, 9], "species_share": [0.1, 0.5, 1], "box": [None, None, Box()]}
    assert global_sources(pd.DataFrame(studies)) == {"pelagic": pytest.approx((0.02, 0.05))}


@pytest.mark.parametrize(("hooks", "matters"), [(5.2, False), (5.3, True)])
def test_an_absent_source_matters_from_5_per_cent_of_the_deaths(hooks, matters):
    years = yearly(main=(2000, 2006, 100), brief=(2002, 2004, hooks))
    assert years.coverage.cut_short.tolist() == [False] * 5 + [matters] * 2
    assert years.coverage.incomplete.tolist() == [matters] * 2 + [False] * 3 + [matters] * 2
    assert years.last_whole_year == (2004 if matters else 2006)
    assert isinstance(attempt(lambda: years.require_covered((2005, 2006))).value, StudyError) == matters
    assert len(attempt(lambda: years.require_covered((2000, 2001))).warned) == matters


def test_a_source_that_hands_over_to_another_leaves_no_gap():
    years = yearly(first=(2000, 2002, 1), second=(2003, 2005, 3))
    assert not years.coverage.incomplete.any()
    assert attempt(lambda: years.require_covered((2000, 2005))).warned == []
    assert "begins after 1999" in attempt(lambda: years.require_covered((1999, 2000))).warned[0]
    for window in ((2004, 2006), (1990, 1999)):
        with pytest.raises(StudyError, match="runs from 2000 to 2005"):
            years.require_covered(window)
    mean = years.mean((2002, 2003)).bycatch.sum()
    assert [mean, float(years.map((2002, 2003)).sum())] == pytest.approx(
        [2 * years.mean((2000, 2000)).bycatch.sum()] * 2
    )


@pytest.mark.parametrize(
    ("total", "years", "ours", "verdict"),
    [
        (19, (2004, 2009), 30, "ours is higher"),
        (21, (2008, 2009), 30, "no clear"),
        (16, (1990, 1995), 10, "ours is lower"),
    ],
)
def test_a_published_total_meets_the_nearest_years_and_differs_beyond_half_as_much_again(total, years, ours, verdict):
    published = PublishedEstimate(source="A", covers="species", years=years, bycatch={"pelagic": total})
    row = published_table(yearly(first=(2000, 2002, 1), second=(2003, 2005, 3)), [published], (2000, 2005)).iloc[0]
    assert (row.ours, row.verdict[: len(verdict)]) == (pytest.approx(ours), verdict)
    assert (row.our_first_year, row.our_last_year) == {19: (2004, 2005), 21: (2005, 2005), 16: (2000, 2000)}[total]


def test_the_colony_is_scaled_by_the_mean_counts_or_else_not_at_all():
    census = pd.Series([100, 300, 50, 150], range(2000, 2004))
    assert colony_size_table(800, census, (2000, 2001), (2002, 2003)).individuals.tolist() == [800, 400]
    lacking = attempt(lambda: colony_size_table(800, census, (2000, 2001), (2010, 2011)))
    assert np.isnan(lacking.value.individuals[1])
    assert "no count in 2010-2011" in lacking.warned[0]
    assert not attempt(lambda: colony_size_table(800, census, (2010, 2011), (2010, 2011))).warned


def studies(*rows):
    usual = {"citation": "A", "fishery": "pelagic", "fleet": "", "first_year": 2000, "last_year": 2001, "box": Box()}
    usual |= {"quality": "high", "note": "", "species_share": 0.5}
    return pd.DataFrame([usual | row for row in rows], columns=STUDY_COLUMNS).astype({"lower": float, "upper": float})


COUNTED, GIVEN, BARE = {"rate": 0.08, "hooks": 1e6}, {"rate": 0.08, "lower": 0.04, "upper": 0.1184}, {"rate": 0.08}
NONE_SEEN = {"rate": 0, "lower": 0, "upper": 0.02}


def test_a_rates_variance_is_from_its_count_its_interval_or_an_assumed_cv():
    rates = species_rates(studies(COUNTED, GIVEN, BARE, {"rate": 0}), Review(cv_if_unknown=0.25, hooks_if_unknown=1e5))
    assert rates.variance.tolist() == pytest.approx([80 * 0.0005**2, 0.01**2, 0.01**2, 0], rel=1e-3)
    assert rates.one_more_bird.tolist() == pytest.approx([0.0005, 0, 0, 0.005])
    assert rates.loc[2, ["lower", "upper"]].tolist() == pytest.approx(stats.gamma.ppf([0.025, 0.975], 16, scale=0.0025))


def test_a_studys_birds_encounters_and_variance_in_each_of_its_groups():
    """A quarter of the hooks are in the first group. An interval stands for the hooks that would make it a Poisson one."""
    groups = Groups({name: Group(fishery="pelagic", fleet=name) for name in "ab"})
    hooks, settings = effort(a=(2000, 2001, 1), b=(2000, 2001, 3)), Review(cv_if_unknown=0.5, hooks_if_unknown=1e5)
    table = study_encounters(studies(COUNTED, GIVEN, BARE, NONE_SEEN), hooks, BIRDS, groups, settings, (2000, 2001))
    first, watched = table[table.group == "a"], np.array([1e6, 4e5, 1e5, 1e5 * -np.log(0.025)])
    assert first[["study", "share"]].T.to_numpy().tolist() == [[1, 2, 3, 4], [0.25] * 4]
    assert first.encounters.to_numpy() == pytest.approx(watched / 4 * DENSITY, rel=1e-3)
    assert first.filter(like="met ").to_numpy() @ BIRDS.weights.to_numpy() == pytest.approx(first.encounters.to_numpy())
    assert first.birds.tolist() == pytest.approx([10, 4, 1, 0], rel=1e-3)
    assert first.variance.tolist()[:3] == pytest.approx([10, 4, 1], rel=1e-3)
    assert first.upper.iloc[0] * first.encounters.iloc[0] == pytest.approx(stats.gamma.ppf(0.975, 11))
    assert first.upper.iloc[1] * first.encounters.iloc[1] == pytest.approx(stats.gamma.ppf(0.975, 4), rel=1e-3)
    assert group_catchability(table, groups).beta.tolist() == pytest.approx([15 / first.encounters.sum()] * 2, rel=1e-3)


def test_a_borrowing_groups_hooks_count_for_its_lender_as_much_as_they_kill():
    lender = Group(fishery="pelagic", fleet="a", mitigation_in_use=0.2)
    groups = Groups({"a": lender, "b": Group(fishery="pelagic", borrow_from="a", factor=0.5, mitigation_in_use=0.6)})
    table = groups.by_lender(effort(a=(2000, 2000, 1), b=(2000, 2000, 8))).table
    assert (list(table.group), list(table.hooks)) == (["a", "a"], pytest.approx([1e6, 2e6]))


@pytest.mark.parametrize(("beta", "share"), [(1, 1), (0.5, 1), (1, 0.5)])
def test_an_own_formula_counts_as_edited_if_either_part_differs(beta, share):
    hooks, rates = random_hooks(np.random.default_rng(0)), {"pelagic": 0.01, "demersal": 0.02}
    usual = estimate_bycatch("local_share", hooks, BIRDS, rates)
    own = estimate_from(
        "local_share", hooks, BIRDS, rates, beta * usual.beta, lambda birds: share * birds.class_density
    )
    assert own.is_edited == (beta * share < 1)
    assert bycatch_table(own).bycatch.sum() == pytest.approx(beta * share * bycatch_table(usual).bycatch.sum())
    with pytest.raises(StudyError, match="deaths of 0 or more"):
        estimate_from("local_share", hooks, BIRDS, rates, usual.beta, lambda birds: -birds.class_density)


def test_birds_per_km2_add_up_to_one_over_the_cells_areas_in_every_season():
    seasons = Seasons(
        np.zeros(12, int), *(maps.expand_dims("season") for maps in (BIRDS.population_maps, BIRDS.class_maps))
    )
    birds = replace(BIRDS, seasons=seasons).per_km2
    for each in (birds, *birds.by_season()):
        for maps in (each.class_maps, each.population_maps):
            assert (maps * COARSE.areas_km2).sum(["lat", "lon"]).to_numpy() == pytest.approx(1)
