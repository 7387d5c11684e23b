"""hindcast.yaml: the model of Tuck et al. (2001), and how it is fitted."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from waal.config.base import (
    Box,
    Name,
    Names,
    NonNegative,
    Positive,
    PositiveShare,
    Section,
    Seed,
    Share,
    Whole,
    Year,
    Years,
)

Hypothesis = Literal["uniform", "follows_effort", "mapped"]
Series = Literal["pairs", "fledglings", "juvenile_survival", "adult_survival"]


class Biology(Section):
    """The fixed parameters. The defaults are the paper's Table 2, for Bird Island."""

    natural_mortality: Annotated[Positive, Field(le=1)] = 0.02
    """M: the instantaneous rate for adults, and for juveniles from age 5."""
    chick_mortality: NonNegative = 0.4
    """M_c: the instantaneous rate for eggs and chicks."""
    age_at_maturity: Annotated[Whole, Field(ge=4)] = 10
    """The last age as a juvenile."""
    maximum_age: Annotated[Whole, Field(le=150)] = 70
    """The oldest age."""
    return_after_success: PositiveShare = 0.741
    """alpha: the share of non-breeders that breed next year, after a success."""
    return_after_failure: Share = 0.8
    """beta: the same after a failure."""
    retry_after_failure: Share = 0.8
    """p_f: the share of failed breeders that breed again at once."""
    juvenile_catchability: NonNegative = 1.5
    """How many times as catchable as an adult a juvenile is."""

    @model_validator(mode="after")
    def _adults_exist(self) -> Self:
        if self.maximum_age <= self.age_at_maturity + 1:
            raise ValueError("must have a maximum_age at least two years past age_at_maturity")
        return self


class Mitigation(Section):
    """Fleets whose catchability is multiplied by a fitted factor from a given year."""

    year: Year
    """The first year of mitigation."""
    fleet: Names | None = None
    """The fleets; all if left out."""
    fishery: Names | None = None
    """The fisheries; all if left out."""
    least_factor: Annotated[Share, Field(lt=1)] = 0.1
    """The lowest that the factor may go."""


class Sensitivity(Section):
    """The paper could estimate none of these well. The default values are our choice."""

    gamma: Annotated[list[NonNegative], Field(max_length=20)] = [0]
    """Values to hold density dependence at."""
    natural_mortality: Annotated[list[Annotated[Positive, Field(le=1)]], Field(max_length=20)] = [0.01, 0.04]
    """Values of M."""
    juvenile_catchability: Annotated[list[NonNegative], Field(max_length=20)] = [1, 2]
    """Values of the juveniles' catchability over the adults'."""


class Hindcast(Section):
    """Step 08. It runs if inputs.yaml has `counts`."""

    years: Years | None = None
    """The model's span; it starts unfished. Left out, from the first year of effort to the last with effort and counts."""
    biology: Biology = Field(default_factory=Biology)
    """The fixed parameters."""
    series: Annotated[list[Series], Field(min_length=1)] = list(get_args(Series))
    """The series to fit, of those that the counts have."""
    hypothesis: Hypothesis = "mapped"
    """Where birds are in the main fit: even over `box`, following effort in it, or on the study's maps."""
    box: Box = Field(default_factory=lambda: Box(south=-60, north=-30))
    """The birds' range under the first two hypotheses. Left out, it is 30S to 60S."""
    catchability: Literal["by_fishery", "by_group", "shared"] = "by_fishery"
    """One catchability for each fishery, for each group in calibration.yaml, or for all."""
    mitigation: Mitigation | None = None
    """Mitigation by some fleets."""
    fixed: dict[Literal["gamma", "equilibrium_pairs", "mitigation_factor"], NonNegative] = {}
    """Parameters to hold at a value and not fit."""
    leave_out: list[Name] = []
    """Fisheries to refit without, one at a time."""
    test_after: Year | None = None
    """Also fit to this year only, and report the error on later ones."""
    sensitivity: Sensitivity = Field(default_factory=Sensitivity)
    """Other values to refit the main fit with, one at a time."""
    starts: Annotated[Whole, Field(ge=1, le=200)] = 6
    """Starting points for each fit."""
    resamples: Annotated[Whole, Field(ge=20, le=10_000)] = 100
    """Bootstrap refits of the main fit."""
    block_years: Annotated[Whole, Field(ge=1)] = 5
    """Accepted but not used: how far neighbouring years err together is estimated from the residuals."""
    seed: Seed = 1
    """Seed of the starts and the bootstrap."""
