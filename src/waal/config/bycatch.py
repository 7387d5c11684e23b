"""bycatch.yaml: catch rates, and the method that turns them into deaths."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from waal.config.base import Latitude, Name, NonNegative, Positive, PositiveShare, Section, Share, Years, as_list

Allocation = Literal["overlap", "catchability", "local_share"]
Method = Literal["overlap", "catchability", "local_share", "regional", "calibrated"]
METHOD_STEPS: dict[Method, str] = {
    "overlap": "03",
    "catchability": "03b",
    "local_share": "03c",
    "regional": "04b",
    "calibrated": "04c",
}


def doubt_about_rate(per_1000_hooks: float, is_counted: bool = False) -> str:
    """Why a BPUE looks to be in the wrong unit, if it does."""
    if 0 < per_1000_hooks < 1e-4:
        unit, meant = "hook", 1000 * per_1000_hooks
    elif per_1000_hooks > 5:
        unit, meant = "million", per_1000_hooks / 1000
    else:
        return ""
    if is_counted:
        return (
            f"from its birds and hooks is {per_1000_hooks:.3g} per 1000 hooks, which is unusual. If the hooks are in "
            "thousands or another unit, set `hooks_unit`."
        )
    return f"is {per_1000_hooks:g} per 1000 hooks, which looks like a rate per {unit}. If so, it should be {meant:g}."


class PublishedEstimate(Section):
    """Somebody else's estimate, shown beside the methods. Only an `anchor` is used in a calculation."""

    source: str
    """Whose it is, and what it rests on."""
    bycatch: dict[Name, NonNegative]
    """Deaths a year, by fishery."""
    years: Years | None = None
    """The years that it is for. Left out, they are the study's `years`."""
    covers: Literal["colony", "population", "species"] = "colony"
    """Whose deaths it counts: the colony's, its whole population's, or those of all populations."""
    interval: tuple[NonNegative, NonNegative] | None = None
    """Its own 95% interval, for all its fisheries together."""
    anchor: bool = False
    """Whether the answer is worked out a second time, with catchability scaled to this total. One estimate may be."""

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        total = sum(self.bycatch.values())
        if self.anchor and not total:
            raise ValueError("is an anchor, so it needs deaths above 0 under `bycatch`")
        if self.anchor and self.interval and not self.interval[0] <= total <= self.interval[1]:
            raise ValueError(f"is an anchor, so its interval must run from below its total of {total:g} to above it")
        return self


PublishedEstimates = Annotated[
    Annotated[PublishedEstimate, Tag("<one>")] | Annotated[list[PublishedEstimate], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>"),
]


class Bycatch(Section):
    """Catch rates, and the method that turns them into deaths."""

    bpue_per_1000_hooks: dict[Name, NonNegative]
    """Birds of the species, from all populations, killed per 1000 hooks, by fishery."""
    bpue_source: str = ""
    """Where those rates come from and how far they were checked."""
    north_limit: Latitude = -30
    """Only hooks south of this latitude count. The total kill is BPUE x those hooks. `calibrated` has no limit."""
    within_range: PositiveShare | None = None
    """Only hooks in the densest cells that hold this share of the species count, as in `99%`. It is not for `calibrated`."""
    method: Method = "local_share"
    """The estimate that feeds the demography: steps 03, 03b, 03c, 04b and 04c in turn."""
    regional_allocation: Literal["local_share", "catchability"] = "local_share"
    """Whether step 04b gives deaths to the colony's classes as 03c does, or as 03b does."""
    other_north_limits: list[Latitude] = [-40, -35, -30, -25, -20]
    """Limits to show as a sensitivity, as far as the grid reaches."""
    published_estimate: PublishedEstimates | None = None
    """One estimate, or a list of them, to show beside these."""
    vital_rate_years: Years | None = None
    """When field survival was measured. Those years' bycatch is taken out of it. Left out, the study's `years`."""
    scenario_years: Years | None = None
    """The recent fishing that the answer, scenarios and closures act on. Left out, the study's `years`."""
    cryptic_multiplier: dict[Name, Annotated[Positive, Field(ge=1)]] = {}
    """All deaths for each one observed, by fishery. It multiplies every method's rates."""
    mitigation_in_use: dict[Name, Annotated[Share, Field(lt=1)]] = {}
    """The share of deaths that each fishery already prevents, under any method. A scenario's measures replace these. A
    group's own, in calibration.yaml, wins."""

    @property
    def is_calibrated(self) -> bool:
        return self.method == "calibrated"

    @property
    def published_estimates(self) -> list[PublishedEstimate]:
        return as_list(self.published_estimate or [])

    @property
    def anchor(self) -> PublishedEstimate | None:
        return next((each for each in self.published_estimates if each.anchor), None)

    @property
    def deaths_per_1000_hooks(self) -> dict[str, float]:
        """The catch rates, with any cryptic deaths."""
        return {name: rate * self.cryptic_multiplier.get(name, 1) for name, rate in self.bpue_per_1000_hooks.items()}
