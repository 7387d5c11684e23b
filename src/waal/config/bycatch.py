"""bycatch.yaml: catch rates, and the method that turns them into deaths."""

from typing import Literal

from waal.config.base import Latitude, Name, NonNegative, Section

Allocation = Literal["overlap", "catchability", "local_share"]
Method = Literal["overlap", "catchability", "local_share", "regional"]
METHOD_STEPS: dict[Method, str] = {"overlap": "03", "catchability": "03b", "local_share": "03c", "regional": "04b"}


def doubt_about_rate(per_1000_hooks: float) -> str:
    """Why a BPUE looks to be in the wrong unit, if it does."""
    if 0 < per_1000_hooks < 1e-4:
        unit, meant = "hook", 1000 * per_1000_hooks
    elif per_1000_hooks > 5:
        unit, meant = "million", per_1000_hooks / 1000
    else:
        return ""
    return f"is {per_1000_hooks:g} per 1000 hooks, which looks like a rate per {unit}. If so, it should be {meant:g}."


class PublishedEstimate(Section):
    """Somebody else's estimate, shown beside the methods. It is never used in a calculation."""

    source: str
    """Whose it is, and what it rests on."""
    bycatch: dict[Name, NonNegative]
    """The colony's deaths a year, by fishery."""


class Bycatch(Section):
    """Catch rates, and the method that turns them into deaths."""

    bpue_per_1000_hooks: dict[Name, NonNegative]
    """Birds of the species, from all populations, killed per 1000 hooks, by fishery."""
    bpue_source: str = ""
    """Where those rates come from and how far they were checked."""
    north_limit: Latitude = -30
    """Only hooks south of this latitude count. The total kill is BPUE x those hooks."""
    method: Method = "local_share"
    """The estimate that feeds the demography: steps 03, 03b, 03c and 04b in turn."""
    regional_allocation: Literal["local_share", "catchability"] = "local_share"
    """Whether step 04b gives deaths to the colony's classes as 03c does, or as 03b does."""
    other_north_limits: list[Latitude] = [-40, -35, -30, -25, -20]
    """Limits to show as a sensitivity, as far as the grid reaches."""
    published_estimate: PublishedEstimate | None = None
    """An estimate to show beside these."""
