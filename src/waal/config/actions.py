"""The actions that a scenario is made of, and the hooks that each selects."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from waal.config.base import (
    Latitude,
    Months,
    Names,
    NonNegative,
    Positive,
    Section,
    Share,
    TableFile,
    Whole,
    Year,
    from_percent,
)
from waal.config.regions import Area


class Selector(Area):
    """Which hooks are meant. A key left out means all. A cell that is partly in the area counts by its share."""

    fishery: Names | None = None
    """Fisheries."""
    fleet: Names | None = None
    """Fleets, as in the effort files."""
    region: Names | None = None
    """Regions, from regions.yaml."""
    months: Months | None = None
    """Months, 1 to 12."""
    south_of: Latitude | None = None
    """Only hooks south of this latitude; 25S is written -25."""
    north_of: Latitude | None = None
    """Only hooks north of this latitude."""

    @property
    def area(self) -> "Selector | None":
        """The part of it that selects by position, if any."""
        keys = {key: getattr(self, key) for key in ("box", "polygon", "south_of", "north_of")}
        return Selector.model_construct(**keys) if any(value is not None for value in keys.values()) else None

    @model_validator(mode="after")
    def _leaves_a_band(self) -> Self:
        if self.south_of is not None and self.north_of is not None and self.south_of <= self.north_of:
            raise ValueError(f"selects south of {self.south_of:g} and north of {self.north_of:g}, which is nowhere")
        return self


class Timed(Selector):
    """When an action applies."""

    start_year: Year | None = None
    """The first year that it applies. Left out, it is the projection's first."""
    end_year: Year | None = None
    """The last year that it applies. Left out, it goes on."""
    phase_in_years: Annotated[Whole, Field(ge=1)] = 1
    """The years over which it grows in equal steps to full strength."""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.start_year and self.end_year and self.end_year < self.start_year:
            raise ValueError(f"has an end_year of {self.end_year}, before its start_year of {self.start_year}")
        return self


def require_distinct(measures: list[str] | None) -> None:
    if measures and len(set(measures)) < len(measures):
        raise ValueError("lists a measure twice")


class Mitigate(Timed):
    """Deaths on the selected hooks fall by efficacy x coverage x compliance."""

    efficacy: Share | None = None
    """The share of deaths prevented where it is used."""
    measures: Names | None = None
    """Or named measures, used together. They act independently: efficacy is 1 - (1 - e1)(1 - e2)..."""
    coverage: Share = 1
    """The share of the selected hooks that it is required on."""
    compliance: Share = 1
    """The share of those on which it is really used."""
    otherwise: Literal["nothing"] | None = None
    """With `nothing`, hooks under it lose the mitigation in use, even if they do not comply. Left out, they keep it."""

    @model_validator(mode="after")
    def _has_one_efficacy(self) -> Self:
        if (self.efficacy is None) == (self.measures is None):
            raise ValueError("needs either `efficacy` or `measures`, and not both")
        require_distinct(self.measures)
        return self


class Close(Timed):
    """The selected hooks are not set."""

    displace: bool = False
    """Whether the hooks move to the same fleet's other grounds, in proportion to its effort there."""
    compliance: Share = 1
    """The share of those hooks that really leave."""

    @model_validator(mode="after")
    def _says_what_to_close(self) -> Self:
        if not self.is_given and not self.model_fields_set & Selector.model_fields.keys():
            raise ValueError("needs a box, a polygon or a selector; as it is, it would close all fishing")
        return self


class ScaleEffort(Timed):
    """The selected hooks are multiplied."""

    factor: NonNegative
    """0.5 halves them."""


class UnreportedEffort(Timed):
    """Hooks missing from the data. They raise the baseline, and ignore every other action. Its years are those of `prevented`."""

    fraction: Annotated[NonNegative, BeforeValidator(from_percent)]
    """Unreported hooks for each reported one, on the same grounds."""
    prevented: Share = 0
    """The share of them that enforcement ends. The scenario's own baseline still has them all."""

    @model_validator(mode="after")
    def _years_are_of_enforcement(self) -> Self:
        timing = sorted(self.model_fields_set & {"start_year", "end_year", "phase_in_years"})
        if timing and "prevented" not in self.model_fields_set:
            raise ValueError(
                f"has `{timing[0]}`, which is for enforcement, but no `prevented`. Add that, or drop the years"
            )
        return self


class CrypticDeaths(Selector):
    """Birds killed but never hauled aboard. They raise the baseline."""

    multiplier: Annotated[Positive, Field(ge=1)]
    """All deaths for each one observed."""


class RuleTable(TableFile):
    """A table of rules, with a row for each. On each hook and year, only the last row that matches is in force."""

    compliance: Share = 1
    """The compliance of the rows that give none."""
    otherwise: Literal["nothing"] | None = None
    """As in `mitigate`, for every row."""


class Action(Section):
    """One step of a scenario: exactly one of these."""

    mitigate: Mitigate | None = None
    """Use mitigation."""
    close: Close | None = None
    """Close an area or a season."""
    scale_effort: ScaleEffort | None = None
    """Change the amount of fishing."""
    unreported_effort: UnreportedEffort | None = None
    """Allow for unreported fishing."""
    cryptic_deaths: CrypticDeaths | None = None
    """Allow for unobserved deaths."""
    rules: RuleTable | None = None
    """Follow rules that change through time."""

    @property
    def settings(self) -> Selector | RuleTable:
        return next(value for _, value in self if value)

    @model_validator(mode="after")
    def _is_one_action(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError(f"must have exactly one of {', '.join(type(self).model_fields)} after each dash")
        return self
