"""Capture-recapture against MARK, marked and R2ucare."""

import numpy as np
import pandas as pd
import pytest
import yaml

from waal.config.survival import CaptureHistories
from waal.io.histories import read_histories
from waal.published.veran.effort import anodev
from waal.published.veran.fit_tests import goodness_of_fit, goodness_of_fit_by_group
from waal.published.veran.fitting import fit_model
from waal.published.veran.model import Model

FILES = {
    "dipper": "dipper_ch.csv",
    "local-minimum": "dupuis_ch.csv",
    "sooty-shearwater": "sooty.inp",
    "tristan-albatross": "tristan_adults_2006_2021_ch.csv",
}
OUR_NAMES = {
    "phi(sex)p(.)": "phi(group)p(.)",
    "phi(temp)p(.)": "phi(winter_temp_c)p(.)",
    "phi(first interval vs later)p(.)": "phi(age)p(.)",
    "S(s)p(s)": "phi(state)p(state)psi(.)",
    "global": "phi(.)p(.)psi(.)",
    "unobs": "phi(.)p(.)psi(U)",
}
SETS = [*FILES, "sim-cjs-2046x12", "sim-pledger-2046x12", "sim-unobservable-2046x12"]


def load(shared, name):
    folder = shared / "reference" / name
    histories = read_histories(CaptureHistories(path=folder / FILES.get(name, "histories.csv")))
    return histories, yaml.safe_load((folder / "expected.yaml").read_text())


def fitted(shared, histories, name, **options):
    covariates = pd.read_csv(shared / "reference/dipper/covariates.csv") if "flood" in name or "temp" in name else None
    model = Model(OUR_NAMES.get(name, name), histories, covariates, **options)
    return fit_model(model, starts=8 if len(histories.table) < 20 else 2)


def values(table, parameter, column="estimate"):
    return table[column][table.parameter == parameter].dropna().to_numpy()


@pytest.mark.parametrize("name", SETS)
def test_likelihoods_and_estimates(shared, name):
    histories, expected = load(shared, name)
    for model, peers in expected["models"].items():
        if model == "local":
            continue
        fit, answer = fitted(shared, histories, model), peers.get("direct_likelihood") or peers["marked"]
        assert fit.neg2lnl == pytest.approx(answer["neg2lnl"], abs=0.01), model
        assert fit.converged
        rates, known = fit.model.rates(fit.coefficients), fit.estimate_table()
        ours = {
            "S": rates.phi[0, 0],
            "psi_from_row_to_col": rates.psi[0, 0],
            "last_phi_times_p": (rates.phi * rates.p)[-1, 0, 0],
        }
        ours |= {
            "p": rates.p[0, 0] if "S" in answer else values(known, "p"),
            "pi_low": values(known, "share in class 1"),
        }
        ours |= {
            "phi": rates.phi[: np.size(answer.get("phi")), 0, 0],
            "p_low": rates.p[0, 0, 0],
            "p_high": rates.p[0, 0, -1],
        }
        for quantity in answer.keys() - {"neg2lnl", "note"}:
            np.testing.assert_allclose(ours[quantity], answer[quantity], atol=0.001, err_msg=f"{model} {quantity}")


def test_the_poorer_optimum_is_seen_and_passed_over(shared):
    fit = fitted(shared, load(shared, "local-minimum")[0], "global")
    assert sorted(set(np.round(fit.optima, 2)))[:2] == [408.53, 411.58]
    assert fit.flags == "boundary; several optima"


def test_the_dippers_parameter_counts_and_errors_match_mark(shared):
    histories, expected = load(shared, "dipper")
    assert histories.releases == expected["published_MARK"].pop("aicc_effective_n")
    for model, answer in expected["published_MARK"].items():
        fit = fitted(shared, histories, model)
        assert (fit.parameters, fit.neg2lnl) == (answer["npar"], pytest.approx(answer["neg2lnl"], abs=0.01))
        errors = {f"{name}_se": values(fit.estimate_table(), name, "standard_error") for name in ("phi", "p")}
        errors["beta_se"] = fit.coefficient_table().standard_error
        for name in errors.keys() & answer.keys():
            np.testing.assert_allclose(errors[name], answer[name], rtol=0.01)


def test_the_identity_link_finds_the_same_rates(shared):
    fit = fitted(shared, load(shared, "dipper")[0], "phi(.)p(.)", identity=("phi", "p"))
    table = fit.estimate_table()
    assert list(table.estimate) == pytest.approx([0.560243, 0.9025835], abs=1e-4)
    assert list(table.standard_error) == pytest.approx([0.025133, 0.0285857], rel=0.01)


def test_the_dippers_analysis_of_deviance(shared):
    histories, expected = load(shared, "dipper")
    for name, answer in expected["anodev"].items():
        test = anodev(*(fitted(shared, histories, f"phi({term})p(.)").neg2lnl for term in (".", name, "t")), 4, -1)
        assert (test["f"], 2 * test["p"], test["deviance_explained"]) == pytest.approx(
            (answer["F"], answer["p"], answer["R2_dev"]), rel=1e-3
        )


def check_tests(table, expected, names):
    for name in names:
        ours, theirs = table.set_index("test").loc[name], expected["test" + name.replace(".", "").lower()]["total"]
        assert (ours.statistic, ours.df) == pytest.approx((theirs["stat"], theirs["df"]), abs=0.01), name
        assert ours.signed == pytest.approx(theirs.get("sign_test", np.nan), abs=0.01, nan_ok=True)


ALL_TESTS = ["3.SR", "3.SM", "2.CT", "2.CL"]


@pytest.mark.parametrize("name", ["sim-cjs-2046x12", "sim-pledger-2046x12", "sooty-shearwater", "tristan-albatross"])
def test_fit_tests_match_r2ucare(shared, name):
    histories, expected = load(shared, name)
    check_tests(goodness_of_fit(histories), expected.get("gof_R2ucare") or expected["gof_states_collapsed"], ALL_TESTS)


def test_the_dippers_fit_tests_pooled_and_by_sex(shared):
    histories, expected = load(shared, "dipper")
    check_tests(goodness_of_fit(histories), expected["gof_R2ucare"]["pooled"], ALL_TESTS)
    for sex, table in goodness_of_fit_by_group(histories).groupby("group"):
        check_tests(table, expected["gof_R2ucare"][sex.lower()], ALL_TESTS)


def test_the_dippers_three_layouts_hold_the_same_birds(shared):
    files = ({"path": "dipper.inp", "groups": ["M", "F"]}, {"path": "dipper_wide.csv"}, {"path": "dipper_ch.csv"})
    tables = [
        read_histories(CaptureHistories(**file | {"path": shared / "reference/dipper" / file["path"]})).table
        for file in files
    ]
    birds = [table.groupby([table.ch, table.group.str[0]]).freq.sum().to_dict() for table in tables]
    assert birds[0] == birds[1] == birds[2]
    assert sum(birds[0].values()) == 294


def test_the_dipper_as_a_study(shared, tiny):
    folder = shared / "reference/dipper"
    tiny.inputs |= {
        "capture_histories": {"path": str(folder / "dipper_ch.csv")},
        "covariates": str(folder / "covariates.csv"),
    }
    tiny.write("survival.yaml", {"effort_model": "phi(t)p(.)", "effort_covariates": ["flood"], "starts": 2})
    models = tiny.run("10").table("survival_models").set_index("model")
    assert list(models.aicc[["phi(.)p(.)", "phi(t)p(t)"]]) == pytest.approx([670.866, 679.588], abs=0.001)
    assert models.c_hat["phi(t)p(.)"] == pytest.approx((14.109 + 659.7301 - 656.9502) / (12 + 4), abs=0.001)
    flood = tiny.table("survival_effort").iloc[0]
    assert (flood.f, flood.survival_at_zero, flood.significant) == pytest.approx((72.286, 0.6070958, True), rel=1e-3)


@pytest.mark.slow
def test_the_age_dependent_model_is_not_left_in_a_poor_optimum(shared):
    """33,287.1 is the best of 468 trial starts. The plain start and the first seven random ones stop at 33,603 or above."""
    histories = read_histories(CaptureHistories(path=shared / "reference/tristan-albatross/tristan_ch_1979_2022.csv"))
    fit = fit_model(Model("phi(t)p(t+A)psi(U+A)", histories), starts=2)
    assert fit.neg2lnl < 33_288
    assert "several optima" in fit.flags
