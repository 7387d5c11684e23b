"""calibration.yaml: the groups of fleets and years that each have a catchability of their own."""

from typing import Annotated

from pydantic import Field

from waal.config.base import Name, Names, NonNegative, Section, Years


class Group(Section):
    """Hooks that are taken to be equally deadly. A key left out means all."""

    fishery: Name
    """The fishery."""
    fleet: Names | None = None
    """Fleets, as in the effort files."""
    years: Years | None = None
    """The first and last year."""
    region: Names | None = None
    """Regions, from regions.yaml."""


class Calibration(Section):
    """Step 04c. A study that lacks this file takes the defaults below, not another study's file."""

    groups: Annotated[dict[Name, Group], Field(max_length=200)] = {}
    """By name. A hook belongs to the first group that selects it. Without any, each fishery is one group."""
    least_cv: Annotated[NonNegative, Field(le=2)] = 0
    """An assumed floor on each catchability's CV. One study alone cannot show how far others would differ from it."""
