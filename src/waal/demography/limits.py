"""Limits on human-caused deaths: PBR and PST."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from waal.config.demography import Demography
from waal.config.scenarios import BASELINE, Limits
from waal.demography.roles import adult_stages, classes_of

BREAK_EVEN = "break-even"
_TWENTIETH_PERCENTILE = 0.842


def maximum_growth(adult_survival: float, age_at_first_breeding: float) -> float:
    """Niel & Lebreton's (2005) lambda_max, the root of lambda = exp(1 / (a + s / (lambda - s)))."""
    s, a = adult_survival, age_at_first_breeding
    return brentq(lambda growth: np.exp(1 / (a + s / (growth - s))) - growth, 1, 3, xtol=1e-14)


def counted_classes(cycle: Demography, settings: Limits) -> list[str]:
    return classes_of(cycle, adult_stages(cycle) if settings.population == "adults" else cycle.survivors)


def limits_table(individuals: float, deaths: float, settings: Limits) -> pd.DataFrame:
    """PBR = 0.5 r_max N_min f and PST = 0.5 phi r_max N, each with deaths over it. For PST that is the risk ratio."""
    growth = maximum_growth(settings.optimal_adult_survival, settings.age_at_first_breeding)
    r_max, formula = (
        (growth - 1, "lambda_max - 1") if settings.r_max == "lambda_minus_one" else (np.log(growth), "ln(lambda_max)")
    )
    minimum = individuals / np.exp(_TWENTIETH_PERCENTILE * np.sqrt(np.log(1 + settings.population_cv**2)))
    shared = (
        f"N = {individuals:,.0f} ({'all birds' if settings.population == 'all' else 'adults'}); r_max = {formula} = {r_max:.4f}, "
        f"from survival {settings.optimal_adult_survival:g} and first breeding at {settings.age_at_first_breeding:g}"
    )
    table = pd.DataFrame(
        {
            "limit": ["PBR", "PST"],
            "birds_per_year": [
                0.5 * r_max * minimum * settings.recovery_factor,
                0.5 * settings.phi * r_max * individuals,
            ],
            "deaths": deaths,
            "lambda_max": growth,
            "conventions": [
                f"0.5 r_max N_min f; assumed f = {settings.recovery_factor:g} and CV = {settings.population_cv:g}; {shared}",
                f"0.5 phi r_max N; phi = {settings.phi:g}; {shared}",
            ],
        }
    )
    table.insert(3, "deaths_over_limit", deaths / table.birds_per_year)
    return table


def with_break_even(limits: pd.DataFrame, multiple: float) -> pd.DataFrame:
    """The limits, and the deaths at which the stage matrix gives lambda = 1: this multiple of those counted."""
    deaths = limits.deaths.iloc[0]
    row = {
        "limit": BREAK_EVEN,
        "birds_per_year": deaths * multiple,
        "deaths": deaths,
        "deaths_over_limit": 1 / (multiple or np.nan),
        "conventions": "the deaths at which the stage matrix gives lambda = 1, with every class's scaled alike",
    }
    return pd.concat([limits, pd.DataFrame([row])], ignore_index=True)


def counted_deaths(by_class: pd.DataFrame, counted: list[str]) -> pd.Series:
    """Each scenario's deaths in these classes."""
    return by_class[by_class.age_class.isin(counted)].groupby("scenario", sort=False).bycatch.sum()


def risk_ratio(deaths: ArrayLike, limits: pd.DataFrame) -> np.ndarray:
    """Deaths over the PST."""
    return np.asarray(deaths) / limits.set_index("limit").birds_per_year["PST"]


def scenario_limits(
    cycle: Demography, class_sizes: pd.Series, by_class: pd.DataFrame, settings: Limits
) -> tuple[pd.DataFrame, np.ndarray]:
    """The limits beside the baseline's deaths, and each scenario's risk ratio. `by_class` is like scenario_classes.

    A baseline with no deaths at all rests on no observed catch, which is no estimate of 0. It has no ratios.
    """
    counted, has_estimate = counted_classes(cycle, settings), by_class.bycatch[by_class.scenario == BASELINE].any()
    killed = counted_deaths(by_class, counted) * (1 if has_estimate else np.nan)
    table = limits_table(class_sizes[counted].sum(), killed[BASELINE], settings)
    return table, risk_ratio(killed, table)
