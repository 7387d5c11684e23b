"""The folder models/, which step 06b writes: Parquet tables, and an index that says which model has which."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from waal.bycatch.rates import Rates
from waal.config.scenarios import StrataCuts
from waal.config.study import Study
from waal.management.fishing import Fishing
from waal.management.monte_carlo import ColonyModel
from waal.steps.models import colony_model
from waal.steps.step import Step

INDEX = "models/index.json"
_AT_ITS_RATES = ["unit", "bpue"]


def _strata_table(fishing: Fishing) -> pd.DataFrame:
    arrays = {"deaths": fishing.unit_deaths, "encounters": fishing.encounters, "covered": fishing.covered.T}
    columns = [pd.DataFrame(values).add_prefix(f"{name} ") for name, values in arrays.items()]
    return pd.concat([fishing.strata.drop(columns=_AT_ITS_RATES), *columns], axis=1)


def _read_strata(path: Path) -> Fishing:
    table = pd.read_parquet(path)
    deaths, met, covered = (table.filter(regex=f"^{name} ") for name in ("deaths", "encounters", "covered"))
    strata = table.drop(columns=[*deaths, *met, *covered])
    return Fishing(strata, deaths.to_numpy(), met.to_numpy(), covered.to_numpy().T, pd.Series())


def write_models(step: Step, models: Mapping[str, ColonyModel]) -> None:
    """Models that differ only in their rates have the same array of deaths, and share one file of strata."""
    index, files = {}, dict[int, str]()

    def file_of(window: Fishing | None) -> str | None:
        if window and id(window.unit_deaths) not in files:
            name = files[id(window.unit_deaths)] = f"strata_{len(files)}.parquet"
            _strata_table(window).to_parquet(step.path(f"models/{name}"))
        return files[id(window.unit_deaths)] if window else None

    for at, (name, model) in enumerate(models.items()):
        fishing = model.fishing
        model.rates.table.to_parquet(step.path(f"models/rates_{at}.parquet"))
        index[name] = {
            "strata": [file_of(window) for window in (fishing, fishing.measured, fishing.fitted)],
            "rates": f"rates_{at}.parquet",
            "rates_by": model.rates.by,
            "observed": None if model.observed is None else model.observed.tolist(),
            "class_sizes": fishing.class_sizes.to_dict(),
        }
    step.path(INDEX).write_text(json.dumps(index, indent=1), encoding="utf-8")


class StoredModels:
    def __init__(self, index: Path | None) -> None:
        self._index = json.loads(index.read_bytes()) if index else {}
        self._folder = index.parent if index else Path()
        self._strata: dict[str, Fishing] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._index

    def read(self, name: str, study: Study, cuts: StrataCuts) -> ColonyModel:
        entry = self._index[name]
        for file in set(filter(None, entry["strata"])) - self._strata.keys():
            self._strata[file] = _read_strata(self._folder / file)
        recent, *others = entry["strata"]
        measured, fitted = (replace(self._strata[file], areas=cuts.hidden_areas) if file else None for file in others)
        fishing = replace(self._strata[recent], areas=cuts.areas, measured=measured, fitted=fitted)
        rates = Rates(entry["rates_by"], pd.read_parquet(self._folder / entry["rates"]))
        sizes = pd.Series(entry["class_sizes"]).rename_axis("age_class")
        observed = np.array(entry["observed"]) if entry["observed"] else None
        return colony_model(study, fishing.at(rates, sizes), rates, observed)
