"""Results that no step has stored, for alternatives and for `waal check`."""

from functools import cached_property
from pathlib import Path

import pandas as pd
import xarray as xr

from waal.bycatch.calibration import group_catchability, why_not_calibrated
from waal.bycatch.methods import bycatch_table
from waal.bycatch.review import regional_bpue, weigh_studies
from waal.config.study import Study
from waal.errors import StudyError
from waal.pipeline.method import (
    calibration_groups,
    calibration_studies,
    chosen_estimate,
    with_cryptic_deaths,
)
from waal.pipeline.observers import studies_of
from waal.pipeline.step import Results
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort


class Unstored(Results):
    """Given the effort and the birds, it works out on the spot what the chosen method needs of steps 03 to 04c."""

    def __init__(self, study: Study, effort: Effort, birds: Birds) -> None:
        super().__init__(study, Path())
        self.effort, self.birds = effort, birds

    @cached_property
    def all_hooks(self) -> xr.DataArray:
        return self.mean_effort.maps()

    def table(self, name: str) -> pd.DataFrame:
        if name.startswith("bycatch_"):
            return bycatch_table(chosen_estimate(self))
        return self._calibrated if name == "catchability_04c" else self._reviewed

    @cached_property
    def _calibrated(self) -> pd.DataFrame:
        groups = calibration_groups(self)
        studies = calibration_studies(self, groups)
        if reason := why_not_calibrated(studies, self.study.inputs.fisheries):
            raise StudyError(f"the method is calibrated, but {reason}")
        return with_cryptic_deaths(
            group_catchability(studies, groups, self.study.calibration.least_cv), self.study.bycatch
        )

    @cached_property
    def _reviewed(self) -> pd.DataFrame:
        study = self.study
        weighed = weigh_studies(studies_of(study), self.all_hooks, self.regions, study.review)
        return regional_bpue(weighed, self.regions.names, study.global_rates)
