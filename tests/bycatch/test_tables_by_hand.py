"""Small tables of the methods, from inputs that are written out."""

import numpy as np
import pandas as pd
import pytest
from helpers import random_birds, random_hooks

from waal.bycatch.calibration import Groups, _with_sample_sizes, studies_behind, why_not_calibrated
from waal.bycatch.methods import catchability_table, estimate_bycatch
from waal.bycatch.observer import Observations
from waal.bycatch.rates import Rates
from waal.bycatch.regional import gap_table
from waal.bycatch.review import region_shares, species_rates, with_weights
from waal.bycatch.years import colony_size_table
from waal.config.base import Box
from waal.config.calibration import Group
from waal.config.review import Review
from waal.spatial.grid import Grid
from waal.spatial.regions import assign_regions


def test_gaps_are_the_fished_regions_with_no_study_ranked_by_their_deaths():
    keys = {"region": list("abcd"), "fishery": "pelagic"}
    review = pd.DataFrame(keys | {"studies": [0, 0, 1, 0]})
    numbers = {"hooks": [0.5, 7, 9, 0], "all_population_bycatch": 99, "colony_bycatch": [2, 6, 12, 0]}
    gaps = gap_table(review, pd.DataFrame(keys | numbers))
    assert gaps[["rank", "region", "percent_of_total"]].to_numpy().tolist() == [[1, "b", 30], [2, "a", 10]]


def test_a_study_with_no_hooks_in_its_box_is_shared_among_regions_by_area():
    grid = Grid(30, -90, -30)
    regions = assign_regions(grid, {"polar": Box(north=-60), "rest": Box()})
    shares = region_shares(Box(), grid.label(np.zeros(grid.size)), regions, Review())
    assert shares.polar == pytest.approx((1 - np.sin(np.radians(60))) / 0.5)


def test_studies_that_all_lack_years_lose_no_weight_for_age():
    studies = pd.DataFrame({"first_year": np.nan, "last_year": np.nan, "hooks": 1e6, "quality": ["", ""]})
    assert list(with_weights(studies, Review(recency_half_life_years=5)).recency_weight) == [1, 1]


def test_rows_with_no_unit_are_not_resampled():
    rates = Observations(pd.DataFrame({"birds": [1, 3], "hooks": [500, 1500]})).rates().iloc[0]
    assert (rates.bpue_per_1000_hooks, rates.interval, rates.units_resampled) == (2, "exact Poisson", 0)


def test_a_region_names_its_estimate_only_where_its_fishery_has_several():
    table = pd.DataFrame({"region": list("aba"), "fishery": list("ppd"), "rate": 1, "standard_error": [1, np.nan, 1]})
    assert list(Rates("region", table).estimates) == ["p catch rate (a)", "p catch rate", "d catch rate"]


def test_a_fishery_whose_groups_all_borrow_needs_no_study():
    studies = pd.DataFrame({"citation": ["A"], "fishery": "pelagic", "status": "used"})
    own = {"pelagic": Group(fishery="pelagic"), "deep": Group(fishery="deep")}
    borrowing = own | {"deep": Group(fishery="deep", borrow_from="pelagic")}
    assert "for the deep fishery" in why_not_calibrated(studies, list(own), Groups(own))
    assert why_not_calibrated(studies, list(own), Groups(borrowing)) == ""


def test_a_study_is_weighed_by_its_hooks_and_by_the_age_of_its_middle_year():
    studies = pd.DataFrame({"first_year": [1990, 2000], "last_year": [1996, 2006], "hooks": [4e6, 9e6], "quality": ""})
    weighed = with_weights(studies, Review(size_power=0.5, recency_half_life_years=5))
    assert [*weighed.size_weight, *weighed.recency_weight] == pytest.approx([2, 3, 0.25, 1])


def test_a_rates_variance_is_from_its_interval_or_its_count_or_else_is_assumed():
    bounds = {"lower": [0.004, np.nan, np.nan], "upper": [0.396, np.nan, np.nan]}
    studies = pd.DataFrame({"rate": 0.2, "species_share": 1, "hooks": [np.nan, 1e5, np.nan], **bounds})
    variances = species_rates(studies, Review(cv_if_unknown=0.25)).variance
    assert list(variances) == pytest.approx([0.1**2, 20 / 100**2, 0.05**2], rel=1e-4)


def test_a_region_with_a_sliver_of_a_studys_hooks_gets_none_of_it():
    grid = Grid(30, -90, -30)
    regions = assign_regions(grid, {"polar": Box(north=-60), "rest": Box()})
    hooks = grid.label(np.repeat([1.0, 99], 12))
    assert region_shares(Box(), hooks, regions, Review(least_share=0.02)).to_dict() == {"rest": 1}


def test_a_group_with_no_study_takes_the_others_at_its_own_mitigation():
    """The study's hooks left 80% of the deaths and this group's leave 20%, so it takes four times the encounters."""
    groups = {"seen": Group(fishery="p", mitigation_in_use=0.2), "unseen": Group(fishery="p", mitigation_in_use=0.8)}
    studies = pd.DataFrame({"study": [1], "fishery": "p", "group": "seen", "status": "used", "encounters": 10.0})
    assert list(studies_behind("unseen", "p", studies, Groups(groups)).encounters) == pytest.approx([40])


def test_a_study_with_an_interval_and_no_hooks_gets_those_of_a_count_that_is_as_precise():
    """A CV of 10% is that of 100 birds, which at this rate take half a million hooks."""
    rates = {"bpue_per_1000_hooks": 0.2, "variance": 0.02**2, "upper": 0.24, "interval": ["given", "assumed"]}
    sized = _with_sample_sizes(pd.DataFrame(rates | {"hooks": np.nan}), Review(hooks_if_unknown=7))
    assert list(sized.hooks) == pytest.approx([5e5, 7])
    assert list(sized.sample_size) == ["from its interval", "assumed"]


def test_hooks_times_the_risk_per_hook_are_the_deaths():
    rng = np.random.default_rng(0)
    estimate = estimate_bycatch("local_share", random_hooks(rng), random_birds(rng), {"pelagic": 0.01, "demersal": 0.3})
    assert (estimate.risk * estimate.hooks).to_numpy() == pytest.approx(estimate.deaths.to_numpy())
    assert list(catchability_table(estimate).bpue_per_1000_hooks) == pytest.approx([0.01, 0.3])


def test_a_colony_that_is_down_to_its_last_pair_is_scaled_like_any_other():
    table = colony_size_table(40, pd.Series({2000: 4, 2010: 1}), (2000, 2000), (2010, 2010))
    assert list(table.individuals) == [40, 10]


def test_a_group_rests_on_its_lenders_estimate_and_one_with_no_study_on_its_fisherys():
    groups = {"group": list("abc"), "lender": list("aac"), "studies": [2, 0, 0]}
    rates = Rates("group", pd.DataFrame(groups | {"fishery": "p", "rate": 1}))
    assert list(rates.estimates) == ["p catchability (a)", "p catchability (a)", "p catchability"]
