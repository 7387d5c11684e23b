"""Tables that describe the stage model. Each takes the vital rates of one scenario."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from waal.config.demography import Demography
from waal.config.scenarios import BASELINE
from waal.demography.life_cycle import (
    VitalRates,
    breeding_stages,
    projection_matrix,
    survival_and_reproduction,
    vital_rates,
)
from waal.demography.matrix import analyse, generation_time, net_reproductive_rate
from waal.frames import stacked

_COMPLEX_STEP = 1e-20


def growth_table(cycle: Demography, rates: VitalRates) -> pd.DataFrame:
    survival, reproduction = survival_and_reproduction(cycle, rates)
    analysis = analyse(survival + reproduction)
    row = {
        "lambda": analysis.growth_rate,
        "net_reproductive_rate": net_reproductive_rate(survival, reproduction),
        "generation_time_years": generation_time(survival, reproduction),
        "damping_ratio": analysis.damping_ratio,
        "share_breeding": analysis.stable_structure @ breeding_stages(cycle),
    }
    return pd.DataFrame([row])


def stage_table(cycle: Demography, rates: VitalRates) -> pd.DataFrame:
    analysis = analyse(projection_matrix(cycle, rates))
    columns = {"stable_share": analysis.stable_structure, "reproductive_value": analysis.reproductive_values}
    return pd.DataFrame({"stage": list(cycle.stages), **columns})


def entry_table(cycle: Demography, rates: VitalRates) -> pd.DataFrame:
    """Every entry of U and F, with lambda's sensitivity and elasticity to their sum."""
    survival, reproduction = survival_and_reproduction(cycle, rates)
    analysis = analyse(survival + reproduction)
    columns = {
        "survival": survival,
        "reproduction": reproduction,
        "sensitivity": analysis.sensitivities,
        "elasticity": analysis.elasticities,
    }
    index = pd.MultiIndex.from_product([list(cycle.stages)] * 2, names=["to_stage", "from_stage"])
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index).reset_index()


def rate_sensitivities(cycle: Demography, rates: VitalRates) -> dict[tuple[str, str], float]:
    """d lambda / d rate for each vital rate, by the chain rule. dA / d rate comes from a complex step, so is exact."""
    sensitivities = analyse(projection_matrix(cycle, rates)).sensitivities
    nudges = 1j * _COMPLEX_STEP * np.eye(len(rates))
    nudged = {key: value + nudge for (key, value), nudge in zip(rates.items(), nudges, strict=True)}
    slopes = (projection_matrix(cycle, nudged).imag * sensitivities).sum(axis=(1, 2)) / _COMPLEX_STEP
    return dict(zip(rates, slopes, strict=True))


def vital_rate_table(cycle: Demography, rates: VitalRates) -> pd.DataFrame:
    growth = analyse(projection_matrix(cycle, rates)).growth_rate
    rows = [
        (*key, rates[key], slope, slope * rates[key] / growth)
        for key, slope in rate_sensitivities(cycle, rates).items()
    ]
    return pd.DataFrame(rows, columns=["stage", "rate", "value", "sensitivity", "elasticity"])


def life_rate_table(cycle: Demography, rates: pd.DataFrame) -> pd.DataFrame:
    """The baseline's rows of the table vital_rates, added up for each of the numbers of `life`."""
    assert cycle.life
    rows, stated = rates[rates.scenario == BASELINE], vital_rates(cycle)
    keys = list(zip(rows.stage, rows.rate, strict=True))
    rows = rows.assign(rate=[cycle.life.number_behind(*key) for key in keys], stated=[stated[key] for key in keys])
    growth = rows.sensitivity[rows.elasticity > 0] * rows.value / rows.elasticity
    if (
        cycle.mortality == "competing"
    ):  # Where bycatch is taken off the stated survival, so is a share of any change in it.
        rows["sensitivity"] *= (rows.value / rows.stated).fillna(1)
    table = rows.groupby("rate", sort=False).agg(value=("stated", "first"), sensitivity=("sensitivity", "sum"))
    return table.assign(elasticity=table.sensitivity * table.value / growth.mean()).reset_index()


def for_each_scenario(
    table: Callable[[Demography, VitalRates], pd.DataFrame], cycle: Demography, scenarios: Mapping[str, VitalRates]
) -> pd.DataFrame:
    return stacked({name: table(cycle, rates) for name, rates in scenarios.items()}, "scenario")
