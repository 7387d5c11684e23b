"""alternatives.yaml: other defensible inputs, each a small override of the study's own files."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from waal.config import ceilings
from waal.config.base import Name, Section
from waal.config.scenarios import BASELINE
from waal.errors import suggestion

Settings = dict[str, Any]
_FIXED_INPUTS = ("effort", "grid", "fleet_aliases", "data_dir", "demonstration", "based_on", "fishing_from", "skip")


class Override(Section):
    """Keys to merge into each file. A `map` and a list are replaced whole. So is `groups`, unless it only
    changes groups that are there, and gives none a `fishery`."""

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
    """Steps 06b and 07. A study that lacks this file is a set of one model, with no alternatives."""

    reference_set: dict[Name, Annotated[dict[Name, Override], Field(min_length=1)]] = {}
    """Axes, each with its levels. Every combination of levels is a model, up to 200, and step 07 pools them all."""
    data_needed: dict[Name, str] = {}
    """For any axis, the data that would settle it. The report names those of the axis that matters most."""
    alternatives: dict[Name, Override] = {}
    """Up to 100, by name. Each changes the study's own model, and is not pooled. One whose data file is absent is skipped."""

    @property
    def model_count(self) -> int:
        return math.prod(len(levels) for levels in self.reference_set.values())

    @field_validator("alternatives")
    @classmethod
    def _are_few_and_freely_named(cls, alternatives: dict[str, Override]) -> dict[str, Override]:
        if BASELINE in alternatives:
            raise ValueError(f"has one called '{BASELINE}', which is the study itself; choose another name")
        if len(alternatives) > ceilings.ALTERNATIVES:
            raise ValueError(f"lists {len(alternatives)}, over the limit of {ceilings.ALTERNATIVES}; remove some")
        return alternatives

    @property
    def has_reference_set(self) -> bool:
        return bool(self.reference_set)

    @field_validator("reference_set")
    @classmethod
    def _can_be_pooled(cls, axes: dict[str, dict[str, Override]]) -> dict[str, dict[str, Override]]:
        if (count := math.prod(map(len, axes.values()))) > ceilings.MODELS:
            raise ValueError(
                f"makes {count:,} models, over the limit of {ceilings.MODELS}; drop an axis or some levels"
            )
        if taken := set(axes) & {"model", "weight", "bycatch", "lambda", "lambda_no_bycatch", "note", "basis"}:
            raise ValueError(f"has an axis called '{min(taken)}', which is a column of its table; choose another name")
        return axes

    @model_validator(mode="after")
    def _data_are_for_axes(self) -> Self:
        for axis in self.data_needed.keys() - self.reference_set.keys():
            raise ValueError(f"data_needed names '{axis}', which is no axis. {suggestion(axis, self.reference_set)}")
        return self
