"""pair_bonds.yaml: the individual-based model of Mills & Ryan (2005)."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from waal.config import ceilings
from waal.config.base import Name, PositiveShare, Section, Seed, Share, Whole
from waal.errors import suggestion

# The paper's Table 3: the chance of being ready to pair in each year without a partner.
PAIRING_LAGS = {
    "zero": (1.0,),
    "bird_island_female": (0.0, 0.49, 0.48, 0.92, 1.0),
    "marion_female": (0.03, 0.16, 0.85, 0.75, 1.0),
    "marion_mean": (0.02, 0.12, 0.64, 0.62, 0.85, 1.0),
}
Span = Annotated[Whole, Field(ge=1, le=ceilings.YEARS)]


def _named_lag(value: Any) -> Any:
    if isinstance(value, str) and value not in PAIRING_LAGS:
        raise ValueError(f"is '{value}', which is no table of the paper's. {suggestion(value, PAIRING_LAGS)}")
    return PAIRING_LAGS[value] if isinstance(value, str) else value


class Life(Section):
    """Life without fishing. The defaults are the paper's Table 1."""

    adult_survival: PositiveShare = 0.96
    """Yearly survival from `breeding_age` on."""
    juvenile_survival: PositiveShare = 0.87
    """Yearly survival before it."""
    breeding_age: Annotated[Whole, Field(ge=1)] = 9
    """The age from which birds can pair."""
    maximum_age: Annotated[Whole, Field(le=120)] = 70
    """Birds die on reaching it."""
    breeding_success: PositiveShare = 0.7
    """The chance that a pair which breeds raises a chick. It then takes the next year off."""
    pairing_lag: Annotated[tuple[Share, ...], BeforeValidator(_named_lag), Field(min_length=1, max_length=100)] = (
        PAIRING_LAGS["marion_female"]
    )
    """`zero`, `bird_island_female`, `marion_female` or `marion_mean`; or your own chances for years 1, 2, ... The
    last repeats."""

    @model_validator(mode="after")
    def _can_breed(self) -> Self:
        if self.maximum_age <= self.breeding_age or not self.pairing_lag[-1]:
            raise ValueError("needs a maximum_age above breeding_age, and a pairing_lag whose last chance is above 0")
        return self


class ObservedSurvival(Section):
    """Survival seen in the field: of male and female adults, or of adults and immatures."""

    male: PositiveShare | None = None
    """Of adult males."""
    female: PositiveShare | None = None
    """Of adult females."""
    adult: PositiveShare | None = None
    """Of all adults."""
    immature: PositiveShare | None = None
    """Of immatures."""

    @model_validator(mode="after")
    def _is_one_pair(self) -> Self:
        if {name for name, value in self if value} not in ({"male", "female"}, {"adult", "immature"}):
            raise ValueError("needs male and female, or adult and immature")
        return self


class PairBonds(Section):
    """Step 09."""

    skip: bool = False
    """Leave the step out, as for a species that breeds every year."""
    life: Life = Field(default_factory=Life)
    """Life without fishing."""
    female_share: Share = 0.5
    """Leave this out: it is then the `female_share` of demography.yaml. Given here, it holds for step 09 alone, with a
    warning if the two differ."""
    birds: Annotated[Whole, Field(ge=10, le=10_000_000)] = 5000
    """About how many birds there are when fishing starts."""
    run_in_years: Annotated[Whole, Field(ge=0, le=ceilings.YEARS)] = 20
    """Years without fishing before anything is measured."""
    years: Span = 20
    """Years of fishing, over which results are averaged."""
    gain_years: Span = 60
    """The longest horizon for which the gain from ending bycatch is shown."""
    stop_after_years: Span = 20
    """In the run that shows recovery, fishing stops after this many years."""
    recovery_years: Span = 60
    """How long that run then goes on."""
    runs: Annotated[Whole, Field(ge=2, le=10_000)] = 40
    """Replicates."""
    observed_survival: dict[Name, ObservedSurvival] = {}
    """Named field estimates, from which to infer longline mortality and its bias."""
    seed: Seed = 1
    """Seed from which each replicate's own is spawned."""
    workers: Annotated[Whole, Field(ge=1, le=256)] = 1
    """Processes to run replicates on. Results do not depend on it."""
    scheduler: str | None = None
    """The address of a Dask scheduler to use instead. It needs the `cluster` extra, and waal on the workers."""
