"""scenarios.yaml: what could be done, and the limits to judge it by."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from waal.config import ceilings
from waal.config.actions import Action, RuleTable, Selector, require_distinct
from waal.config.base import (
    Name,
    Names,
    NonNegative,
    Positive,
    PositiveShare,
    Section,
    Share,
    Whole,
    as_list,
)
from waal.config.demography import Projection
from waal.config.sweeps import WrittenSweep

BASELINE, NO_BYCATCH, RECENT = "baseline", "no_bycatch", "recent"
_USUAL_COMPARISON = 30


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
        require_distinct(self.measures)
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
    scenarios: dict[Name, Annotated[list[Action], BeforeValidator(_none_as_empty)]] = {}
    """Up to 200, by name, each a list of actions applied in order. `baseline` and `no_bycatch` are always added."""
    sweeps: dict[Name, WrittenSweep] = {}
    """By name, scenarios in which numbers are lists, or ranges such as `{from: 0, to: 1, by: 0.05}`. Every combination is
    run, up to 100,000 in each."""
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
    def actions(self) -> list[Action]:
        """Those of every scenario, and of every sweep in each area that it takes."""
        swept = (actions for sweep in self.sweeps.values() for actions in sweep.in_each_area)
        return [action for actions in (*self.scenarios.values(), *swept) for action in actions]

    @property
    def rule_tables(self) -> list[RuleTable]:
        """How to read each, without what it says of compliance."""
        unset = {"compliance": 1, "otherwise": None}
        return [action.rules.model_copy(update=unset) for action in self.actions if action.rules]

    @property
    def with_histories(self) -> list[str]:
        """The scenarios that have a table of rules, or an action that ends."""
        return [
            name
            for name, actions in self.scenarios.items()
            if any(action.rules or getattr(action.settings, "end_year", None) for action in actions)
        ]

    @property
    def areas(self) -> list[Selector]:
        """Each distinct area that an action, the planner or the rule selects."""
        selectors = [each.settings for each in self.actions if isinstance(each.settings, Selector)]
        return list(dict.fromkeys(each.area for each in (*selectors, self.planner, self.latitude_line) if each.area))

    @property
    def strata_cuts(self) -> StrataCuts:
        hidden = [own for each in self.actions if (own := each.unreported_effort or each.cryptic_deaths)]
        return StrataCuts(self.areas, [each.area for each in hidden if each.area], any(each.months for each in hidden))

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        if self.scenarios.get(BASELINE) or NO_BYCATCH in self.scenarios:
            raise ValueError(f"'{BASELINE}' and '{NO_BYCATCH}' are always there; give your scenario another name")
        if len(self.scenarios) > ceilings.SCENARIOS:
            raise ValueError(
                f"lists {len(self.scenarios)} scenarios, over the limit of {ceilings.SCENARIOS}. Make those that differ "
                "only in numbers into one of `sweeps`"
            )
        return self
