"""calibration.yaml: the groups of fleets and years that each have a catchability of their own."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from waal.config.base import Name, Names, NonNegative, Section, Share, Years, require_links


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
    mitigation_in_use: Annotated[Share, Field(lt=1)] = 0
    """The share of deaths that the group already prevents, under any method. Left out, it is its fishery's in bycatch.yaml."""
    borrow_from: Name | None = None
    """Another group, whose catchability without mitigation this one takes. The two share their draws."""
    factor: NonNegative = 1
    """What the borrowed catchability is multiplied by."""

    @model_validator(mode="after")
    def _factor_has_something_to_multiply(self) -> Self:
        if self.factor != 1 and not self.borrow_from:
            raise ValueError("has a `factor`, which multiplies a borrowed catchability, but no `borrow_from`")
        return self


class Calibration(Section):
    """Step 04c. A study that lacks this file takes the defaults below, not another study's file."""

    groups: Annotated[dict[Name, Group], Field(max_length=200)] = {}
    """By name. A hook belongs to the first group that selects it. Without any, each fishery is one group."""
    least_cv: Annotated[NonNegative, Field(le=2)] = 0
    """An assumed floor on each catchability's CV. One study alone cannot show how far others would differ from it."""
    per_km2: bool = False
    """Take birds as a share per km2, so that beta is in km2 a hook on any grid. Otherwise they are a share per cell."""

    @property
    def beta_unit(self) -> str:
        return "km2 a hook" if self.per_km2 else "cells a hook"

    @model_validator(mode="after")
    def _lenders_exist(self) -> Self:
        require_links({name: group.borrow_from for name, group in self.groups.items()}, "borrow_from")
        return self
