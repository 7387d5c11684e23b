"""Survival against fishing effort, after Veran et al. (2007)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from waal.confidence import Z_95
from waal.errors import warn
from waal.published.veran.fitting import Fit
from waal.published.veran.selection import Fitter


@dataclass(frozen=True)
class Components:
    """Principal components with unit variance. `loadings` are correlations, and `at_zero` the scores of no fishing at all."""

    scores: pd.DataFrame
    loadings: pd.DataFrame
    explained: pd.Series
    at_zero: pd.Series


def principal_components(covariates: pd.DataFrame, count: int) -> Components:
    """Of the standardised covariates. Each is turned to rise with effort, which the one-sided test relies on."""
    mean, spread = covariates.mean(), covariates.std()
    standard = (covariates - mean) / spread
    _, sizes, axes = np.linalg.svd(standard, full_matrices=False)
    keep = min(count, int((sizes > 1e-8 * sizes[0]).sum()))
    names = [f"PC{number + 1}" for number in range(keep)]
    deviations = sizes[:keep] / np.sqrt(len(covariates) - 1)
    axes = pd.DataFrame(axes[:keep].T, covariates.columns, names)
    axes *= np.where((mean.abs() / spread) @ axes < 0, -1, 1)
    explained = pd.Series(sizes[:keep] ** 2 / (sizes**2).sum(), names)
    return Components(standard @ axes / deviations, axes * deviations, explained, (-mean / spread) @ axes / deviations)


def anodev(constant: float, covariate: float, yearly: float, df: int, slope: float) -> dict[str, float]:
    """Equation 6, from the three models' deviances. `p` is one-sided, for survival that falls with the covariate."""
    gained, left = max(constant - covariate, 0), covariate - yearly
    statistic = gained / (left / df) if df > 0 and left > 0 else np.nan
    both_sides = special.fdtrc(1, df, statistic)
    p = both_sides / 2 if slope < 0 else 1 - both_sides / 2
    return {"f": statistic, "df": df, "p": p, "deviance_explained": gained / (gained + left) if left > 0 else np.nan}


def process_variance(estimates: np.ndarray, covariance: np.ndarray, predictors: np.ndarray) -> tuple[float, np.ndarray]:
    """The variance of true survival about a regression, by Burnham & White's moments; and the coefficients' covariance."""

    def fit(variance: float) -> tuple[float, np.ndarray]:
        weights = np.linalg.pinv(covariance + variance * np.eye(len(estimates)))
        spread = np.linalg.pinv(predictors.T @ weights @ predictors)
        residuals = estimates - predictors @ spread @ predictors.T @ weights @ estimates
        return residuals @ weights @ residuals - (len(estimates) - predictors.shape[1]), spread

    variance = optimize.brentq(lambda value: fit(value)[0], 0, 10) if len(estimates) > 2 and fit(0)[0] > 0 else 0
    return variance, fit(variance)[1]


def _at_zero_effort(fit: Fit, yearly: Fit, scores: np.ndarray, zero: float, c_hat: float) -> dict[str, float]:
    """Survival predicted for no fishing, and the mortality h = 1 - mean survival / that."""
    design, own = fit.model.designs["phi"], fit.model.slices["phi"]
    point = np.array([1, zero]) @ design.to_natural
    is_linear = "phi" in fit.model.identity
    natural = point @ fit.coefficients[own] if is_linear else special.expit(point @ fit.coefficients[own])
    sampling = c_hat * point @ fit.covariance[own, own] @ point * (1 if is_linear else (natural * (1 - natural)) ** 2)
    estimates = yearly.estimate_table()
    years = estimates[(estimates.parameter == "phi") & (estimates.flag == "")]
    predictors = np.column_stack([np.ones(len(years)), scores[years.t.astype(int) - 1]])
    process, spread = process_variance(
        years.estimate.to_numpy(), c_hat * yearly.rate_covariance[np.ix_(years.index, years.index)], predictors
    )
    # Real differences between years also make the line itself less sure than the fitted model believes.
    reach = Z_95 * np.sqrt(max(sampling, [1, zero] @ spread @ [1, zero] if is_linear else 0) + process)
    mean = fit.model.rates(fit.coefficients).phi[:, 0, 0].mean()
    bounds = np.array([natural, max(natural - reach, 1e-9), natural + reach])
    names = ("", "_lower", "_upper")
    return {
        "mean_survival": mean,
        **{f"survival_at_zero{end}": value for end, value in zip(names, bounds, strict=True)},
        "sampling_variance": sampling,
        "process_variance": process,
        **{f"mortality{end}": 1 - mean / value for end, value in zip(names, bounds, strict=True)},
    }


def regress_on_effort(
    fitter: Fitter, yearly: Fit, covariates: pd.DataFrame, components: Components, c_hat: float, adults: float
) -> pd.DataFrame:
    """Survival on each component in turn, with the rest of the `yearly` model as it is."""
    settings = fitter.settings
    known = covariates.assign(**components.scores)
    identity = (set(yearly.model.identity) - {"phi"}) | ({"phi"} if settings.effort_link == "identity" else set())

    def with_survival(term: str) -> Fit:
        return fitter.fit(
            fitter.model(yearly.model.name.replace("phi(t)", f"phi({term})"), known, identity), like=yearly
        )

    constant = with_survival(".")
    level = settings.significance / len(components.at_zero)
    rows = []
    for name, zero in components.at_zero.items():
        fit = with_survival(name)
        coefficients = fit.coefficient_table(c_hat)
        intercept, slope = coefficients[coefficients.parameter == "phi"].itertuples()
        test = anodev(
            constant.neg2lnl, fit.neg2lnl, yearly.neg2lnl, yearly.parameters - fit.parameters, slope.coefficient
        )
        line = {
            "intercept": intercept.coefficient,
            "slope": slope.coefficient,
            "slope_standard_error": slope.standard_error,
        }
        about = {"component": name, "model": fit.model.name, "link": settings.effort_link, "neg2lnl": fit.neg2lnl}
        about |= {"variance_explained": components.explained[name], "score_at_zero": zero}
        about["zero_is_ambiguous"] = zero > known[name].min() + 1e-9
        verdict = {"bonferroni_level": level, "significant": test["p"] < level}
        rows.append(about | line | test | verdict | _at_zero_effort(fit, yearly, known[name].to_numpy(), zero, c_hat))
    table = pd.DataFrame(rows)
    _warn_of_extrapolation(table)
    return table.assign(**{f"deaths{end}": adults * table[f"mortality{end}"] for end in ("", "_lower", "_upper")})


def _warn_of_extrapolation(table: pd.DataFrame) -> None:
    for name in table.component[table.zero_is_ambiguous & table.significant]:
        warn(
            f"{name} sets some covariates against others, so no fishing at all scores like a fished year on it, and its survival "
            "at zero effort is unreliable. List only those that rise together under `effort_covariates` in survival.yaml."
        )
    for row in table[table.survival_at_zero > 1].itertuples():
        warn(
            f"On {row.component}, survival at zero effort is {row.survival_at_zero:.3f}, above 1. The line cannot hold that "
            "far from the data, so the deaths that it implies are too high."
        )


def strongest(lines: pd.DataFrame) -> pd.Series:
    """The regression with the least p."""
    return lines.loc[lines.p.fillna(1).idxmin()]
