"""Baker & Wise's analyses, for a life history from YAML and any fishing mortality."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from waal.config.viability import Viability
from waal.errors import StudyError
from waal.published.baker_wise.model import LifeHistory, break_even_mortality, decline_times, growth_without_density

RATES = ("adult_survival", "juvenile_survival", "fecundity")
_FIRST_YEAR = "first_year_survival"
TIMES = ("halving_years", "quasi_extinction_years")


def life_history(settings: Viability, derived: Mapping[str, float], juvenile_exposure: float) -> LifeHistory:
    """The values in viability.yaml, with `derived` ones for those that it leaves out."""
    age = settings.age_at_first_breeding or max(2, round(derived["age_at_first_breeding"]))
    if age >= settings.maximum_age:
        raise StudyError(f"viability.yaml: maximum_age must be above the age at first breeding, {age}.")
    survival, young, fecundity = (getattr(settings, name).value or derived[name] for name in RATES)
    return LifeHistory(
        survival, young, fecundity, age, settings.maximum_age, juvenile_exposure, settings.spare_recruits
    )


def rate_table(life: LifeHistory, settings: Viability) -> pd.DataFrame:
    """Each rate, the range that it is drawn from, and where it came from."""
    rows = []
    values = {name: getattr(life, name) for name in RATES}
    if settings.first_year_survival:
        values[_FIRST_YEAR] = settings.first_year_survival.value
    for name, value in values.items():
        given = getattr(settings, name)
        low, high = given.range or (value - given.plus_or_minus, value + given.plus_or_minus)
        rows.append((name, value, max(low, 1e-6), high if name == "fecundity" else min(high, 1), bool(given.value)))
    age = life.age_at_first_breeding
    rows.append(("age_at_first_breeding", age, age, age, bool(settings.age_at_first_breeding)))
    table = pd.DataFrame(rows, columns=["rate", "value", "low", "high", "source"])
    return table.assign(source=np.where(table.source, "viability.yaml", "demography.yaml, without bycatch"))


def drawn_runs(life: LifeHistory, cases: Mapping[str, float], settings: Viability) -> pd.DataFrame:
    """Every case with and without density dependence. Rates are drawn once for each run, and all cases share them."""
    rng = np.random.default_rng(settings.seed)
    ranges = rate_table(life, settings).set_index("rate")
    index = pd.MultiIndex.from_product(
        [cases, dict.fromkeys([0, settings.gamma]), range(settings.runs)], names=["case", "gamma", "run"]
    )
    runs = index.to_frame(index=False).assign(fishing_mortality=lambda table: table.case.map(cases))
    ranges = ranges.drop("age_at_first_breeding")
    luck = rng.random((len(ranges), settings.runs))[:, runs.run]
    drawn = {
        name: ranges.low[name] + (ranges.high[name] - ranges.low[name]) * luck[0 if settings.shared_draw else at]
        for at, name in enumerate(ranges.index)
    }
    if _FIRST_YEAR in drawn:
        scaled = drawn["juvenile_survival"] * drawn.pop(_FIRST_YEAR) / ranges.value[_FIRST_YEAR]
        drawn["juvenile_survival"] = np.minimum(scaled, 1)
    times = decline_times(
        replace(life, **drawn), runs.fishing_mortality, runs.gamma, settings.years, settings.quasi_extinction
    )
    return runs.join(times)


def run_summary(life: LifeHistory, runs: pd.DataFrame, settings: Viability) -> pd.DataFrame:
    """Medians over all runs, counting those that never get there as later than any other; and the fixed-rate result."""
    groups = runs.groupby(["case", "gamma", "fishing_mortality"], sort=False)
    table = groups.grows.agg(runs="size", share_growing="mean")
    for name in TIMES:
        table[f"median_{name}"] = groups[name].agg(np.median)
        table[f"never_{name.removesuffix('_years')}"] = groups[name].agg(lambda years: np.isinf(years).sum())
    table = table.astype({"never_halving": int, "never_quasi_extinction": int}).reset_index()
    fixed = decline_times(life, table.fishing_mortality, table.gamma, settings.years, settings.quasi_extinction)
    growth = growth_without_density(life, table.fishing_mortality.to_numpy())
    return table.join(fixed[list(TIMES)].add_prefix("deterministic_")).assign(
        lambda_without_density=growth, years_run=settings.years
    )


def sweep(life: LifeHistory, settings: Viability) -> pd.DataFrame:
    """Times with fixed rates, over fishing mortality from 0 to 1 and each gamma."""
    mortality = np.concatenate([np.arange(200) / 1000, np.arange(20, 101) / 100])
    table = pd.MultiIndex.from_product(
        [settings.sweep_gammas, mortality], names=["gamma", "fishing_mortality"]
    ).to_frame(index=False)
    return table.join(
        decline_times(life, table.fishing_mortality, table.gamma, settings.years, settings.quasi_extinction)
    )


def bearable_bpue(life: LifeHistory, fishing: float, bpue_per_1000_hooks: Mapping[str, float]) -> pd.DataFrame:
    """The BPUE at which fishing mortality reaches the break-even, with today's hooks and all fisheries scaled alike."""
    criteria = {"no decline": life, "no extinction, with density dependence": life.at_low_density()}
    rows = [
        (criterion, fishery, bpue, limit, bpue * limit / (fishing or np.nan))
        for criterion, limit in zip(criteria, map(break_even_mortality, criteria.values()), strict=True)
        for fishery, bpue in bpue_per_1000_hooks.items()
    ]
    return pd.DataFrame(
        rows,
        columns=["criterion", "fishery", "bpue_per_1000_hooks", "highest_mortality", "highest_bpue_per_1000_hooks"],
    )
