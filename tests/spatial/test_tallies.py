"""Hooks and birds on a grid of two rows and twelve columns, added up by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import COARSE, random_birds
from scipy import sparse

from waal.config.base import Box
from waal.spatial.birds import map_correlation, monthly_overlap, overlap_maps
from waal.spatial.effort import Effort
from waal.spatial.regions import assign_regions
from waal.spatial.tally import tally


def on_grid(*first):
    return COARSE.label(np.pad(np.array(first, float), (0, COARSE.size - len(first))))


def effort():
    """Source cell 0 is a quarter in grid cell 0 and the rest in cell 1. Source cell 1 is grid cell 2."""
    footprints = sparse.csr_array(([0.25, 0.75, 1], ([0, 0, 1], [0, 1, 2])), (2, COARSE.size))
    rows = [("a", 1, 0, 400.0), ("a", 7, 1, 30.0), ("b", 12, 1, 5.0)]
    table = pd.DataFrame(rows, columns=["fishery", "month", "cell", "hooks"]).assign(source="s", fleet="f", year=2000)
    return Effort(table, footprints, COARSE)


def test_each_fishery_has_a_map_of_its_own_hooks():
    assert effort().maps().to_numpy()[:, 0, :3].tolist() == [[100, 300, 30], [0, 0, 5]]


def test_maps_become_effort_and_a_fishery_with_no_hooks_is_kept():
    maps = effort().maps() * np.array([1, 0])[:, None, None]
    again = Effort.of(maps)
    assert again.maps().equals(maps)
    assert list(again.table.hooks) == [100, 300, 30, 0]


def test_joined_sources_keep_their_own_cells():
    both = Effort.joined([effort(), effort().within(on_grid(1).to_numpy())])
    assert both.maps().to_numpy()[0, 0, :3].tolist() == [200, 300, 30]


def test_a_source_cell_is_cut_by_every_zone():
    zones = {"one": on_grid(0, 0, 1).to_numpy(), "other": on_grid(0, 1, 0).to_numpy()}
    rows = tally(effort(), ["fishery"], zones).rows
    assert rows.to_numpy().tolist() == [["a", 0, 0, 100], ["a", 0, 1, 300], ["a", 1, 0, 30], ["b", 1, 0, 5]]


def test_each_months_hooks_meet_their_own_seasons_map():
    found = tally(effort(), ["fishery"], season_of_month=np.array([1, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0]))
    assert found.sums([on_grid(1, 1, 1), on_grid(2, 4, 0), on_grid(0, 0, 10)]).tolist() == [[200 + 1200 + 300], [5]]


def test_overlap_by_cell_and_by_month():
    birds = random_birds(np.random.default_rng(0))
    expected = (effort().maps() * birds.class_maps).transpose("fishery", "age_class", ...)
    assert overlap_maps(effort(), birds).to_numpy() == pytest.approx(expected.to_numpy())
    by_month = monthly_overlap(effort(), birds).groupby("month").density_overlap.sum()
    assert list(by_month.index) == list(range(1, 13))
    assert by_month[12] == pytest.approx(float(expected.sel(fishery="b").sum()))


def test_classes_share_a_cell_by_their_maps_or_where_none_has_birds_by_their_sizes():
    birds = random_birds(np.random.default_rng(0))
    maps = 0 * birds.class_maps
    maps[:2, 0, 0] = [0.03, 0.01]
    split, shares = replace(birds, class_maps=maps).class_split, birds.class_shares.to_numpy()
    assert float(split[0, 0, 0]) == pytest.approx(3 * shares[0] / (3 * shares[0] + shares[1]))
    assert split[:, 0, 1].to_numpy() == pytest.approx(shares)
    assert float(birds.density.sum()) == pytest.approx(1)


def test_maps_are_correlated_over_the_cells_that_either_has_birds_in():
    one, other = [0.1, 0.3, 0.6, 0], [0, 0.2, 0.3, 0.5]
    assert map_correlation(on_grid(*one), on_grid(*other)) == pytest.approx(np.corrcoef(one, other)[0, 1])


def test_a_cell_goes_to_the_first_region_that_covers_half_of_it():
    regions = assign_regions(COARSE, {"part": Box(west=-180, east=-132), "all": Box()})
    assert regions.index.to_numpy()[0, :3].tolist() == [0, 0, 1]


def test_hooks_with_no_month_are_spread_over_the_twelve():
    undated = replace(effort(), table=effort().table.assign(month=[0, 7, 12]))
    by_month = tally(undated, ["month"]).rows.set_index("month").hooks
    assert by_month.to_dict() == pytest.approx(dict.fromkeys(range(1, 13), 400 / 12) | {7: 760 / 12, 12: 460 / 12})
