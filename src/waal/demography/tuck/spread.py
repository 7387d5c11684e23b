"""What every fit says about deaths, and whether the rates that it needs can be believed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from waal.config.hindcast import Hindcast
from waal.demography.tuck.fitting import Fit, Problem, fit_model
from waal.demography.tuck.model import unfished
from waal.demography.tuck.tables import Key, main_key, mean_deaths, rmse, years_within
from waal.errors import StudyError, warn

# Our own limits. Tuck et al. report juvenile survival falling under fishing; no colony in Mills & Ryan is below 0.88.
MOST_JUVENILE_GAIN = 1.5
LEAST_ADULT_SURVIVAL = 0.8


def _held_at(settings: Hindcast, name: str, value: float) -> Hindcast:
    if name == "gamma":
        return settings.model_copy(update={"fixed": settings.fixed | {"gamma": value}})
    return settings.model_copy(update={"biology": settings.biology.model_copy(update={name: value})})


def _varied(problem: Problem) -> Iterator[tuple[str, Problem]]:
    settings = problem.settings
    for name, values in settings.sensitivity:
        usual = settings.fixed.get("gamma") if name == "gamma" else getattr(settings.biology, name)
        for value in values:
            if value != usual:
                yield f"{name.replace('_', ' ')} {value:g}", replace(problem, settings=_held_at(settings, name, value))


def sensitivity_fits(main: Problem) -> dict[str, Fit]:
    """The main problem refitted with each value under `sensitivity`."""
    fits = {}
    for label, problem in _varied(main):
        try:
            unfished(problem.settings.biology)
        except StudyError:
            warn(
                f"The hindcast is not refitted with {label}: the colony could not replace itself even without fishing."
            )
            continue
        fits[label] = fit_model(problem)
    return fits


def _implied_rates(fit: Fit) -> dict[str, float | str]:
    series = fit.history.series()
    usual = float(np.exp(-unfished(fit.problem.settings.biology)[1]))
    highest = np.nanmax(series["juvenile_survival"], initial=0)
    lowest = series["adult_survival"].min()
    doubts = {
        f"survival to age 5 rises from {usual:.2f} to {highest:.2f}": highest > MOST_JUVENILE_GAIN * usual,
        f"adult survival falls to {lowest:.2f}": lowest < LEAST_ADULT_SURVIVAL,
    }
    return {
        "unfished_juvenile_survival": usual,
        "highest_juvenile_survival": highest,
        "lowest_adult_survival": lowest,
        "not_believable": " and ".join(doubt for doubt, holds in doubts.items() if holds),
    }


def deaths_table(fits: Mapping[Key, Fit], years: tuple[int, int]) -> pd.DataFrame:
    """A row for each fit, then for each sensitivity refit of the main one. Deaths are of both sexes, a year, in `years`."""
    main = main_key(fits)
    every = {(*key, ""): fit for key, fit in fits.items()}
    every |= {(*main, label): fit for label, fit in sensitivity_fits(fits[main].problem).items()}
    within, rows = years_within(fits[main], years), []
    for (hypothesis, effort, change), fit in every.items():
        about = {"hypothesis": hypothesis, "effort": effort, "change": change}
        quality = {"rmse": rmse(fit.fitted - fit.problem.counts).iloc[0], "gamma": fit.parameters["gamma"]}
        deaths = {name: values.item() for name, values in mean_deaths(fit.history, within).items()}
        rows.append(about | quality | deaths | _implied_rates(fit))
    return pd.DataFrame(rows)


def with_spread(check: pd.DataFrame, deaths: pd.DataFrame) -> pd.DataFrame:
    """The check table, with the range over all fits and any doubt beside the main fit's figures."""
    spread = {"source": "hindcast", "fits": len(deaths), "not_believable": deaths.not_believable.iloc[0]}
    for name in ("bycatch", "adult_per_capita"):
        spread |= {f"{name}_least": deaths[name].min(), f"{name}_most": deaths[name].max()}
    return check.merge(pd.DataFrame([spread]), "left", "source").fillna({"not_believable": ""})
