"""viability.yaml: the model of Baker & Wise (2005)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from waal.config import ceilings
from waal.config.base import Name, NonNegative, Positive, PositiveShare, Section, Seed, Share, Whole

Gamma = Annotated[NonNegative, Field(le=20)]


class Rate(Section):
    """A rate without fishing, and the uniform range that it is drawn from."""

    value: PositiveShare | None = None
    """The rate. Left out, it is worked out from demography.yaml, with the baseline's bycatch taken out."""
    range: tuple[PositiveShare, PositiveShare] | None = None
    """The lowest and highest draw."""
    plus_or_minus: Share = 0
    """Or how far a draw may lie on either side of the rate."""

    @model_validator(mode="after")
    def _range_holds_the_value(self) -> Self:
        if self.range and (self.plus_or_minus or not self.range[0] <= (self.value or -1) <= self.range[1]):
            raise ValueError("must have a `value` inside its `range`, and then no plus_or_minus")
        return self


class ObservedCatch(Section):
    """A count of birds on observed hooks. Its rate takes the place of the study's mean BPUE."""

    birds: NonNegative
    """Birds caught."""
    hooks: Positive
    """Hooks observed."""


class Viability(Section):
    """Step 11."""

    adult_survival: Rate = Field(default_factory=Rate)
    """Yearly survival of adults."""
    juvenile_survival: Rate = Field(default_factory=Rate)
    """Survival from fledging to first breeding, the first year included."""
    first_year_survival: Rate | None = None
    """With a `value`. It is already part of juvenile_survival, so each draw scales that by the draw over the value."""
    fecundity: Rate = Field(default_factory=Rate)
    """Daughters fledged per adult female a year."""
    age_at_first_breeding: Annotated[Whole, Field(ge=2, le=40)] | None = None
    """Left out, it is the mean in demography.yaml."""
    maximum_age: Annotated[Whole, Field(ge=3, le=150)] = 70
    """The oldest age."""
    observed: dict[Name, ObservedCatch] = {}
    """Named cases to run in place of the baseline."""
    spare_recruits: bool = False
    """Fishing spares birds in the year that they first breed, as in the paper's printed equation."""
    shared_draw: bool = False
    """One uniform number a run sets all the rates, so that they are high or low together."""
    gamma: Gamma = 0.5
    """The strength of density dependence in the runs that have it."""
    sweep_gammas: Annotated[list[Gamma], Field(min_length=1, max_length=20)] = [0, 0.5, 1, 2, 5]
    """The strengths in the sweep over fishing mortality."""
    quasi_extinction: Annotated[PositiveShare, Field(lt=1)] = 0.8
    """The fall that counts as quasi-extinction."""
    runs: Annotated[Whole, Field(ge=1, le=100_000)] = 1000
    """Runs with drawn rates, for each case."""
    years: Annotated[Whole, Field(ge=10, le=ceilings.YEARS)] = 1000
    """The length of a run."""
    seed: Seed = 1
    """Seed of the draws."""

    @model_validator(mode="after")
    def _first_year_has_a_value(self) -> Self:
        if self.first_year_survival and not self.first_year_survival.value:
            raise ValueError("needs a `value` under first_year_survival")
        return self
