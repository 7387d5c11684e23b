"""Invented capture histories with a known effect of effort."""

import numpy as np
import pandas as pd
from scipy.special import expit

from waal.demo.fishing import YEARS, yearly_hooks
from waal.demo.histories import simulate_histories

FIRST_YEAR, OCCASIONS, BIRDS = 1987, 12, 2046
NATURAL_SURVIVAL, PEAK_MORTALITY = 0.97, 0.1


def history_table(demersal: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Survival is 0.97 (1 - h), with h in proportion to demersal hooks and at most 0.1. Younger birds skip more years."""
    hooks = yearly_hooks(demersal)[(YEARS >= FIRST_YEAR) & (YEARS < FIRST_YEAR + OCCASIONS - 1)]
    survival = NATURAL_SURVIVAL * (1 - PEAK_MORTALITY * hooks / hooks.max())
    effort = rng.normal(1, 0.3, OCCASIONS)
    first = rng.choice(OCCASIONS - 1, BIRDS, p=np.array([10] + [1] * (OCCASIONS - 2)) / (OCCASIONS + 8))
    age = rng.integers(8, 20, BIRDS)
    histories = simulate_histories(
        first,
        age,
        survival,
        lambda interval, years: expit(effort[interval] + 0.04 * (years - 10)),
        rng,
        leave=lambda _, years: expit(-0.8 - 0.12 * (years - 10)),
        come_back=lambda _, years: expit(-0.3 + 0.05 * (years - 10)),
    )
    return pd.DataFrame({"ch": histories, "age": age})
