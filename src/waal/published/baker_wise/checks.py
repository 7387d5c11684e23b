"""The shearwaters of Baker & Wise (2005), from observed counts to halving times."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from waal.bycatch.observer import Observations
from waal.config.viability import Viability
from waal.published.baker_wise.analyses import TIMES, drawn_runs, life_history, run_summary
from waal.published.baker_wise.model import LifeHistory, break_even_mortality, growth_without_density
from waal.published.comparison import Comparison

_HOOKS = pd.DataFrame({"hooks": 1000 * np.array([3862, 4378, 4473, 4883, 6140])})
_ADULTS = 47_000
# For each case: Table 2's rate; Table 3's total deaths and mortality (%).
_CATCH = {"night": (0.378, 8972, 3.8), "day": (0.945, 22431, 9.6), "all_sets": (0.779, 18490, 7.9)}
# Median years to halving and to quasi-extinction, by case and gamma.
_MEDIANS = {
    ("night", 0): (54, 111),
    ("day", 0): (12, 29),
    ("all_sets", 0): (16, 37),
    ("night", 0.5): (np.inf, np.inf),
    ("day", 0.5): (15, 51),
    ("all_sets", 0.5): (21, 118),
}
_GROWING = {("night", 0): 25, ("night", 0.5): 28.1}


def _catch(settings: Viability) -> dict[str, pd.DataFrame]:
    return {
        case: Observations(pd.DataFrame([count.model_dump()])).expand(_HOOKS)
        for case, count in settings.observed.items()
    }


def fishing_mortality(settings: Viability) -> dict[str, float]:
    return {case: table.deaths.mean() / _ADULTS for case, table in _catch(settings).items()}


def comparisons(settings: Viability, life: LifeHistory, runs: pd.DataFrame) -> Iterator[Comparison]:
    """`settings` is the shearwater study's viability.yaml, and `runs` its drawn runs."""
    for case, table in _catch(settings).items():
        rate, deaths, mortality = _CATCH[case]
        yield Comparison(f"Table 2, {case}: birds per 1000 hooks", rate, table.bpue_per_1000_hooks[0], 0.0005)
        rounding = 0.0005 * _HOOKS.hooks.sum() / 1000
        yield Comparison(
            f"Table 3, {case}: deaths", deaths, table.deaths.sum(), rounding, "the paper multiplies rounded rates"
        )
        yield Comparison(f"Table 3, {case}: mortality (%)", mortality, 100 * table.deaths.mean() / _ADULTS, 0.06)
    yield Comparison("unfished lambda", 1.012, float(growth_without_density(life)), 0.0005, "implied by Table 1")
    yield from reading_comparisons(settings, life, runs)


def reading_comparisons(settings: Viability, life: LifeHistory, runs: pd.DataFrame) -> Iterator[Comparison]:
    """The figures that depend on how the paper is read."""
    yield Comparison("break-even fishing mortality (%)", 2, 100 * break_even_mortality(life), 0.5, "given as 2%")
    summary = run_summary(life, runs, settings).set_index(["case", "gamma"])
    for (case, gamma), medians in _MEDIANS.items():
        for name, years in zip(TIMES, medians, strict=True):
            tolerance, note = (0.15 * years, "") if np.isfinite(years) else (0, "inf is over 1000 years")
            quantity = f"{case}, gamma {gamma}: median {name.replace('_', ' ')}"
            yield Comparison(quantity, years, summary[f"median_{name}"][case, gamma], tolerance, note, np.inf)
    for (case, gamma), share in _GROWING.items():
        growing = 100 * summary.share_growing[case, gamma]
        yield Comparison(f"{case}, gamma {gamma}: % of runs that grow", share, growing, 0.15 * share)


def second_reading(settings: Viability) -> Iterator[Comparison]:
    """The equation as printed, which spares recruits, and one draw a run shared by all the rates.

    With the paper's 1000 runs, chance alone moves the share that grows by up to 3 points, so there are ten times as many.
    """
    settings = settings.model_copy(update={"spare_recruits": True, "shared_draw": True, "runs": 10_000})
    life = life_history(settings, {}, 0)
    return reading_comparisons(settings, life, drawn_runs(life, fishing_mortality(settings), settings))
