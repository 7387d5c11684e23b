"""A fitted hindcast as tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from waal.confidence import TAILS
from waal.config.hindcast import Hindcast
from waal.config.inputs import Inputs
from waal.errors import StudyError, warn
from waal.frames import stacked
from waal.published.tuck.fitting import Fit, Problem, fit_model
from waal.published.tuck.model import History, unfished

Key = tuple[str, str]
_KEYS = ("hypothesis", "effort")


def main_key(fits: Mapping[Key, Fit]) -> Key:
    """The main fit is the first."""
    return next(iter(fits))


def years_within(fit: Fit, years: tuple[int, int]) -> np.ndarray:
    """For each year of the hindcast, whether it is in this window."""
    index = fit.problem.counts.index
    return (index >= years[0]) & (index <= years[1])


def _interval(values: np.ndarray) -> np.ndarray:
    """Weibull's positions hold 95% on average however few the resamples; the usual ones hold 93% of a hundred."""
    return np.quantile(values, TAILS, method="weibull")


def parameter_table(fit: Fit, resampled: np.ndarray | None = None) -> pd.DataFrame:
    """Estimates and flags, with 95% intervals if there are bootstrap positions."""
    table = pd.Series(fit.parameters, name="estimate").rename_axis("parameter").reset_index()
    spread = fit.problem.parameters(np.full((1, len(fit.position)), np.nan) if resampled is None else resampled)
    table[["lower", "upper"]] = [_interval(spread[name]) for name in table.parameter]
    return table.assign(flag=table.parameter.map(fit.flags).fillna("fixed"))


def series_table(fit: Fit) -> pd.DataFrame:
    fitted, observed = fit.fitted, fit.problem.counts
    return stacked(
        {name: pd.DataFrame({"observed": observed[name], "fitted": fitted[name]}).reset_index() for name in fitted},
        "series",
    )


def rmse(errors: pd.DataFrame) -> pd.Series:
    return np.sqrt((errors**2).mean())


def error_table(fit: Fit, test_after: int | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each series' error; and the series, with the forecast from a fit to the years up to `test_after` if that is set."""
    counts, series = fit.problem.counts, series_table(fit)
    table = pd.DataFrame({"observations": counts.count(), "rmse": rmse(fit.fitted - counts)})
    if test_after:
        early = counts.mul(np.where(counts.index <= test_after, 1, np.nan), axis=0).dropna(axis="columns", how="all")
        forecast = fit_model(replace(fit.problem, counts=early)).fitted.reindex_like(counts)
        errors = forecast - counts
        later = errors.loc[test_after + 1 :]
        table = table.assign(
            test_after=test_after,
            rmse_before=rmse(errors.loc[:test_after]),
            rmse_after=rmse(later),
            bias_after=later.mean(),
        )
        series["forecast"] = forecast.to_numpy().ravel("F")
    table = table.assign(converged=fit.converged, starts_agreeing=fit.starts_agreeing)
    return table.rename_axis("series").reset_index(), series


def errors_and_series(fits: Mapping[Key, Fit], test_after: int | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two tables of `error_table`, for all the fits together."""
    errors, series = {}, {}
    for key, fit in fits.items():
        errors[key], series[key] = error_table(fit, test_after)
    return stacked(errors, *_KEYS), stacked(series, *_KEYS)


def all_parameters(fits: Mapping[Key, Fit], resampled: np.ndarray) -> pd.DataFrame:
    """Every fit's parameters. The main fit has the intervals."""
    main = main_key(fits)
    tables = {key: parameter_table(fit, resampled if key == main else None) for key, fit in fits.items()}
    return stacked(tables, *_KEYS)


def yearly_table(fit: Fit) -> pd.DataFrame:
    """Females and deaths each year, beside the same colony never fished."""
    fished = fit.history
    never = fit.problem.run(
        {name: np.array([value * ("catchability" not in name)]) for name, value in fit.parameters.items()}
    )
    columns = {"pairs": fished.series()["pairs"], **fished.females()}
    columns |= {"unfished_pairs": never.series()["pairs"], "unfished_adult_females": never.females()["adult_females"]}
    return pd.DataFrame({name: values[0] for name, values in columns.items()}, fit.problem.counts.index).reset_index()


def mean_deaths(history: History, within: np.ndarray) -> dict[str, np.ndarray]:
    """Deaths a year of both sexes, and mortality, for each parameter set over the years marked `within`."""
    if not within.any():
        return dict.fromkeys(("bycatch", "per_capita", "adult_per_capita"), np.full(len(history.adults), np.nan))
    means = {name: 2 * values[:, within].mean(axis=1) for name, values in history.females().items()}
    deaths = means["adult_female_deaths"] + means["juvenile_female_deaths"]
    return {
        "bycatch": deaths,
        "per_capita": deaths / (means["adult_females"] + means["juvenile_females"]),
        "adult_per_capita": means["adult_female_deaths"] / means["adult_females"],
    }


def _window_deaths(fit: Fit, resampled: np.ndarray, years: tuple[int, int]) -> dict[str, float]:
    """Mean deaths a year of both sexes and mortality in some years, with intervals. Empty if the hindcast has none of them."""
    problem, index = fit.problem, fit.problem.counts.index
    within = years_within(fit, years)
    if not within.any():
        return {}
    found = {"first_year": index[within].min(), "last_year": index[within].max()}
    histories = problem.run(problem.parameters(np.vstack([fit.position, resampled])))
    for name, values in mean_deaths(histories, within).items():
        lower, upper = _interval(values[1:])
        found |= {name: values[0], f"{name}_lower": lower, f"{name}_upper": upper}
    return found


def check_table(fit: Fit, resampled: np.ndarray, inputs: Inputs, deaths_03c: float) -> pd.DataFrame:
    """The fitted deaths in the study's years, if the hindcast has any of them, above those of step 03c."""
    first, last = inputs.years
    from_bpue = {
        "first_year": first,
        "last_year": last,
        "bycatch": deaths_03c,
        "per_capita": deaths_03c / inputs.colony.individuals,
    }
    estimates = {"hindcast": _window_deaths(fit, resampled, inputs.years), "step 03c": from_bpue}
    return pd.DataFrame([{"source": source, **values} for source, values in estimates.items() if values])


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
