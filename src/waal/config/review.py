"""review.yaml: how studies of catch rates are weighed; and the observer data named in inputs.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waal.config import ceilings
from waal.config.base import (
    Box,
    Name,
    Names,
    NonNegative,
    Positive,
    Section,
    Seed,
    Share,
    TableFile,
    Whole,
    Year,
    Years,
)

LATITUDE_BAND = "latitude_band"


class Review(Section):
    """How studies are weighed. A study's weight in a region is size x recency x quality x its share there."""

    size_power: Annotated[NonNegative, Field(le=2)] = 1
    """The size weight is millions of hooks observed to this power. 1 pools the studies; 0 ignores size."""
    hooks_if_unknown: Positive = 100_000
    """The sample size assumed for a study that gives none."""
    recency_half_life_years: Positive | None = 10
    """The recency weight halves for each such span from `reference_year`. `null` ignores recency."""
    reference_year: Year | None = None
    """The year that counts most. Left out, it is the middle of the latest study."""
    quality: dict[Name, NonNegative] = {"high": 1, "medium": 0.5, "low": 0.25}
    """The weight of each word in the `quality` column. A blank takes the lowest that is above 0."""
    cv_if_unknown: NonNegative = 0.5
    """The coefficient of variation assumed for a rate with neither an interval nor a sample size."""
    share_by: Literal["hooks", "area"] = "hooks"
    """How a study that spans regions is shared: by its fishery's hooks inside its box, or by area."""
    least_share: Share = 0.05
    """A region that holds less of a study than this gets none of it."""
    resamples: Annotated[Whole, Field(ge=200, le=ceilings.DRAWS)] = 10_000
    """Bootstrap resamples of observer data."""
    seed: Seed = 1
    """Seed of the bootstrap."""


class ObserverStudy(Section):
    """How an observer programme's overall rate enters the review."""

    fishery: Name
    """The fishery that was observed."""
    species_share: Share
    """The species' share of the birds counted: 1 if no others were."""
    years: Years | None = None
    """The years observed. Left out, they come from a `year` column."""
    box: Box | None = None
    """The area observed. Left out, it is the box around the sets' positions."""
    quality: str = ""
    """One of the words under `quality` in review.yaml."""


class Observer(TableFile):
    """Observer data: a table with birds and hooks, and optionally trip, year, lat, lon and any strata."""

    name: Name
    """Its name in results."""
    rows: Literal["sets", "strata"] = "sets"
    """Whether each row is one set, or the total of a stratum. Totals get exact Poisson intervals."""
    strata: list[Names] = []
    """Columns to give rates by. A list within it crosses its columns. `latitude_band` is made from lat."""
    labels: dict[Name, Name] = {}
    """What to call a stratum's column in the figure, as in `{ToriLine: bird-scaring lines}`."""
    band_degrees: Positive = 5
    """The width of a latitude band."""
    resample: Literal["sets", "trips"] | None = None
    """What the bootstrap resamples. Left out, it is whole trips if there is a `trip` column."""
    total_hooks: Positive | None = None
    """The whole fishery's hooks, to expand the overall rate to."""
    effort: TableFile | None = None
    """Or a table of its hooks, with any of the strata as columns, to expand each stratum's rate to."""
    individuals: Positive | None = None
    """The birds at risk, to turn expanded deaths into mortality."""
    study: ObserverStudy | None = None
    """Enter the overall rate in the review as a study."""
    accept: list[Literal["repeats"]] = []
    """With `repeats`, rows that differ only in their species and birds are known to be different sets."""
    credit: str = ""
    """Whose data they are, and which birds were counted."""

    @model_validator(mode="after")
    def _settings_agree(self) -> Self:
        if self.total_hooks and self.effort:
            raise ValueError("has both total_hooks and effort; give one")
        if self.rows == "strata" and self.resample:
            raise ValueError("has `resample`, but totals by stratum cannot be resampled")
        return self
