"""A study's alternatives and reference models, each on the effort that step 00 stored."""

from functools import cached_property

from waal.config.overrides import Variant, reference_models, variants
from waal.config.study import Study
from waal.engine.freshness import digest, portable
from waal.errors import StudyError
from waal.io import results as stored
from waal.io.bird_maps import MapBuilder, read_birds, with_numbers
from waal.spatial.birds import Birds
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

    Maps are slow to draw, so step 06b saves them, and a step that comes after it reads them back.
    """

    def __init__(self, own: GriddedStudy) -> None:
        self._own = own
        self._builder = MapBuilder(own.study.inputs, own.grid)
        self._builder.remember(own.birds)
        self._birds = {_maps_key(own.study): own.birds}
        self._shared = {_encounters_key(own.study): own.shared}

    def _file(self, key: str) -> str:
        return f"grids/variant_birds_{self._numbers.index(key)}.nc"

    @cached_property
    def _numbers(self) -> list[str]:
        others = (*reference_models(self._own.study).values(), *variants(self._own.study).values())
        return list(dict.fromkeys(_maps_key(study) for study in (self._own.study, *(each.study for each in others))))

    def _maps(self, study: Study) -> Birds:
        own = self._own
        if (
            isinstance(own, Step)
            and "06b" in own.earlier_steps
            and (path := own.out / self._file(_maps_key(study))).is_file()
        ):
            return stored.read_birds_dataset(path)
        return read_birds(study.inputs, own.grid, self._builder)[0]

    def gridded(self, variant: Variant) -> GriddedStudy:
        if variant.absent:
            raise StudyError(f"{absence(variant)}.{download_hint(variant)}")
        study, key = variant.study, _maps_key(variant.study)
        if key not in self._birds:
            self._birds[key] = self._maps(study)
        data = GriddedStudy(study, self._own.effort, with_numbers(self._birds[key], study.inputs))
        data.shared = self._shared.setdefault(_encounters_key(study), {})
        return data

    def save_maps(self, step: Step) -> None:
        for key, birds in list(self._birds.items())[1:]:
            path = step.path(self._file(key))
            stored.write_netcdf(path, stored.birds_dataset(birds), {"basis": step.basis})
