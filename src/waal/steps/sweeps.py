"""A study's sweeps, at the stated inputs and over the draws."""

from functools import partial

import pandas as pd

from waal.config.study import Study
from waal.errors import warn
from waal.frames import stacked
from waal.management.fishing import Fishing
from waal.management.reference_set import Pool
from waal.management.sweeps import sweep_chances, sweep_table
from waal.progress import progress
from waal.steps.actions import Builder


def _joined(study: Study, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """With the swept keys first. A sweep leaves another's blank."""
    table = stacked(tables, "sweep")
    keys = list(dict.fromkeys(key for sweep in study.scenarios.sweeps.values() for key in sweep.axes))
    return table[["sweep", *keys]].join(table.drop(columns=["sweep", *keys]))


def _stated(study: Study, fishing: Fishing) -> dict[str, pd.DataFrame]:
    builder, tables = Builder(fishing, study), {}
    for name, sweep in study.scenarios.sweeps.items():
        build, measures = partial(builder.scenario, "sweeps", name), study.scenarios.measures
        tables[name] = table = sweep_table(sweep, build, lambda scenario: scenario.response(study.demography), measures)
        if count := (table.impossible_stages != "").sum():
            warn(
                f"{count:,} of the {len(table):,} cells of the sweep {name} are impossible: their baseline kills more birds "
                "in a stage than die from all causes. They are flagged in its tables, and blank in its figures."
            )
    return tables


def sweep_tables(study: Study, fishing: Fishing) -> dict[str, pd.DataFrame]:
    """The table sweeps, if the study has any."""
    return {"sweeps": _joined(study, _stated(study, fishing))} if study.scenarios.sweeps else {}


def chance_tables(study: Study, fishing: Fishing, pool: Pool) -> dict[str, pd.DataFrame]:
    """The table sweep_chances. A cell's baseline, and whether it is impossible, are those of the study's own `fishing`."""
    tables = _stated(study, fishing)
    builders = [(member, Builder(member.model.fishing, study)) for member in pool.members.values()]
    for name, sweep in study.scenarios.sweeps.items():
        samples = (
            (sample, count, partial(builder.scenario, "sweeps", name))
            for member, builder in progress(builders, "Sweeps")
            for sample, count in member.samples
        )
        kept = tables[name][[*sweep.axes, "baseline_bycatch", "impossible_stages"]]
        kept.insert(len(sweep.axes), "chance_of_stability", sweep_chances(sweep, samples))
        tables[name] = kept
    return {"sweep_chances": _joined(study, tables)} if tables else {}
