"""survival.yaml: the capture-recapture analysis of Veran et al. (2007); and its file in inputs.yaml."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from waal.config.base import Name, Positive, PositiveShare, Section, Seed, TableFile, Whole, Year, Years, as_list

Link = Literal["logit", "identity"]
UNOBSERVABLE, HIDDEN = "U", "h2"
TERMS = ("t", "age", "A", "group", "state", HIDDEN, UNOBSERVABLE)
_MODEL = re.compile(r"phi\(([^()]+)\)p\(([^()]+)\)(?:psi\(([^()]+)\))?")


def formulas(model: str) -> dict[str, list[list[str]]]:
    """For phi, p and any psi: the terms joined by +, each a list of the variables joined by *."""
    match = _MODEL.fullmatch(model)
    if not match:
        raise ValueError(f"has '{model}'; write a model like phi(t)p(.) or phi(.)p(t+A)psi(U+A)")
    parts = {name: text for name, text in zip(("phi", "p", "psi"), match.groups(), strict=True) if text}
    return {name: [term.split("*") for term in text.split("+") if term != "."] for name, text in parts.items()}


def _model(text: str) -> str:
    model = "".join(text.split())
    formulas(model)
    return model


ModelName = Annotated[str, AfterValidator(_model)]


class CaptureHistories(TableFile):
    """A MARK .inp file; a table with `ch` and optionally freq, group and age; or a table with a column for each year."""

    first_year: Year | None = None
    """The year of the first occasion. Occasions are a year apart. Years in the headings give it."""
    groups: list[Name] | None = None
    """For a .inp file: a name for each column of frequencies. Any further columns are covariates, and are not used."""
    dead: Annotated[list[Name], BeforeValidator(as_list)] | None = None
    """Codes for a bird found dead, which are read as not seen. `[]` says that there is none."""


class Survival(Section):
    """Step 10. It runs if inputs.yaml has `capture_histories`."""

    models: list[ModelName] | None = None
    """The models to fit. Left out, they are the four Cormack-Jolly-Seber models and the paper's other three."""
    link: Link = "logit"
    """The link of phi and p in those models. `identity` is bounded by 0 and 1."""
    age_classes: Annotated[list[Whole], Field(min_length=1)] = [0, 1]
    """The lowest age of each class in the term `age`. Without an age column, age is years since first capture."""
    starts: Annotated[Whole, Field(ge=1, le=200)] = 8
    """Starting points for a model with states or hidden classes. The others have one optimum, and get at most two."""
    seed: Seed = 1
    """Seed of the starts."""
    c_hat: Annotated[Positive, Field(ge=1)] | None = None
    """Overdispersion, for QAIC and standard errors. Left out, it is the lowest among the phi(t) models, and at least 1."""
    effort_model: ModelName | None = None
    """The phi(t) model whose survival is regressed on effort. Left out, it is the one with the lowest c-hat."""
    effort_link: Link = "identity"
    """The link of that regression."""
    effort_covariates: list[Name] | None = None
    """The covariates that measure effort. Left out, all do."""
    effort_years: Years | None = None
    """Regress only the intervals that start in these years. The histories are cut to them, and the model is refitted."""
    components: Annotated[Whole, Field(ge=1, le=10)] = 3
    """Principal components of effort to test."""
    significance: PositiveShare = 0.05
    """The level for all those tests together; each gets its Bonferroni share."""
