"""Fits a study's models and compares them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from waal.config.survival import Survival, formulas
from waal.demography.histories import Histories
from waal.errors import located, warn
from waal.frames import stacked
from waal.published.veran.fitting import Fit, fit_model, fit_models
from waal.published.veran.model import Model

CJS = "phi(t)p(t)"
_ALWAYS = ["phi(.)p(.)", "phi(t)p(.)", "phi(.)p(t)", CJS, "phi(t)p(t+h2)"]
_ONE_STATE = ["phi(t)p(t)psi(U)", "phi(t)p(t+A)psi(U+A)"]
_SEVERAL_STATES = ["phi(.)p(.)psi(.)", "phi(state)p(state)psi(.)", "phi(.)p(.)psi(U)"]


@dataclass(frozen=True)
class Fitter:
    histories: Histories
    settings: Survival

    @property
    def models(self) -> list[str]:
        """Those asked for, with the ones that c-hat and the regression on effort need."""
        usual = _ALWAYS + (_ONE_STATE if len(self.histories.states) == 1 else _SEVERAL_STATES)
        return list(dict.fromkeys([*(self.settings.models or usual), CJS, self.settings.effort_model or CJS]))

    def model(self, name: str, covariates: pd.DataFrame | None, identity: Collection[str] | None = None) -> Model:
        usual = ("phi", "p") if self.settings.link == "identity" else ()
        with located(f"survival.yaml: {name}"):
            return Model(
                name, self.histories, covariates, usual if identity is None else identity, self.settings.age_classes
            )

    def fit_all(self, covariates: pd.DataFrame) -> dict[str, Fit]:
        models = [self.model(name, covariates) for name in self.models]
        fits = fit_models({model: self._starts(model) for model in models}, self.settings.seed)
        return {fit.model.name: _checked(fit) for fit in fits}

    def fit(self, model: Model, like: Fit | None = None) -> Fit:
        """`like` is a fit that differs only in survival, and so is a good place to start."""
        return _checked(fit_model(model, self._starts(model, like), self.settings.seed, like))

    def _starts(self, model: Model, like: Fit | None = None) -> int:
        return self.settings.starts if len(model.states) > 1 and not like else min(self.settings.starts, 2)


def _checked(fit: Fit) -> Fit:
    if not fit.converged:
        warn(f"{fit.model.name} did not converge; do not rely on its estimates.")
    return fit


def has_yearly_survival(name: str) -> bool:
    return formulas(name)["phi"] == [["t"]]


def model_table(fits: dict[str, Fit], tests: pd.DataFrame, c_hat: float | None) -> pd.DataFrame:
    """AICc, QAIC, and each model's own c-hat by Veran's equations 2 and 3.

    Models that keep the states apart describe other data than those that merge them, so each kind is ranked alone.
    """
    overall, cjs = tests.set_index("test").loc["overall"], fits[CJS]
    rows = [
        (name, fit.neg2lnl, fit.parameters, len(fit.model.histories.states), fit.flags) for name, fit in fits.items()
    ]
    table = pd.DataFrame(rows, columns=["model", "neg2lnl", "parameters", "states_seen", "flags"])
    k = table.parameters
    spare = cjs.model.histories.releases - table.parameters - 1
    table["aicc"] = table.neg2lnl + 2 * k + 2 * k * (k + 1) / spare.where(spare > 0)
    df = overall.df - (k - cjs.parameters)
    table["c_hat"] = ((overall.statistic - (cjs.neg2lnl - table.neg2lnl)) / df).where(
        (df > 0) & (table.states_seen == 1)
    )
    table["c_hat"] = table.c_hat.clip(lower=0)
    table["c_hat_used"] = c_hat or np.fmax(table.c_hat[table.model.map(has_yearly_survival)].min(), 1)
    if table.c_hat_used[0] > 3:
        warn(
            f"c-hat is {table.c_hat_used[0]:.1f}. Above 3, no model describes these histories well, and QAIC is a poor guide."
        )
    table["qaic"] = table.neg2lnl / table.c_hat_used + 2 * k
    for score in ("aicc", "qaic"):
        table[f"delta_{score}"] = table[score] - table.groupby("states_seen")[score].transform("min")
    table["flags"] = table.pop("flags")
    return table.sort_values(["states_seen", "qaic"], kind="stable", ignore_index=True)


def all_estimates(fits: dict[str, Fit], c_hat: float) -> pd.DataFrame:
    return stacked({name: fit.estimate_table(c_hat) for name, fit in fits.items()}, "model")


def all_coefficients(fits: dict[str, Fit], c_hat: float) -> pd.DataFrame:
    return stacked({name: fit.coefficient_table(c_hat) for name, fit in fits.items()}, "model")


def best_yearly_model(table: pd.DataFrame) -> str:
    """As in the paper, the phi(t) model that leaves the least overdispersion."""
    rows = table[table.model.map(has_yearly_survival) & ~table["flags"].str.contains("converge")].dropna(subset="c_hat")
    return rows.model[rows.c_hat.idxmin()] if len(rows) else CJS
