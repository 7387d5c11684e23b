"""A study's alternatives and reference models, each on the effort that step 00 stored."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from waal.config.overrides import Variant, reference_models, variants
from waal.config.study import Study
from waal.engine.freshness import digest, portable
from waal.errors import StudyError
from waal.io import results as stored
from waal.spatial.birds import Birds, with_numbers
from waal.steps.method import studies_with_encounters
from waal.steps.step import GriddedStudy, Step


def _maps_key(study: Study) -> str:
    return digest(study.inputs.maps, study.inputs.colony.population)


def _encounters_key(study: Study) -> str:
    """The same for studies that differ only in their rates, their life cycle or the colony's size."""
    settings = [
        study.inputs.model_dump(exclude={"colony": {"individuals", "counted_in"}}),
        study.bycatch.model_dump(exclude={"bpue_per_1000_hooks", "cryptic_multiplier"}),
        study.calibration.model_dump(
            exclude={"least_cv": True, "groups": {"__all__": {"mitigation_in_use", "factor"}}}
        ),
    ]
    return digest(settings, portable([study.regions, study.review]))


def absence(variant: Variant) -> str:
    """Why a variant that lacks a data file cannot be run."""
    return f"it needs {', '.join(path.name for path in variant.absent)}, which is not in the data folder"


def download_hint(variant: Variant) -> str:
    listed = {variant.study.data_dir / each.file for each in variant.study.downloads.downloads}
    return " Run `make data`." if listed & set(variant.absent) else ""


class Variants:
    """Puts variants of one study on its grid. No map is drawn twice, and those that differ only in rates share encounters.

    Maps and the studies' encounters are slow to work out, so step 06b saves them, and a later step reads them back.
    """

    def __init__(self, own: GriddedStudy) -> None:
        self._own = own
        self._builder: Any = None
        self._birds = {_maps_key(own.study): own.birds}
        self._shared = {_encounters_key(own.study): own.shared}
        self._to_save: dict[str, Birds | GriddedStudy] = {}
        # Files are numbered by the first variant that has their contents, so a move of the data folder renames none.
        self._studies = [each.study for each in (*reference_models(own.study).values(), *variants(own.study).values())]

    def _saved(self, name: str) -> Path | None:
        own = self._own
        if isinstance(own, Step) and "06b" in own.earlier_steps and (own.out / name).is_file():
            return own.out / name
        return None

    def _drawn(self, study: Study) -> Birds:
        from waal.io.bird_maps import MapBuilder, read_birds  # Slow to import, and not needed for saved maps.

        if not self._builder:
            self._builder = MapBuilder(self._own.study.inputs, self._own.grid)
            self._builder.remember(self._own.birds)
        return read_birds(study.inputs, self._own.grid, self._builder)[0]

    def gridded(self, variant: Variant) -> GriddedStudy:
        if variant.absent:
            raise StudyError(f"{absence(variant)}.{download_hint(variant)}")
        study = variant.study
        if (key := _maps_key(study)) not in self._birds:
            name = f"grids/variant_birds_{list(map(_maps_key, self._studies)).index(key)}.nc"
            path = self._saved(name)
            self._birds[key] = self._to_save[name] = stored.read_birds_dataset(path) if path else self._drawn(study)
        data = GriddedStudy(study, self._own.effort, with_numbers(self._birds[key], study.inputs))
        if (key := _encounters_key(study)) not in self._shared and study.bycatch.is_calibrated:
            name = f"grids/variant_studies_{self._encounter_keys.index(key)}.parquet"
            self._to_save[name] = data
            if path := self._saved(name):
                data.shared["_studies_with_encounters"] = pd.read_parquet(path)
        data.shared = self._shared.setdefault(key, data.shared)
        return data

    @cached_property
    def _encounter_keys(self) -> list[str]:
        return list(map(_encounters_key, self._studies))

    def save(self, step: Step) -> None:
        for name, contents in self._to_save.items():
            if isinstance(contents, Birds):
                stored.write_netcdf(step.path(name), stored.birds_dataset(contents), {"basis": step.basis})
            else:
                studies_with_encounters(contents).to_parquet(step.path(name))
