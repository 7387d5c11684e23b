"""Step 10's comparisons and tests of fit, each against arithmetic by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats
from scipy.special import expit

from waal.config.survival import Survival
from waal.demography.histories import Histories
from waal.errors import StudyWarning
from waal.published.veran.effort import anodev, principal_components, regress_on_effort
from waal.published.veran.fit_tests import _component, goodness_of_fit
from waal.published.veran.fitting import fit_model
from waal.published.veran.model import Model
from waal.published.veran.selection import Fitter, best_yearly_model, model_table
from waal.published.veran.sentences import model_sentence

HISTORIES = Histories.of(["111", "110", "100", "011"], [10, 20, 30, 10])  # 100 releases.


def compared(statistic, c_hat=None, flags=""):
    """Three models, with a test of the Cormack-Jolly-Seber one that has 10 degrees of freedom."""
    found = {"phi(t)p(t)": (200, 9), "phi(.)p(.)": (230, 2), "phi(t)p(t+h2)": (190, 11)}
    model = SimpleNamespace(histories=HISTORIES)
    fits = {
        name: SimpleNamespace(neg2lnl=value, parameters=k, flags=flags, model=model)
        for name, (value, k) in found.items()
    }
    return model_table(fits, pd.DataFrame({"test": ["overall"], "statistic": statistic, "df": 10}), c_hat)


def test_aicc_c_hat_and_qaic_by_hand():
    table = compared(26)
    assert list(table.model) == ["phi(t)p(t+h2)", "phi(t)p(t)", "phi(.)p(.)"]
    assert list(table.aicc) == pytest.approx([190 + 22 + 3, 200 + 18 + 2, 230 + 4 + 12 / 97])
    assert list(table.c_hat) == pytest.approx([16 / 8, 26 / 10, 56 / 17])
    assert list(table.qaic) == pytest.approx([95 + 22, 100 + 18, 115 + 4])
    assert list(table.delta_qaic) == pytest.approx([0, 1, 2])
    assert best_yearly_model(table) == "phi(t)p(t+h2)"
    assert best_yearly_model(compared(26, flags="did not converge")) == "phi(t)p(t)"


def test_the_c_hat_in_use_is_at_least_1_and_a_large_one_is_warned_of():
    assert (compared(8).c_hat.min(), compared(8).c_hat_used[0], compared(8, c_hat=2.5).c_hat_used[0]) == (0, 1, 2.5)
    with pytest.warns(StudyWarning, match="c-hat is 3.2"):
        compared(36)


def test_the_best_model_is_not_announced_as_the_best_there_is_when_its_starts_disagree():
    assert "there may be a better one" in model_sentence(HISTORIES, compared(26, flags="boundary; several optima"))
    assert model_sentence(HISTORIES, compared(26)).endswith("is phi(t)p(t+h2), at a c-hat of 2.00.")


def test_a_bird_lost_on_the_last_occasion_had_no_release_to_lose():
    assert Histories.of(["110", "101", "111"], [-1, -10, 100]).releases == 1 + 10 + 200


def test_merging_states_keeps_every_bird_and_every_loss():
    merged = Histories.of(["AB0", "BA0", "A0B", "AA0"], [2, 3, 5, -7]).simplified(
        states=False, groups=False, ages=False
    )
    assert merged.table[["ch", "lost", "freq"]].to_numpy().tolist() == [
        ["101", False, 5],
        ["110", False, 5],
        ["110", True, 7],
    ]


def test_histories_that_are_cut_start_in_a_later_year():
    assert Histories(HISTORIES.table, first_year=2000).cut_to(1, 2).first_year == 2001


def test_survival_goes_by_age_at_the_start_of_a_year_and_capture_by_age_at_its_end():
    model = Model("phi(age)p(age)", Histories.of(["1111", "1010"]), identity=("phi", "p"), age_classes=(0, 2))
    rates = model.rates(np.array([0.6, 0.9, 0.2, 0.7]))
    assert list(rates.phi.ravel()) == pytest.approx([0.6, 0.6, 0.9])
    assert list(rates.p.ravel()) == pytest.approx([0.2, 0.7, 0.7])


def test_transience_is_tested_on_one_side_and_trap_dependence_on_both():
    ch = ["11100", "11000", "01100", "01000", "10100", "10010", "11010"]
    tests = goodness_of_fit(Histories.of(ch, [30, 10, 10, 30, 12, 20, 9])).set_index("test")
    assert tests.p_directional["3.SR"] == pytest.approx(stats.norm.sf(tests.signed["3.SR"]), rel=1e-6, abs=0)
    assert tests.p_directional["2.CT"] == pytest.approx(2 * stats.norm.sf(abs(tests.signed["2.CT"])), rel=1e-6, abs=0)
    assert tests.p["overall"] == pytest.approx(stats.chi2.sf(tests.statistic.iloc[:4].sum(), tests.df.iloc[:4].sum()))


def test_errors_and_intervals_grow_with_the_root_of_c_hat():
    """Every living bird is seen, so survival is a binomial share: 150 of 200 releases."""
    fit = fit_model(Model("phi(.)p(.)", Histories.of(["111", "110", "100"], [60, 30, 20])))
    phi, error = fit.estimate_table(c_hat=4).iloc[0], 2 * np.sqrt(0.75 * 0.25 / 200)
    assert (phi.estimate, phi.standard_error) == pytest.approx((0.75, error), rel=1e-3)
    on_logit = np.log(3) + 1.96 * error / (0.75 * 0.25) * np.array([-1, 1])
    assert [phi.lower, phi.upper] == pytest.approx(expit(on_logit), rel=1e-3)
    assert fit.coefficient_table(c_hat=4).standard_error[0] == pytest.approx(error / (0.75 * 0.25), rel=1e-3)


@pytest.mark.parametrize("slope", [-0.5, 0.5])
def test_the_analysis_of_deviance_by_hand(slope):
    test, tail = anodev(101.5, 100.5, 100, 5, slope), stats.t.sf(np.sqrt(10), 5)
    assert test == pytest.approx({"f": 10, "df": 5, "p": tail if slope < 0 else 1 - tail, "deviance_explained": 2 / 3})


def test_two_covariates_that_correlate_at_0_8_give_components_of_90_and_10_per_cent():
    components = principal_components(pd.DataFrame({"a": [1.0, 2, 3, 4], "b": [10.0, 30, 20, 40]}), 3)
    assert components.explained.to_dict() == pytest.approx({"PC1": 0.9, "PC2": 0.1})
    assert list(components.loadings.PC1) == pytest.approx([np.sqrt(0.9)] * 2)
    assert list(components.scores.std()) == pytest.approx([1, 1])


def test_a_sparse_last_column_joins_the_one_before_and_a_shortfall_at_top_right_is_negative():
    # It becomes [[30, 10], [10, 30]], with 20 expected in each cell.
    assert _component(np.array([[30.0, 9, 1], [10, 29, 1]])) == pytest.approx((20, 1, -(20**0.5)))


@pytest.mark.parametrize("link", ["identity", "logit"])
def test_survival_at_zero_effort_and_its_interval_by_hand(link):
    """Every survivor is seen, so each year's survival is a plain share, and the fit is a binomial regression."""
    effort, lived = np.array([4.0, 7, 5, 9, 6, 8]), np.array([1690, 1520, 1700, 1480, 1590, 1570])
    histories = ["0" * year + ending + "0" * (5 - year) for year in range(6) for ending in ("11", "10")]
    losses = [-1, 1] * 6 * np.column_stack([lived, 2000 - lived]).ravel()
    fitter = Fitter(Histories.of([*histories, "1" * 7], [*losses, 1]), Survival(effort_link=link))
    covariates = pd.DataFrame({"hooks": effort})
    yearly = fitter.fit(fitter.model("phi(t)p(.)", covariates))
    row = regress_on_effort(fitter, yearly, covariates, principal_components(covariates, 1), 2, 1000).iloc[0]

    lived, design = lived + 1, np.column_stack([np.ones(6), effort])
    survival = special.expit if link == "logit" else np.asarray
    start = [2, -0.1] if link == "logit" else [0.9, -0.02]
    misfit = lambda line: -stats.binom.logpmf(lived, 2001, survival(design @ line)).sum()  # noqa: E731
    line = optimize.minimize(misfit, start, method="Nelder-Mead", options={"xatol": 1e-8}).x
    fitted, at_zero = survival(design @ line), float(survival(line[0]))
    information = 2001 * (fitted * (1 - fitted)) ** (1 if link == "logit" else -1)
    sampling = 2 * np.linalg.inv(design.T * information @ design)[0, 0]
    sampling *= (at_zero * (1 - at_zero)) ** 2 if link == "logit" else 1
    assert [row.survival_at_zero, row.mean_survival] == pytest.approx([at_zero, fitted.mean()], abs=1e-3)
    assert row.sampling_variance == pytest.approx(sampling, rel=0.05)

    shares = lived / 2001
    weights = 1 / (2 * shares * (1 - shares) / 2001 + row.process_variance)
    about_line = shares - np.polyval(np.polyfit(effort, shares, 1, w=np.sqrt(weights)), effort)
    assert weights @ about_line**2 == pytest.approx(4, rel=0.02)
    of_line = np.linalg.inv(design.T * weights @ design)[0, 0] if link == "identity" else sampling
    reach = 1.96 * np.sqrt(of_line + row.process_variance) * np.array([-1, 1])
    assert [row.survival_at_zero_lower, row.survival_at_zero_upper] == pytest.approx(at_zero + reach, abs=2e-3)
    deaths = 1000 * (1 - fitted.mean() / (at_zero + np.array([0, *reach])))
    assert [row.deaths, row.deaths_lower, row.deaths_upper] == pytest.approx(deaths, abs=2)
    assert row.score_at_zero == pytest.approx(-effort.mean() / effort.std(ddof=1))
    assert (row.df, row.zero_is_ambiguous) == (4, False)


def test_moves_out_of_one_state_share_its_birds():
    model = Model("phi(.)p(.)psi(.)", Histories.of(["ABC", "BAC", "CCA"]))
    odds = np.array([2, 1, 0.5, 0.5, 3, 4])
    rates = model.estimates(np.array([0, np.log(3), *np.log(odds)]))
    assert rates == pytest.approx([0.5, 0.75, 2 / 4, 1 / 4, 0.25, 0.25, 3 / 8, 4 / 8])


def test_a_bird_that_enters_a_window_late_is_as_much_older():
    cut = Histories.of(["10011", "01100"], age=[5, 2]).cut_to(2, 4).table
    assert dict(zip(cut.ch, cut.age, strict=True)) == {"011": 8, "100": 3}


@pytest.mark.parametrize(("missed", "flags"), [(0, "boundary"), (10, "")])
def test_a_fit_is_flagged_when_every_survivor_was_seen(missed, flags):
    fit = fit_model(Model("phi(.)p(.)", Histories.of(["111", "110", "100", "101"], [25, 25, 50, missed])))
    assert (fit.flags, fit.converged) == (flags, True)


def test_a_coefficient_and_its_error_are_on_the_covariates_own_scale():
    """With p at 1, the two years' logits of survival have variances of 1 / (n s (1 - s))."""
    histories = Histories.of(["110", "100", "011", "010", "111"], [-799, 200, -499, 500, 1])
    fit = fit_model(Model("phi(x)p(.)", histories, pd.DataFrame({"x": [10.0, 14]})))
    intercept, slope = fit.coefficient_table(c_hat=4).iloc[:2].itertuples()
    assert [intercept.coefficient, slope.coefficient] == pytest.approx([3.5 * np.log(4), -np.log(4) / 4], abs=1e-3)
    assert slope.standard_error == pytest.approx(2 * np.sqrt(1 / 160 + 1 / 250) / 4, rel=0.01)
    first = fit.estimate_table().iloc[0]
    assert [first.lower, first.upper] == pytest.approx(expit(np.log(4) + np.array([-1.96, 1.96]) / 160**0.5), abs=1e-3)


def test_the_model_that_the_regression_asks_for_is_always_fitted():
    settings = Survival(models=["phi(.)p(.)"], effort_model="phi(t)p(.)")
    assert Fitter(HISTORIES, settings).models == ["phi(.)p(.)", "phi(t)p(t)", "phi(t)p(.)"]


def test_one_spare_release_gives_an_aicc_and_one_degree_of_freedom_a_c_hat():
    fit = SimpleNamespace(neg2lnl=200, parameters=98, flags="", model=SimpleNamespace(histories=HISTORIES))
    table = model_table({"phi(t)p(t)": fit}, pd.DataFrame({"test": ["overall"], "statistic": 2, "df": 1}), None)
    assert (table.aicc[0], table.c_hat[0]) == (200 + 196 + 2 * 98 * 99, 2)


def test_a_component_that_sets_one_effort_against_another_rises_with_the_one_that_is_further_from_none():
    """In standard deviations, a is 8.9 from no fishing and b only 1.9."""
    covariates = pd.DataFrame({"a": [10.0, 11, 12, 13], "b": [40.0, 20, 30, 10]})
    for order in (["a", "b"], ["b", "a"]):
        components = principal_components(covariates[order], 2)
        assert components.loadings.PC1.to_dict() == pytest.approx({"a": np.sqrt(0.9), "b": -np.sqrt(0.9)})
        assert list(components.scores.std()) == pytest.approx([1, 1])
        assert (components.at_zero < 0).all()


@pytest.mark.parametrize(("more", "is_ambiguous"), [(0, True), (1, True), (2, False)])
def test_two_components_share_the_significance_and_no_fishing_may_score_like_a_fished_year(more, is_ambiguous):
    """The second is a less b, in standard deviations. Its lowest year has -0.71, and no fishing -0.05, -0.57 or -1.09."""
    lived = np.array([169, 152, 170, 148, 159])
    histories = ["0" * year + ending + "0" * (4 - year) for year in range(5) for ending in ("11", "10")]
    losses = [-1, 1] * 5 * np.column_stack([lived, 200 - lived]).ravel()
    fitter = Fitter(Histories.of([*histories, "1" * 6], [*losses, 1]), Survival(significance=0.1))
    covariates = pd.DataFrame({"a": np.add([4.0, 7, 5, 9, 6], more), "b": [5.0, 6, 4, 9, 7.5]})
    yearly = fitter.fit(fitter.model("phi(t)p(.)", covariates))
    table = regress_on_effort(fitter, yearly, covariates, principal_components(covariates, 2), 1, 1000)
    assert (list(table.bonferroni_level), list(table.zero_is_ambiguous)) == ([0.05, 0.05], [False, is_ambiguous])


def test_a_covariate_that_fits_worse_than_none_explains_nothing_and_one_with_no_freedom_has_no_test():
    assert (anodev(110, 110.2, 100, 5, -1)["f"], np.isnan(anodev(130, 110, 100, 0, -1)["f"])) == (0, True)
