"""The values behind the report's sliders. sliders.js only scales and multiplies them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from waal.config.demography import FIRST_YEAR, Demography
from waal.config.scenarios import BASELINE, NO_BYCATCH


def _rows(table: pd.DataFrame, scenario: str) -> pd.DataFrame:
    return table[table.scenario == scenario]


def slider_values(tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame, cycle: Demography) -> dict[str, Any]:
    """The matrices without bycatch, and what each fishery takes from each stage's column and from the first year."""
    stages, fisheries = list(cycle.stages), list(by_class.fishery.unique())
    natural = _rows(tables["matrix"], NO_BYCATCH)
    per_capita = by_class.groupby(["age_class", "fishery"]).per_capita.sum()
    rates = {
        name: [per_capita[stage.age_class, fishery] if stage.age_class else 0 for fishery in fisheries]
        for name, stage in cycle.survivors.items()
    }
    pairs = _rows(tables["scenario_pairs"], BASELINE)
    return {
        "fisheries": fisheries,
        "deaths": by_class.groupby("fishery").bycatch.sum()[fisheries].tolist(),
        **{name: natural[name].to_numpy().reshape(len(stages), -1).tolist() for name in ("survival", "reproduction")},
        "stageBycatch": [rates[name] for name in stages],
        "firstYearBycatch": rates.get(FIRST_YEAR, [0] * len(fisheries)),
        "structure": _rows(tables["stages"], BASELINE).stable_share.tolist(),
        "breeding": [int(stage.breeding) for stage in cycle.stages.values()],
        "years": pairs.year.tolist(),
        "startPairs": float(pairs.pairs.iloc[0]),
    }
