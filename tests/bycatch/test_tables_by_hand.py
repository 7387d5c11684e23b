"""Small tables of the methods, from inputs that are written out."""

import numpy as np
import pandas as pd
import pytest

from waal.bycatch.calibration import Groups, why_not_calibrated
from waal.bycatch.observer import Observations
from waal.bycatch.rates import Rates
from waal.bycatch.regional import gap_table
from waal.bycatch.review import region_shares, with_weights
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
