import numpy as np
import pandas as pd
import pytest
from helpers import HOOKS, results_of
from scipy.special import expit

from waal.config.survival import CaptureHistories, Survival
from waal.demo.histories import simulate_histories
from waal.demography.histories import Histories
from waal.errors import StudyError, StudyWarning
from waal.io.histories import read_histories
from waal.published.veran import checks as veran
from waal.published.veran.effort import anodev, principal_components, process_variance, regress_on_effort
from waal.published.veran.fit_tests import goodness_of_fit
from waal.published.veran.fitting import _start, fit_model
from waal.published.veran.model import Model
from waal.published.veran.selection import Fitter
from waal.published.veran.study import yearly_covariates


def test_the_chance_of_a_history_by_hand():
    model = Model("phi(.)p(.)", Histories.of(["101", "110", "110"], [1, 1, -1]), identity=("phi", "p"))
    chances = model.likelihood.chances(model.rates(np.array([0.8, 0.5])))
    assert list(chances) == pytest.approx([0.8 * 0.5 * 0.8 * 0.5, 0.8 * 0.5 * (1 - 0.8 * 0.5), 0.8 * 0.5])


@pytest.mark.parametrize(
    ("name", "identity"),
    [
        ("phi(t)p(t)", ()),
        ("phi(x+group)p(t*group)", ("phi", "p")),
        ("phi(age)p(t+h2)", ()),
        ("phi(h2)p(h2)", ("phi",)),
        ("phi(state)p(state+x)psi(t)", ()),
        ("phi(t+state)p(t+A)psi(U+A)", ()),
    ],
)
def test_gradients_agree_with_finite_differences(name, identity):
    rng = np.random.default_rng(0)
    ch = [text for row in rng.choice(list("00AB"), (80, 6)) if (text := "".join(row)) != "000000"]
    histories = Histories.of(
        ch, rng.choice([2, 1, -1], len(ch)), rng.choice(["f", "m"], len(ch)), rng.integers(0, 4, len(ch))
    )
    model = Model(name, histories, pd.DataFrame({"x": rng.random(5)}), identity)
    point = _start(model, rng, 0.5) + rng.normal(0, 0.02 if identity else 0.3, model.size)
    differences = [
        (model.objective(point + step)[0] - model.objective(point - step)[0]) / 2e-6
        for step in 1e-6 * np.eye(model.size)
    ]
    np.testing.assert_allclose(model.objective(point)[1], differences, rtol=1e-5, atol=1e-5)


def test_tade_recovers_simulated_parameters():
    rng, truth = np.random.default_rng(1), np.array([2.5, 0.5, 0.1, 0.3, -0.2, -0.5, 0.1])
    first, age = rng.integers(0, 4, 6000), rng.integers(0, 3, 6000) * 4
    capture, leave, back = (lambda _, years, at=at: expit(truth[at] + truth[at + 1] * years) for at in (1, 3, 5))
    ch = simulate_histories(first, age, np.full(9, expit(truth[0])), capture, rng, leave, back)
    fit = fit_model(Model("phi(.)p(A)psi(U+A)", Histories.of(ch, age=age)), starts=2)
    table = fit.coefficient_table().sort_values(["parameter", "term"], ascending=False).set_index(["parameter", "term"])
    table = table.loc[["phi", "p", "psi 1 to unobservable", "psi unobservable to 1"]]
    assert fit.parameters == 7
    assert (np.abs(table.coefficient - truth) < 3 * table.standard_error).all()
    assert (table.standard_error[2::2] < 0.04).all()


def simulated(survival, rng, birds=600):
    return Histories.of(simulate_histories(rng.integers(0, 4, birds), np.zeros(birds), survival, lambda *_: 0.7, rng))


def test_the_last_survival_and_capture_are_flagged_as_not_identifiable():
    fit = fit_model(Model("phi(t)p(t)", simulated(np.full(5, 0.8), np.random.default_rng(0))))
    flagged = fit.estimate_table().query("flag != ''")
    assert (fit.parameters, list(flagged.t), flagged.estimate.isna().all()) == (9, [5, 5], True)


def test_the_identity_link_keeps_survival_within_one():
    survival = np.array([0.6, 0.7, 1, 1, 1])
    model = Model(
        "phi(x)p(.)", simulated(survival, np.random.default_rng(0)), pd.DataFrame({"x": [0, 1, 2, 3, 9]}), ["phi"]
    )
    table = fit_model(model).estimate_table()
    assert table.estimate.max() <= 1
    assert list(table.flag[:5]) == [""] * 4 + ["boundary"]


@pytest.mark.slow
def test_anodev_keeps_its_false_positive_rate_when_years_differ_for_other_reasons():
    rng, p_values = np.random.default_rng(0), []
    for _ in range(40):
        histories = simulated(expit(rng.normal(1.5, 0.4, 8)), rng)
        constant, yearly = (fit_model(Model(f"phi({term})p(.)", histories)).neg2lnl for term in ".t")
        for _ in range(5):
            fit = fit_model(Model("phi(x)p(.)", histories, pd.DataFrame({"x": rng.normal(size=8)})))
            p_values.append(anodev(constant, fit.neg2lnl, yearly, 6, fit.coefficients[1])["p"])
    assert 0.02 <= np.mean(np.array(p_values) < 0.05) <= 0.09
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.05)


def test_verans_deviance_explained_matches_and_the_printed_f_does_not():
    assert [each.status for each in veran.comparisons()] == ["match", "miss"] * 2
    assert [round(each.reproduced, 3) for each in veran.comparisons()][1::2] == [7.174, 9.33]


def test_components_rise_with_effort_and_know_where_zero_is():
    components = principal_components(pd.DataFrame({"a": [1.0, 2, 3], "b": [10.0, 20, 30]}), 3)
    assert list(components.scores.PC1) == pytest.approx([-1, 0, 1])
    assert components.at_zero.to_dict() == pytest.approx({"PC1": -2})


def test_process_variance_is_what_sampling_does_not_explain():
    estimates = np.array([0.8, 0.9, 0.85, 0.95, 0.75])
    assert process_variance(estimates, 0.001 * np.eye(5), np.ones((5, 1)))[0] == pytest.approx(
        estimates.var(ddof=1) - 0.001
    )


def regression(hooks, survival):
    covariates, fitter = (
        pd.DataFrame({"hooks": hooks}),
        Fitter(simulated(survival, np.random.default_rng(0), 8000), Survival()),
    )
    yearly = fitter.fit(fitter.model("phi(t)p(.)", covariates))
    return regress_on_effort(fitter, yearly, covariates, principal_components(covariates, 1), 1, 1000).iloc[0]


def test_a_known_effect_of_effort_is_recovered():
    hooks = np.array([2.0, 9, 4, 12, 1, 7, 10, 3])
    line = regression(hooks, 0.95 * (1 - 0.01 * hooks))
    assert line.significant
    assert line.survival_at_zero_lower < 0.95 < line.survival_at_zero_upper
    assert line.deaths == pytest.approx(60, abs=8)
    assert line.mean_survival == pytest.approx(0.95 * 0.94, abs=0.005)
    bounds = 1 - line.mean_survival / np.array([line.survival_at_zero_lower, line.survival_at_zero_upper])
    assert [line.mortality_lower, line.mortality_upper] == pytest.approx(bounds)
    assert (line.variance_explained, line.bonferroni_level, line.zero_is_ambiguous) == (1, 0.05, False)
    with pytest.warns(StudyWarning, match="above 1"):
        regression(hooks + 20, 0.95 * (1 - 0.01 * hooks))


def test_histories_are_cut_to_a_window_with_their_ages_and_losses():
    cut = Histories.of(["10110", "11000", "00101", "00110"], [2, 3, -4, -5], age=7).cut_to(2, 3).table
    assert cut[["ch", "age", "lost", "freq"]].to_numpy().tolist() == [
        ["10", 7, False, 4],
        ["11", 7, True, 5],
        ["11", 9, False, 2],
    ]


def test_a_window_of_years_leaves_the_others_out_of_the_regression(tiny):
    hooks = np.array([2.0, 9, 4, 12, 1, 7, 10, 3])
    survival = np.where(np.arange(8) < 2, [0.6, 0.99] * 4, 0.95 * (1 - 0.01 * hooks))
    tiny.write(
        "rings.csv", simulated(survival, np.random.default_rng(0), 8000).table[["ch", "freq"]].to_csv(index=False)
    )
    tiny.write("effort.csv", pd.DataFrame({"year": range(1993, 2001), "hooks": hooks}).to_csv(index=False))
    tiny.inputs |= {"capture_histories": {"path": "rings.csv", "first_year": 1993}, "covariates": "effort.csv"}
    settings = {"models": ["phi(t)p(.)"], "effort_model": "phi(t)p(.)"}
    tiny.write("survival.yaml", settings | {"effort_years": [1995, 2000]})
    line = tiny.run("10").table("survival_effort").iloc[0]
    assert (line.df, line.significant) == (4, True)
    assert line.survival_at_zero == pytest.approx(0.95, abs=0.015)
    assert line.deaths == pytest.approx(line.mortality * 2125 * (0.0596 + 0.172 + 0.2488))
    tiny.write("survival.yaml", settings | {"effort_years": [1995, 1998]})
    assert tiny.run("10").table("survival_effort").df.item() == 2
    tiny.write("survival.yaml", settings | {"effort_years": [1995, 2002]})
    assert "from those that start in 1993 to 2000" in tiny.fault("10")
    tiny.write("survival.yaml", settings | {"effort_years": [1995, 1997]})
    assert "at least 4 intervals" in tiny.fault("10")


def test_hooks_are_covariates_only_if_they_cover_every_interval(tiny):
    tiny.write("rings.csv", "ch\n1101\n1110")
    tiny.inputs["capture_histories"] = {"path": "rings.csv", "first_year": 1999}
    results = results_of(tiny.run("00"))
    assert list(yearly_covariates(results, 3).sum(axis=1)) == pytest.approx([1, 12, 8])
    with pytest.warns(StudyWarning, match="do not cover 1999 to 2002"):
        assert yearly_covariates(results, 4).empty
    tiny.inputs["capture_histories"]["first_year"] = 1998
    with pytest.warns(StudyWarning, match="do not cover 1998 to 2000"):
        assert yearly_covariates(results_of(tiny), 3).empty
    del tiny.inputs["capture_histories"]["first_year"]
    assert list(yearly_covariates(results_of(tiny), 3).index) == [1, 2, 3]


def test_only_models_with_hidden_states_get_every_start():
    fitter = Fitter(Histories.of(["1101", "1110", "1011", "0111", "1000"], 9), Survival(starts=3))
    plain, hidden = (fitter.fit(fitter.model(name, None)) for name in ("phi(.)p(.)", "phi(.)p(h2)"))
    assert (len(plain.optima), len(hidden.optima)) == (2, 3)


def test_a_bird_lost_on_capture_is_not_a_release_then_but_was_before():
    ch, counts = ["1110", "1100", "0110", "0100"], [30, 10, 10, 30]
    by_hand = 80 * (30 * 30 - 10 * 10) ** 2 / 40**4
    for freq in (counts, [-30, 10, -10, 30]):
        row = goodness_of_fit(Histories.of([*ch, "0100"], [*freq, -50])).set_index("test").loc["3.SR"]
        assert (row.statistic, row.df) == pytest.approx((by_hand, 1))


def test_years_that_differ_less_than_their_errors_have_no_process_variance():
    assert process_variance(np.array([0.8, 0.81, 0.79]), 0.01 * np.eye(3), np.ones((3, 1)))[0] == 0
    barely = np.array([0.69, 0.8, 0.91])
    assert process_variance(barely, 0.01 * np.eye(3), np.ones((3, 1)))[0] == pytest.approx(0.0021)


def read(tmp_path, name, text, **settings):
    (tmp_path / name).write_text(text)
    return read_histories(CaptureHistories(path=tmp_path / name, **settings)).table


def test_a_mark_file_with_comments_groups_losses_and_a_covariate(tmp_path):
    text = "/* a; title\n over two lines */\n/* 1 */ 0101 2 0 95.5;\n0110 -1 3 88;  /* lost */\n"
    table = read(tmp_path, "birds.inp", text, groups=["male", "female"])
    assert table[["ch", "group", "lost", "freq"]].to_numpy().tolist() == [
        ["0101", "male", False, 2],
        ["0110", "female", False, 3],
        ["0110", "male", True, 1],
    ]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.inp", "0101 1;\n0110 1\n1100 1;\n1110 1;", "line 2: each record needs"),
        ("a.inp", "0101 1 95.5;", "it must be a whole number"),
        ("a.csv", "ch,freq\n1101,1\n110,4", "line 3: ch is 110; .*leading zeros"),
        ("a.csv", "ch\n1.01E+15\n1101", "made a number of it"),
        ("a.csv", "ch\n1101\n0000", "never seen"),
        ("a.csv", "2001,2002,2040\n1,1,0", "no column for 2003-2039"),
    ],
)
def test_faulty_histories_are_refused(tmp_path, name, text, cause):
    with pytest.raises(StudyError, match=cause):
        read(tmp_path, name, text)


def test_a_link_for_a_rate_that_the_model_lacks_is_refused():
    with pytest.raises(StudyError, match="Phi"):
        Model("phi(.)p(.)", Histories.of(["111", "100"]), identity=["Phi"])


def test_a_source_that_ends_within_the_histories_is_named_and_a_sliver_of_hooks_is_no_covariate(tiny):
    tiny.write("rings.csv", "ch\n1101\n1110")
    tiny.write("early.csv", HOOKS.splitlines()[0] + "\n1999,1,KR,-47.5,-102.5,1000\n2000,1,KR,-47.5,-102.5,1000")
    tiny.write("hooks.csv", HOOKS.replace("-172.5", "62.5"))
    tiny.inputs["effort"].append(tiny.inputs["effort"][0] | {"name": "early", "path": "early.csv"})
    tiny.inputs["capture_histories"] = {"path": "rings.csv", "first_year": 1999}
    results = results_of(tiny.run("00"))
    with pytest.warns(StudyWarning, match="early ends in 2000, within the capture histories; 2001 count"):
        hooks = yearly_covariates(results, 3)
    assert hooks.to_dict("list") == {
        "pelagic_indian_ocean": pytest.approx([0, 8, 2]),
        "pelagic_south_atlantic": pytest.approx([1, 4, 6]),
    }
