"""scenarios.yaml: what could be done, and the limits to judge it by."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from waal.config.base import (
    Latitude,
    Months,
    Name,
    Names,
    NonNegative,
    Positive,
    PositiveShare,
    Section,
    Share,
    Whole,
    Year,
    as_list,
)
from waal.config.demography import Projection
from waal.config.regions import Area

BASELINE, NO_BYCATCH, RECENT = "baseline", "no_bycatch", "recent"
_USUAL_COMPARISON = 30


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
    phase_in_years: Annotated[Whole, Field(ge=1)] = 1
    """The years over which it grows in equal steps to full strength."""


def _require_distinct(measures: list[str] | None) -> None:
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

    @model_validator(mode="after")
    def _has_one_efficacy(self) -> Self:
        if (self.efficacy is None) == (self.measures is None):
            raise ValueError("needs either `efficacy` or `measures`, and not both")
        _require_distinct(self.measures)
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


class UnreportedEffort(Selector):
    """Hooks missing from the data. They raise the baseline, and ignore every other action."""

    fraction: NonNegative
    """Unreported hooks for each reported one, on the same grounds."""


class CrypticDeaths(Selector):
    """Birds killed but never hauled aboard. They raise the baseline."""

    multiplier: Annotated[Positive, Field(ge=1)]
    """All deaths for each one observed."""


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

    @property
    def settings(self) -> Selector:
        return next(value for _, value in self if value)

    @model_validator(mode="after")
    def _is_one_action(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError(f"must have exactly one of {', '.join(type(self).model_fields)} after each dash")
        return self


class Planner(Selector):
    """The closure planner. Its selector says which hooks a closed cell stops."""

    hooks_given_up: PositiveShare = 0.1
    """The most that the plan may close, as a share of the selected hooks."""


ShareOrRange = Annotated[
    Annotated[Share, Tag("<one>")] | Annotated[tuple[Share, Share], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list | tuple) else "<one>"),
]


class LatitudeLine(Selector):
    """The rule that step 07 tests, on the selected hooks poleward of each 5-degree line that has birds."""

    measures: Names | None = None
    """The measures that it asks for, all together. Left out, it has all of them. Beside `efficacy`, they only name it."""
    efficacy: ShareOrRange | None = None
    """Or the share of today's deaths that it prevents on the hooks that comply. A range is drawn evenly, and its stated
    value is its middle."""
    compliance: Annotated[list[Share], BeforeValidator(as_list), Field(min_length=1, max_length=10)] = [1, 0.8, 0.5]
    """The shares of those hooks on which it is really followed. Each is tested, and the report leads with the highest."""

    @model_validator(mode="after")
    def _has_a_sound_efficacy(self) -> Self:
        if isinstance(self.efficacy, tuple) and self.efficacy[0] > self.efficacy[1]:
            raise ValueError("has an efficacy that runs backwards; write the lower one first")
        _require_distinct(self.measures)
        return self


class Limits(Section):
    """Conventions for the potential biological removal (PBR) and the population sustainability threshold (PST)."""

    optimal_adult_survival: Annotated[PositiveShare, Field(lt=1)] = 0.96
    """Adult survival at its best, for the maximum growth rate."""
    age_at_first_breeding: Annotated[Positive, Field(ge=1)] = 10
    """In years."""
    r_max: Literal["lambda_minus_one", "log_lambda"] = "lambda_minus_one"
    """How the maximum growth rate becomes r_max."""
    population: Literal["all", "adults"] = "all"
    """Which birds N and the deaths count. Adults are the classes of breeding stages and of those after them."""
    population_cv: NonNegative = 0.1
    """The coefficient of variation of N, for PBR's N_min."""
    recovery_factor: PositiveShare = 0.3
    """f in PBR."""
    phi: PositiveShare = 0.5
    """phi in PST."""


def _none_as_empty(value: Any) -> Any:
    return [] if value is None else value


class ScenarioProjection(Projection):
    """The projection of the scenarios."""

    model_config = ConfigDict(from_attributes=True)  # So that a plain `Projection` serves too.

    compare_after: Annotated[Whole, Field(ge=1)] | None = None
    """After how many years pairs are compared with those under recent fishing. Left out, 30, or `years` if fewer."""

    @property
    def years_compared(self) -> int:
        return self.compare_after or min(_USUAL_COMPARISON, self.years)

    @model_validator(mode="after")
    def _compares_within_it(self) -> Self:
        if self.years_compared > self.years:
            raise ValueError(f"compares after {self.compare_after} years, but only {self.years} are projected")
        return self


class StrataCuts(NamedTuple):
    """All that scenarios ask of the strata. Only unreported hooks and cryptic deaths, the hidden ones, reach other years."""

    areas: list[Selector]
    hidden_areas: list[Selector]
    is_hidden_by_month: bool


class Scenarios(Section):
    """Scenarios, and the settings of the searches for what would stop the decline."""

    measures: dict[Name, Share] = {"bird_scaring_lines": 0.75, "night_setting": 0.6, "line_weighting": 0.65}
    """The efficacy of each named measure. The defaults are Becker's assumptions."""
    scenarios: Annotated[
        dict[Name, Annotated[list[Action], BeforeValidator(_none_as_empty)]], Field(max_length=200)
    ] = {}
    """By name, each a list of actions applied in order. `baseline` and `no_bycatch` are always added."""
    projection: ScenarioProjection = Field(default_factory=ScenarioProjection)
    """The projection. Here it starts by default from the latest census, or else the last of `scenario_years`."""
    planner: Planner = Field(default_factory=Planner)
    """The closure planner."""
    latitude_line: LatitudeLine = Field(default_factory=LatitudeLine)
    """The rule that the report offers as the remedy. Left out, it is for all fisheries."""
    rules_in_force: str = ""
    """What is already asked of vessels, in a sentence. The report gives it beside the rule."""
    limits: Limits = Field(default_factory=Limits)
    """Limits on deaths."""

    @property
    def rule_measures(self) -> list[str]:
        """Those that the rule asks for. One that has an efficacy of its own may name none."""
        rule = self.latitude_line
        return rule.measures or (list(self.measures) if rule.efficacy is None else [])

    @property
    def areas(self) -> list[Selector]:
        """Each distinct area that an action, the planner or the rule selects."""
        selectors = [action.settings for actions in self.scenarios.values() for action in actions]
        return list(dict.fromkeys(each.area for each in (*selectors, self.planner, self.latitude_line) if each.area))

    @property
    def strata_cuts(self) -> StrataCuts:
        actions = [action for actions in self.scenarios.values() for action in actions]
        hidden = [each.settings for each in actions if each.unreported_effort or each.cryptic_deaths]
        return StrataCuts(self.areas, [each.area for each in hidden if each.area], any(each.months for each in hidden))

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        if self.scenarios.get(BASELINE) or NO_BYCATCH in self.scenarios:
            raise ValueError(f"'{BASELINE}' and '{NO_BYCATCH}' are always there; give your scenario another name")
        return self
