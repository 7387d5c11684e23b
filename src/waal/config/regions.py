"""regions.yaml: the regions that catch rates, results and scenarios refer to."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from waal.config.base import Box, Name, Section

ELSEWHERE = "elsewhere"


class Area(Section):
    """A box or a polygon."""

    box: Box | None = None
    """A box."""
    polygon: Name | None = None
    """One of the `polygons` named in inputs.yaml."""

    @property
    def is_given(self) -> bool:
        return bool(self.box or self.polygon)

    @model_validator(mode="after")
    def _is_one_shape(self) -> Self:
        if self.box and self.polygon:
            raise ValueError("has both a box and a polygon; give one")
        return self


class Region(Area):
    """A region: a box or a polygon."""

    model_config = ConfigDict(from_attributes=True)  # So that an Area will do.

    label: Name | None = None
    """What to call it in the report, such as `South Atlantic`."""


class Regions(Section):
    """The regions. Every cell belongs to exactly one."""

    regions: Annotated[dict[Name, Region], Field(min_length=1, max_length=200)]
    """By name. Where they overlap, the first listed wins. Cells in none form the region `elsewhere`."""

    @model_validator(mode="after")
    def _all_have_shapes(self) -> Self:
        for name, area in self.regions.items():
            if not area.is_given:
                raise ValueError(f"the region {name} needs a box or a polygon")
        if ELSEWHERE in self.regions:
            raise ValueError(f"'{ELSEWHERE}' is the name for cells in no region; choose another")
        return self
