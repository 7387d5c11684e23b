"""Released glue that today's steps do without."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.methods import bycatch_table
from waal.bycatch.regional import regional_rates
from waal.config.actions import Close
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.management.draws import Draws
from waal.management.fishing import Fishing
from waal.management.monte_carlo import ColonyModel
from waal.management.reference_set import Member, Pool
from waal.management.scenarios import Scenario
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.spatial.tally import tally
from waal.steps.method import calibrated_table, chosen_estimate, method_rates, reviewed_table
from waal.steps.models import build_model, to_draw, weighing_counts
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


def weighing_census(study: Study) -> pd.Series | None:
    return weighing_counts(study)[0]


def monte_carlo_model(results: Results, fishing: Fishing) -> ColonyModel:
    return to_draw(build_model(results, fishing), results.study, weighing_counts(results.study))


class Unstored(Results):
    """A `GriddedStudy` that can also be asked for the tables of its method."""

    def __init__(self, study: Study, effort: Effort, birds: Birds) -> None:
        super().__init__(study, Path())
        self.effort, self.birds, self.earlier_steps = effort, birds, []
        self.all_hooks = self.mean_effort.maps()

    def table(self, name: str) -> pd.DataFrame:
        if name.startswith("bycatch_"):
            return bycatch_table(chosen_estimate(self))
        return calibrated_table(self) if name == "catchability_04c" else reviewed_table(self)


def month_by_month(effort: Effort) -> Effort:
    """The same hooks, with those reported for no particular month spread evenly over the twelve."""
    effort.warn_of_missing_months()
    groups, hooks = effort.by_month("fishery", "fleet")
    found = hooks.tocoo()
    table = groups.iloc[found.row].assign(cell=found.col, hooks=found.data).reset_index(drop=True)
    return Effort(table, effort.footprints, effort.grid)


def needed_sentences(table: pd.DataFrame) -> list[str]:
    """The coverage that each chance needs, with all the measures together."""
    sentences = []
    for spread, rows in table[table.measures_used == table.measures_used.max()].groupby("spread", sort=False):
        needs = [
            f"{row.chance:.0%}: {f'{row.coverage:.0%} of hooks' if row.is_enough else 'out of reach'}"
            for row in rows.itertuples()
        ]
        sentences.append(f"All measures, {spread}, for a chance of stability of {'; '.join(needs)}.")
    return sentences


def stratify(
    effort: Effort, keys: Sequence[str], zones: np.ndarray, per_hook: xr.DataArray
) -> tuple[pd.DataFrame, np.ndarray]:
    """Hooks by fishery, `keys` and zone, and the sum of hooks x `per_hook`, which holds a stack of maps for each fishery."""
    # Under another name, months are taken as they stand.
    renamed = Effort(effort.table.rename(columns={"month": "as_given"}), effort.footprints, effort.grid)
    found = tally(renamed, ["fishery", *(key.replace("month", "as_given") for key in keys)], {"zone": zones})
    sums = found.sums([per_hook.transpose("fishery", ...)]).reshape(len(found.rows), per_hook.fishery.size, -1)
    own = per_hook.indexes["fishery"].get_indexer(found.rows.fishery)
    return found.rows.rename(columns={"as_given": "month"}), sums[np.arange(len(own)), own]
