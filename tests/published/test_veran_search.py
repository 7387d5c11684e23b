"""Where the search for a capture-recapture model's optimum starts, and when it is said to have arrived."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit

from waal.demography.histories import Histories
from waal.published.veran import fitting
from waal.published.veran.descent import polished
from waal.published.veran.fit_tests import goodness_of_fit
from waal.published.veran.model import Model

HISTORIES = Histories.of(["1111", "1100", "1010", "1000"], [60, 30, 10, 20])


def test_the_first_start_is_the_same_under_any_seed_and_the_others_are_not():
    model = Model("phi(.)p(.)", HISTORIES)
    one, other = (np.array(fitting._starts(model, 3, seed)) for seed in (1, 2))
    assert (one == other).all(axis=1).tolist() == [True, False, False]
    survival, capture = model.estimates(one[0])
    assert (survival > 0.75, capture) == (True, pytest.approx(0.5))


def test_a_model_with_moves_has_its_second_start_where_they_are_rare():
    model = Model("phi(.)p(.)psi(.)", Histories.of(["ABA", "BAB", "AAB"]))
    plain, rare, _ = (model.estimates(point)[2:] for point in fitting._starts(model, 3, 1))
    assert [*plain, *rare] == pytest.approx([0.5, 0.5, expit(-3), expit(-3)])


@pytest.mark.parametrize(
    ("value", "success", "slope", "converged"),
    [(5, True, 9, True), (5, False, 0.001, True), (5, False, 0.5, False), (np.nan, True, 0, False)],
)
def test_a_search_that_gives_up_has_converged_only_where_no_slope_is_left(
    monkeypatch, value, success, slope, converged
):
    monkeypatch.setattr(fitting, "polished", lambda model, found: found)
    found = SimpleNamespace(x=np.zeros(2), fun=value, success=success, jac=np.array([0, -slope]))
    assert fitting._best_of(Model("phi(.)p(.)", HISTORIES), [found]).converged == converged


@pytest.mark.parametrize("name", ["phi(x)p(.)", "phi(group+x)p(.)"])
def test_the_search_sees_a_covariate_centred_and_within_one_whatever_its_unit(name):
    histories = Histories.of(["1111", "1010"], group=["f", "m"])
    matrix = Model(name, histories, pd.DataFrame({"x": [1e9, 2e9, 6e9]})).designs["phi"].matrix
    assert np.unique(matrix[:, -1].round(4)) == pytest.approx([-2 / 3, -1 / 3, 1], abs=1e-4)


def test_on_the_identity_link_an_interval_is_even_about_its_estimate():
    """Every living bird is seen, so survival is a binomial share: 150 of 200 releases."""
    model = Model("phi(.)p(.)", Histories.of(["111", "110", "100"], [60, 30, 20]), identity=("phi",))
    phi = fitting.fit_model(model).estimate_table().iloc[0]
    assert [phi.lower, phi.upper] == pytest.approx(0.75 + np.array([-1.96, 1.96]) * np.sqrt(0.75 / 800), abs=1e-3)


def test_three_occasions_are_too_few_to_test_for_trap_dependence():
    tests = goodness_of_fit(Histories.of(["111", "110", "011", "010"], [30, 10, 10, 30])).set_index("test")
    assert list(tests.loc["2.CT", ["statistic", "df", "p"]]) == [0, 0, 1]
    assert list(tests.loc["overall", ["statistic", "df"]]) == pytest.approx([20, 1])


def test_polishing_finishes_a_search_that_stopped_far_from_the_optimum():
    model, far = Model("phi(.)p(.)", HISTORIES), np.array([-1.0, -1.0])
    best = minimize(lambda point: model.objective(point)[0], far, method="Nelder-Mead", tol=1e-10)
    found = polished(model, SimpleNamespace(x=far, fun=model.objective(far)[0]))
    assert found.x == pytest.approx(best.x, abs=1e-4)
