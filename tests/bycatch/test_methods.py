from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from helpers import random_birds, random_hooks
from hypothesis import given, strategies as st

from waal.bycatch import encounters
from waal.bycatch.balance import mass_balance
from waal.bycatch.methods import bycatch_table, catchability, estimate_bycatch
from waal.errors import StudyError, attempt
from waal.spatial.birds import Birds, map_correlation, overlap_indices
from waal.spatial.grid import SPACE, Grid

BPUE = {"pelagic": 0.0085, "demersal": 0.01542}
METHODS = ["overlap", "catchability", "local_share"]
generators = st.integers(0, 10_000).map(np.random.default_rng)

TWO_CELLS = Grid(180)
HOOKS = TWO_CELLS.label(np.array([1000.0, 3000]), fishery=["pelagic"])
BIRDS = Birds(
    TWO_CELLS.label(np.array([[0.5, 0.5], [0, 1]]), population=["home", "away"]),
    xr.DataArray([100.0, 100], {"population": ["home", "away"]}),
    TWO_CELLS.label(np.array([[1.0, 0], [1, 0]]), age_class=["adult", "young"]),
    xr.DataArray([0.75, 0.25], {"age_class": ["adult", "young"]}),
    "home",
    colony_share=0.6,
    individuals=100,
)


# By hand: B = (0.25, 0.75), s = (0.6, 0.2), sum(H B) = 2500, and at 10 per 1000 hooks beta = 40 / 2500.
@pytest.mark.parametrize(
    ("method", "deaths"),
    [("overlap", 0.01 * 0.6 * 1000), ("catchability", 0.016 * 1000 * 0.3), ("local_share", 0.016 * (150 + 450))],
)
def test_each_method_on_two_cells_by_hand(method, deaths):
    table = bycatch_table(estimate_bycatch(method, HOOKS, BIRDS, {"pelagic": 10}))
    assert list(table.bycatch) == pytest.approx([0.75 * deaths, 0.25 * deaths])
    assert list(table.per_capita) == pytest.approx([deaths / 100] * 2)


def test_both_overlap_indices_by_hand():
    birds = replace(BIRDS, class_maps=BIRDS.class_maps.copy(data=[[[1, 0]], [[0.9, 0.1]]]))
    indices = overlap_indices(HOOKS, birds)
    assert list(indices.presence_overlap) == [1000, 4000]
    assert list(indices.density_overlap) == [1000, 1200]


def test_the_frameworks_worked_catchability():
    hooks = TWO_CELLS.label(np.array([1.632e8, 0]), fishery=["pelagic"])
    beta = catchability(hooks, TWO_CELLS.label(np.array([8.051e4 / 1.632e8, 0])), xr.DataArray(0.0085 / 1000))
    assert beta.item() == pytest.approx(0.01723, abs=5e-6)


def test_correlation_ignores_cells_that_are_empty_in_both_maps():
    assert map_correlation(xr.DataArray([1, 2, 3, 0, 0]), xr.DataArray([3, 2, 1, 0, 0])) == pytest.approx(-1)


@given(generators)
def test_all_population_bycatch_is_bpue_times_hooks(rng):
    hooks, birds = random_hooks(rng), random_birds(rng)
    total = 0
    for name in ("home", "east", "west"):
        whole = replace(birds, colony_population=name, colony_share=1)
        total += estimate_bycatch("local_share", hooks, whole, BPUE).deaths.sum(["age_class", *SPACE])
    assert total.to_numpy() == pytest.approx(hooks.sum(SPACE).to_numpy() * [0.0085e-3, 0.01542e-3])


@given(generators)
def test_classes_add_up_to_the_colony_even_where_no_class_map_has_birds(rng):
    birds = random_birds(rng)
    birds.class_maps[:, 0] = 0
    estimate = estimate_bycatch("local_share", random_hooks(rng), birds, BPUE)
    colony = estimate.beta * estimate.hooks * birds.density * birds.local_share
    xr.testing.assert_allclose(estimate.deaths.sum("age_class"), colony)


@given(generators)
def test_03b_equals_03c_when_the_maps_agree(rng):
    hooks, birds = random_hooks(rng), random_birds(rng, maps_agree=True)
    xr.testing.assert_allclose(*(estimate_bycatch(method, hooks, birds, BPUE).deaths for method in METHODS[1:]))


@pytest.mark.parametrize("method", METHODS)
def test_the_mass_balance_holds_and_notices_lost_birds(method):
    rng = np.random.default_rng(1)
    estimate = estimate_bycatch(method, random_hooks(rng), random_birds(rng), BPUE)
    balanced = attempt(lambda: mass_balance(estimate))
    assert (balanced.value.colony > 0).all()
    assert not balanced.warned
    estimate.deaths[0, 0] *= 0.999
    with pytest.warns(UserWarning, match="no longer add up"):
        table = mass_balance(estimate)
    assert table.loc[:, "colony":].sum(axis=1).to_numpy() == pytest.approx(table.bpue_x_hooks)


@pytest.mark.parametrize("method", ["Overlap", "calibrated"])
def test_a_method_that_is_not_known_is_refused(method):
    rng = np.random.default_rng(1)
    with pytest.raises(StudyError, match=method):
        estimate_bycatch(method, random_hooks(rng), random_birds(rng), {"pelagic": 0.01, "demersal": 0.01})
    with pytest.raises(StudyError, match=method):
        encounters(random_hooks(rng), random_birds(rng), ["fishery"], allocation=method)
    with pytest.raises(StudyError, match="flet"):
        encounters(random_hooks(rng), random_birds(rng), ["flet"])
