"""alternatives.yaml: other defensible inputs, each a small override of the study's own files."""

from typing import Annotated, Any

from pydantic import Field, field_validator

from waal.config.base import Name, Section
from waal.config.scenarios import BASELINE

Settings = dict[str, Any]
_FIXED_INPUTS = ("effort", "grid", "fleet_aliases", "data_dir", "demonstration")


class Override(Section):
    """Keys to merge into each file. A `map`, a list and `groups` are replaced whole."""

    inputs: Settings = {}
    """Keys of inputs.yaml, other than the effort and the grid."""
    bycatch: Settings = {}
    """Keys of bycatch.yaml."""
    calibration: Settings = {}
    """Keys of calibration.yaml."""
    demography: Settings = {}
    """Keys of demography.yaml."""
    regions: Settings = {}
    """Keys of regions.yaml."""
    review: Settings = {}
    """Keys of review.yaml."""

    @field_validator("inputs")
    @classmethod
    def _keeps_the_hooks(cls, inputs: Settings) -> Settings:
        for key in _FIXED_INPUTS:
            if key in inputs:
                raise ValueError(f"overrides `{key}`, which an alternative cannot; make that a study of its own")
        return inputs


class Alternatives(Section):
    """Step 06b. It is skipped in a study that lacks this file."""

    alternatives: Annotated[dict[Name, Override], Field(max_length=100)] = {}
    """By the name to show in the report. One that names a data file which is absent is skipped."""

    @field_validator("alternatives")
    @classmethod
    def _names_are_free(cls, alternatives: dict[str, Override]) -> dict[str, Override]:
        if BASELINE in alternatives:
            raise ValueError(f"has one called '{BASELINE}', which is the study itself; choose another name")
        return alternatives
