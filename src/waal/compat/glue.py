"""Released glue that today's steps do without."""

from pathlib import Path

import pandas as pd
import xarray as xr

from waal.bycatch.methods import bycatch_table
from waal.bycatch.regional import regional_rates
from waal.config.scenarios import BASELINE, Close
from waal.config.study import Study
from waal.management.draws import Draws
from waal.management.monte_carlo import ColonyModel
from waal.management.reference_set import Member, Pool
from waal.management.scenarios import Scenario
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.steps.method import calibrated_table, chosen_estimate, method_rates, reviewed_table
from waal.steps.step import Results


def rate_table(results: Results) -> pd.DataFrame:
    return method_rates(results).as_bpue_table()


def rates_by_region(results: Results) -> xr.DataArray:
    rates = method_rates(results)
    if rates.by != "fishery":
        return rates.values
    return regional_rates(rates.as_bpue_table().merge(pd.Series(results.regions.names, name="region"), "cross"))


def closed_areas(study: Study) -> list[Close]:
    return [Close(**area.model_dump(exclude_none=True)) for area in study.scenarios.areas]


def fishery_chances(model: ColonyModel, draws: Draws, count: int) -> pd.DataFrame:
    return Pool({"": Member(model, {BASELINE: Scenario(model.fishing)}, draws, count)}).fishery_chances()


class Unstored(Results):
    """A `GriddedStudy` that can also be asked for the tables of its method."""

    def __init__(self, study: Study, effort: Effort, birds: Birds) -> None:
        super().__init__(study, Path())
        self.effort, self.birds = effort, birds
        self.all_hooks = self.mean_effort.maps()

    def table(self, name: str) -> pd.DataFrame:
        if name.startswith("bycatch_"):
            return bycatch_table(chosen_estimate(self))
        return calibrated_table(self) if name == "catchability_04c" else reviewed_table(self)
