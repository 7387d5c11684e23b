"""The values behind the sliders that the report once had. Released copies of script 12 still ask for them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from waal.config.demography import FIRST_YEAR, Demography
from waal.config.scenarios import BASELINE, NO_BYCATCH, RECENT
from waal.demography.life_cycle import female_mortality
from waal.report.page.findings import recent_deaths


def _rows(table: pd.DataFrame, scenario: str) -> pd.DataFrame:
    return table[table.scenario == scenario]


def slider_values(tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame, cycle: Demography) -> dict[str, Any]:
    """The matrices without bycatch, and what each fishery's recent fishing takes from each stage and from the first year."""
    by_class = recent_deaths(tables, by_class)
    stages = list(cycle.stages)
    # A part is a fishery's hooks that have one level of mitigation in use.
    parts = tables.get("mitigation_in_use", by_class.assign(in_use=0.0))
    fisheries = list(parts.fishery.unique())
    natural = _rows(tables["matrix"], NO_BYCATCH)
    per_capita = parts.pivot_table("per_capita", "age_class", ["fishery", "in_use"], "sum", sort=False)
    by_part = [female_mortality(cycle, per_capita[part]) for part in per_capita]
    rates = {name: [float(own[name]) for own in by_part] for name in cycle.survivors}
    pairs = _rows(tables["scenario_pairs"], BASELINE)
    now = RECENT if RECENT in set(tables["stages"].scenario) else BASELINE
    return {
        "fisheries": fisheries,
        "parts": [{"fishery": fisheries.index(fishery), "inUse": in_use} for fishery, in_use in per_capita],
        "deaths": parts.groupby(["fishery", "in_use"]).bycatch.sum()[per_capita.columns].tolist(),
        **{name: natural[name].to_numpy().reshape(len(stages), -1).tolist() for name in ("survival", "reproduction")},
        "stageBycatch": [rates[name] for name in stages],
        "firstYearBycatch": rates.get(FIRST_YEAR, [0] * len(by_part)),
        "structure": _rows(tables["stages"], now).stable_share.tolist(),
        "breeding": [int(stage.breeding) for stage in cycle.stages.values()],
        "years": pairs.year.tolist(),
        "startPairs": float(pairs.pairs.iloc[0]),
    }
