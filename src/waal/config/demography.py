"""demography.yaml: the life cycle and its projection."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from waal.config import ceilings
from waal.config.base import Name, Positive, Section, Share, Whole, Year
from waal.config.formula import evaluate
from waal.config.life import FIRST_YEAR, SimpleLife
from waal.errors import suggestion
from waal.pipeline.links import reachable

Formula = Annotated[str, Field(max_length=200)]


class Survivor(Section):
    """A year of life that ends in survival or death."""

    survival: Share
    """Chance of living through the year."""
    age_class: Name | None = Field(alias="class")
    """The class in inputs.yaml whose bycatch rate applies, or `null` for none."""
    label: Name | None = None
    """What to call it in figures and the report, such as `pre-breeder`."""


class Stage(Survivor):
    """A stage of the life cycle, counted in females."""

    rates: dict[Name, Share] = {}
    """Other probabilities, by names of your choice, for use in `to` and `offspring`."""
    to: dict[Name, Formula]
    """Where survivors go next year: a number or a formula for each stage. They add up to 1."""
    offspring: dict[Name, Formula] = {}
    """Daughters per female, by the stage that they enter after `first_year`."""
    breeding: bool = False
    """Whether each female in this stage is one breeding pair in the census."""

    @model_validator(mode="after")
    def _survivors_all_go_somewhere(self) -> Self:
        if "survival" in self.rates:
            raise ValueError("has survival among its rates; it belongs beside them")
        chances = [evaluate(formula, self.rates) for formula in self.to.values()]
        if min([0, *chances, *(evaluate(formula, self.rates) for formula in self.offspring.values())]) < -1e-12:
            raise ValueError("has a negative value under `to` or `offspring`")
        if self.survival > 0 and abs(sum(chances) - 1) > 1e-6:
            raise ValueError(f"sends {sum(chances):.6g} of its survivors on; the shares under `to` must add up to 1")
        return self


class Projection(Section):
    """The projection of breeding pairs."""

    years: Annotated[Whole, Field(ge=1, le=ceilings.YEARS)] = 60
    """Years to project."""
    start_year: Year | None = None
    """Its first year. Left out, step 05 starts in the first of the study's `years`, and scenarios at the latest census."""
    start_pairs: Positive | None = None
    """Pairs in that year. Left out, they come from the census, or else are the colony's share of its population."""


def _above_zero(formulas: dict[str, str], stage: Stage) -> set[str]:
    return {name for name, formula in formulas.items() if evaluate(formula, stage.rates) > 0}


def _or_from_life(key: str) -> BeforeValidator:
    def made(given: Any, info: ValidationInfo) -> Any:
        if not (life := info.data.get("life")):
            return given
        if given:
            raise ValueError(
                "stands beside `life`, which makes its own; keep one. If it comes through `based_on`, use `fishing_from` for "
                "another species, or else set it to null"
            )
        return life.written_out[key]

    return BeforeValidator(made)


class Demography(Section):
    """The life cycle, and how it is projected."""

    source: str = ""
    """Where the rates come from."""
    rates_include_bycatch: bool = True
    """True for survival measured in the field while fishing went on; false for natural survival."""
    mortality: Literal["competing", "additive"] = "competing"
    """How survival s changes when bycatch goes from h to h': to s (1 - h') / (1 - h), or to s + h - h' as in Becker's scripts."""
    female_share: Share = 0.5
    """Females' share of the adults killed, in the stage matrix and in steps 09 and 11."""
    life: SimpleLife | None = None
    """A few numbers, in place of `first_year` and `stages`."""
    wandering_defaults: bool | None = None
    """Whether `north_limit`, the survival and age under `limits`, and step 11's `maximum_age` are the wandering albatross's
    where the study gives none. If not, there is no limit and no oldest age, and the others come from this life cycle. Left
    out, it is true with `stages` and false with `life`."""
    first_year: Annotated[Survivor | None, _or_from_life(FIRST_YEAR), Field(validate_default=True)] = None
    """Survival from fledging to the first stage. It multiplies every `offspring`."""
    stages: Annotated[dict[Name, Stage], Field(max_length=200, validate_default=True), _or_from_life("stages")] = {}
    """The stages, by name."""
    rate_labels: dict[Name, Name] = {}
    """What to call each of the stages' `rates` in figures and the report, as in `{k: breeding success}`."""
    projection: Projection = Field(default_factory=Projection)
    """The projection."""

    @property
    def survivors(self) -> dict[str, Survivor]:
        """Everything that has a survival rate: the first year, if declared, then the stages."""
        return {**({FIRST_YEAR: self.first_year} if self.first_year else {}), **self.stages}

    @property
    def labels(self) -> dict[str, str]:
        """What to call each stage: its label with its name, or its name alone."""
        named = {name: f"{stage.label} ({name})" if stage.label else name for name, stage in self.stages.items()}
        return {FIRST_YEAR: (self.first_year and self.first_year.label) or "first year"} | named

    def stage_words(self, names: str) -> str:
        """A list of stages' names, as in `impossible_stages`, with each under its label."""
        return "; ".join(self.labels.get(name, name) for name in names.split(", "))

    @property
    def adult_stages(self) -> set[str]:
        """The breeding stages, and every stage that breeders can move on to."""
        breeding = [name for name, stage in self.stages.items() if stage.breeding]
        return reachable(breeding, lambda name: self.stages[name].to)

    @property
    def takes_wandering_defaults(self) -> bool:
        return not self.life if self.wandering_defaults is None else self.wandering_defaults

    @property
    def is_biennial(self) -> bool:
        """Whether most birds that have had young do not breed in the next year."""
        return all(
            sum(evaluate(share, stage.rates) for name, share in stage.to.items() if self.stages[name].breeding) < 0.5
            for stage in self.stages.values()
            if stage.offspring
        )

    @model_validator(mode="after")
    def _stages_link_up(self) -> Self:
        if not self.stages:
            raise ValueError("the file needs `life`, or else `stages`")
        if FIRST_YEAR in self.stages:
            raise ValueError(f"a stage cannot be called {FIRST_YEAR}")
        for name, stage in self.stages.items():
            for target in stage.to | stage.offspring:
                if target not in self.stages:
                    raise ValueError(f"stage {name} leads to unknown '{target}'. {suggestion(target, self.stages)}")
        if not any(stage.offspring for stage in self.stages.values()):
            raise ValueError("no stage has `offspring`")
        if not any(stage.breeding for stage in self.stages.values()):
            raise ValueError("no stage has `breeding: true`, so there are no pairs to count")
        return self

    def _reached_by_young(self) -> set[str]:
        """The stages that a bird can be born into, or live to reach."""
        born = [name for stage in self.stages.values() for name in _above_zero(stage.offspring, stage)]
        onward = {name: _above_zero(stage.to, stage) if stage.survival else () for name, stage in self.stages.items()}
        return reachable(born, onward.__getitem__) if not self.first_year or self.first_year.survival else set()

    @model_validator(mode="after")
    def _can_go_on(self) -> Self:
        reached = [self.stages[name] for name in self._reached_by_young()]
        has_young = any(_above_zero(stage.offspring, stage) for stage in reached)
        if not has_young or not any(stage.breeding for stage in reached):
            raise ValueError(
                "young birds never reach a stage that breeds. Look for a survival of 0, or a `to` that leads nowhere"
            )
        if not any(self.stages[name].survival for name in self.adult_stages):
            raise ValueError("no adult survives a year: every adult stage has a survival of 0")
        return self
