"""A study's alternatives and reference models, each on the effort that step 00 stored."""

from typing import Any

from waal.config.overrides import Variant
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.errors import StudyError
from waal.management.fishing import Fishing
from waal.management.latitude_line import poleward_areas
from waal.management.monte_carlo import ColonyModel
from waal.pipeline.digests import digest, portable
from waal.spatial.birds import Birds, with_numbers
from waal.steps.method import is_edited, method_rates, yearly_deaths
from waal.steps.models import build_model
from waal.steps.scenarios import build_strata, cuts_of
from waal.steps.step import GriddedStudy, Step
from waal.steps.stored_models import INDEX, StoredModels, write_models


def _maps_key(study: Study) -> str:
    return digest(study.inputs.maps, study.inputs.colony.population)


def _encounters_key(study: Study) -> str:
    """The same for studies that differ only in their rates, their life cycle or the colony's size."""
    settings = [
        study.inputs.for_results.model_dump(exclude={"colony": {"individuals", "counted_in"}}),
        study.bycatch.model_dump(exclude={"bpue_per_1000_hooks", "cryptic_multiplier"}),
        study.calibration.model_dump(
            exclude={"least_cv": True, "groups": {"__all__": {"mitigation_in_use", "factor"}}}
        ),
    ]
    in_use = (
        [] if study.bycatch.is_calibrated else study.calibration.model_dump(exclude_unset=True)
    )  # It splits strata.
    return digest(settings, portable([study.regions, study.review]), in_use)


def _hooks_key(study: Study) -> str:
    """The same for studies that count the same hooks."""
    groups = {name: (group.fishery, group.years) for name, group in study.calibration.groups.items()}
    return digest(study.inputs.years, study.scenario_years, study.vital_rate_years, study.bycatch.method, groups)


def absence(variant: Variant) -> str:
    """Why a variant that lacks a data file cannot be run."""
    return f"it needs {', '.join(path.name for path in variant.absent)}, which is not in the data folder"


def download_hint(variant: Variant) -> str:
    listed = {variant.study.data_dir / each.file for each in variant.study.downloads.downloads}
    return " Run `make data` for this study." if listed & set(variant.absent) else ""


class Variants:
    """Builds a study's own model and its variants, each once. Those that differ only in rates share their strata.

    Step 06b saves what it has built, and a later step reads that back.
    """

    def __init__(self, own: GriddedStudy) -> None:
        self._own = own
        self.lines = poleward_areas(own.birds)
        self._cuts = cuts_of(own.study, list(self.lines.values()))
        self._stored = StoredModels(own.stored_file("06b", INDEX))
        self._builder: Any = None
        self._birds = {_maps_key(own.study): own.birds}
        self._first_alike = {_encounters_key(own.study): own}
        self._strata: dict[str, Fishing] = {}
        self._built: dict[str, ColonyModel] = {}

    def _drawn(self, study: Study) -> Birds:
        from waal.io.bird_maps import MapBuilder, read_birds  # Slow to import, and not needed for stored models.

        if not self._builder:
            self._builder = MapBuilder(self._own.study.inputs, self._own.grid)
            self._builder.remember(self._own.birds)
        return read_birds(study.inputs, self._own.grid, self._builder)[0]

    def gridded(self, variant: Variant) -> GriddedStudy:
        study = variant.study
        if study is self._own.study:
            return self._own
        if variant.absent:
            raise StudyError(f"{absence(variant)}.{download_hint(variant)}")
        if (key := _maps_key(study)) not in self._birds:
            self._birds[key] = self._drawn(study)
        birds, key = with_numbers(self._birds[key], study.inputs), _encounters_key(study)
        data = GriddedStudy(study, self._own.effort, birds, self._first_alike.get(key))
        self._first_alike.setdefault(key, data)
        return data

    def _build(self, data: GriddedStudy) -> ColonyModel:
        rates = method_rates(data)
        # An edited method may not be linear in its rates.
        key = digest(_encounters_key(data.study), list(rates.table.rate) if is_edited(data) else [])
        if key not in self._strata:
            if _hooks_key(data.study) != _hooks_key(self._own.study):
                yearly_deaths(data)  # It refuses years that the effort does not cover, and warns of hooks with no rate.
            self._strata[key] = build_strata(data, self._cuts, data.study.uncertainty.block_degrees)
        return build_model(data, self._strata[key].at(rates, data.birds.class_sizes.to_series()))

    def model(self, name: str = BASELINE, variant: Variant | None = None) -> ColonyModel:
        """A variant's, or else the study's own. One that was stored under other settings is built again."""
        variant = variant or Variant(self._own.study, [])
        study = variant.study
        settings = [
            study.inputs.for_results,
            study.bycatch,
            study.calibration,
            study.regions,
            study.review,
            self._cuts,
        ]
        key = f"{name} {digest(portable(settings), study.uncertainty.block_degrees)[:12]}"
        if key in self._stored:
            return self._stored.read(key, study, self._cuts)
        if key not in self._built:
            self._built[key] = self._build(self.gridded(variant))
        return self._built[key]

    def save(self, step: Step) -> None:
        write_models(step, self._built)
