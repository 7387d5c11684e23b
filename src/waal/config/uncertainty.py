"""uncertainty.yaml: what is drawn in step 07, and how widely."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from waal.config import ceilings
from waal.config.base import Name, NonNegative, Positive, Section, Seed, Whole

Source = Literal["bpue", "pairs", "vital_rates", "efficacy", "space"]
Draws = Annotated[Whole, Field(ge=2, le=ceilings.DRAWS)]
Spread = Annotated[NonNegative, Field(le=5)]


class Uncertainty(Section):
    """The Monte Carlo. Every default spread is an assumption."""

    draws: Draws = 10_000
    """Draws, which all scenarios use. The models of a reference set get an equal share of them."""
    seed: Seed = 1
    """Seed of the draws."""
    vary: list[Source] = list(get_args(Source))
    """The inputs that are drawn. The others keep their values."""
    bpue_cv: Spread | dict[Name, Spread] = 0.3
    """CV of the global BPUE, or one for each fishery. A region with studies, or a group, takes its own interval."""
    bpue_range: dict[Name, tuple[NonNegative, NonNegative]] = {}
    """Two rates, by fishery, that its 95% spread is widened to span. Left out, those of its studies that have no area."""
    weigh_by_census: bool = True
    """Whether each draw is weighed by how well its growth fits the census over `vital_rate_years`."""
    weigh_by_later_counts: bool = False
    """Whether its growth under recent fishing is also set against the counts from the end of those years on."""
    pairs_cv: Spread = 0.1
    """CV of each population's pairs. The colony's size moves with its population's."""
    vital_rate_logit_sd: Spread = 0.15
    """Standard deviation of each vital rate on the logit scale. 0.15 is about 0.011 on a survival of 0.92."""
    standard_errors: dict[Name, dict[Name, NonNegative]] = {}
    """Known standard errors, by stage and rate, as in `{ES: {survival: 0.008}}` or `{life: {adult_survival: 0.008}}`.
    They replace that default."""
    efficacy_logit_sd: Spread = 0.4
    """Standard deviation of each efficacy on the logit scale. 0.4 is about 0.075 on an efficacy of 0.75."""
    block_degrees: Annotated[Positive, Field(ge=5, le=360)] = 15
    """The side of the blocks of cells that the spatial bootstrap reweights."""
    projection_draws: Annotated[Draws, Field(le=100_000)] = 3000
    """How many draws are projected through time. If there are more, they are resampled by weight."""
    census_noise: bool = False
    """Whether projected pairs also take good and bad years as large as the census's own, as a random walk."""
    year_to_year_logit_sd: Spread = 0
    """Good and bad years: the standard deviation of a shift in all survival rates, on the logit scale."""
    demographic_noise: bool = False
    """Whether each bird's fate is drawn, which matters in a small colony."""
