"""Works out a study's main results again under each alternative, on the effort that step 00 stored."""

from functools import cached_property

import pandas as pd

from waal.bycatch.calibration import group_catchability, why_not_calibrated
from waal.bycatch.methods import bycatch_table
from waal.bycatch.review import regional_bpue, weigh_studies
from waal.config.overrides import Variant, variants
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.demography.limits import counted_classes, limits_table
from waal.demography.response import Response
from waal.errors import StudyError, located, warn
from waal.io.bird_maps import MapBuilder, read_birds, with_numbers
from waal.pipeline.method import (
    by_class,
    calibration_groups,
    calibration_studies,
    chosen_estimate,
    with_cryptic_deaths,
    yearly_deaths,
)
from waal.pipeline.observers import studies_of
from waal.pipeline.step import Results
from waal.progress import progress
from waal.spatial.birds import Birds

COLUMNS = ["alternative", "bycatch", "lambda", "lambda_no_bycatch", "status", "note"]
COLUMNS += ["top_fishery", "share_to_prevent", "break_even", "risk_ratio", "method"]


class _Rerun(Results):
    """Results under other settings. What the steps would have stored for them is worked out on the spot."""

    def __init__(self, study: Study, stored: Results, builder: MapBuilder) -> None:
        super().__init__(study, stored.out)
        self._stored, self._builder, self.effort = stored, builder, stored.effort

    @cached_property
    def birds(self) -> Birds:
        inputs, stored = self.study.inputs, self._stored.study.inputs
        if (inputs.maps, inputs.colony.population) == (stored.maps, stored.colony.population):
            return with_numbers(self._stored.birds, inputs)
        return read_birds(inputs, self.grid, self._builder)[0]

    def table(self, name: str) -> pd.DataFrame:
        return {"catchability_04c": self._calibrated, "regional_bpue": self._reviewed}[name]()

    def _calibrated(self) -> pd.DataFrame:
        groups = calibration_groups(self)
        studies = calibration_studies(self, groups)
        if reason := why_not_calibrated(studies, self.study.inputs.fisheries):
            raise StudyError(reason)
        return with_cryptic_deaths(group_catchability(studies, groups), self.study.bycatch)

    def _reviewed(self) -> pd.DataFrame:
        study = self.study
        weighed = weigh_studies(studies_of(study), self.mean_effort.maps(), self.regions, study.review)
        rates = {name: study.bycatch.bpue_per_1000_hooks[name] for name in study.inputs.fisheries}
        return regional_bpue(weighed, self.regions.names, rates)


def _outcome(results: Results) -> dict[str, object]:
    """Deaths and growth under recent fishing, as step 06 gives them for the baseline."""
    study = results.study
    yearly = yearly_deaths(results) if study.bycatch.vital_rate_years or study.bycatch.scenario_years else None
    if yearly:
        then, now = yearly.mean(study.vital_rate_years), yearly.mean(study.scenario_years)
    else:
        then = now = bycatch_table(chosen_estimate(results))
    response, mortality = Response.around(study.demography, by_class(then)), by_class(now)
    found = {"bycatch": now.bycatch.sum(), "method": study.bycatch.method}
    if stages := response.impossible_stages:
        return found | {
            "status": "impossible",
            "note": f"more birds would be killed than die from all causes, in {stages}",
        }
    counted, bearable = counted_classes(study.demography, study.scenarios.limits), response.break_even(mortality)
    sizes, deaths = results.birds.class_sizes.to_series()[counted], now.bycatch[now.age_class.isin(counted)].sum()
    growth = float(response.growth(mortality))
    return found | {
        "status": "ok",
        "lambda": growth,
        "lambda_no_bycatch": float(response.growth(dict.fromkeys(mortality, 0))),
        "top_fishery": now.groupby("fishery", sort=False).bycatch.sum().idxmax(),
        "share_to_prevent": 0 if growth >= 1 else 1 - bearable,
        "break_even": bearable * now.bycatch.sum(),
        "risk_ratio": limits_table(sizes.sum(), deaths, study.scenarios.limits).deaths_over_limit.iloc[1],
    }


def _row(name: str, variant: Variant, stored: Results, builder: MapBuilder) -> dict[str, object]:
    if variant.absent:
        note = f"it needs {', '.join(path.name for path in variant.absent)}, which is not in the data folder"
        listed = {stored.study.data_dir / each.file for each in stored.study.downloads.downloads}
        way_out = " Run `make data`." if listed & set(variant.absent) else ""
        warn(f"The alternative '{name}' is skipped: {note}.{way_out}")
        return {"alternative": name, "status": "skipped", "note": note}
    with located(f"{stored.study.place('alternatives', 'alternatives', name)}: under {name}"):
        return {"alternative": name, **_outcome(_Rerun(variant.study, stored, builder))}


def alternative_table(results: Results) -> pd.DataFrame:
    """A row for the study as it is, named `baseline`, then one for each alternative. One that is not `ok` has no growth rates."""
    builder, others = MapBuilder(results.study.inputs, results.grid), variants(results.study)
    rows = [_row(name, others[name], results, builder) for name in progress(others, "Alternatives")]
    return pd.DataFrame([{"alternative": BASELINE, **_outcome(results)}, *rows], columns=COLUMNS)
