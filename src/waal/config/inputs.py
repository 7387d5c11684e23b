"""inputs.yaml: the grid, and every data file of a study."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, field_validator, model_validator

from waal.config import ceilings
from waal.config.base import (
    Latitude,
    Name,
    Names,
    Point,
    Positive,
    PositiveShare,
    Section,
    Seed,
    TableFile,
    YearOrYears,
    Years,
    as_list,
    require_links,
)
from waal.config.effort import EffortSource, ObservedEffort, PolygonFile
from waal.config.maps import BirdMap, BorrowedMap, SeasonalMap, WholeMap, borrowed_names, parts
from waal.config.review import Observer
from waal.config.survival import CaptureHistories
from waal.errors import suggestion

_ROUNDING_OF_SHARES = 0.0011


class GridSettings(Section):
    """The grid that everything is put on. It runs right round the globe."""

    resolution: Annotated[Positive, Field(le=90)] = 1
    """Cell size in degrees."""
    south: Latitude = -90
    """Southern edge."""
    north: Latitude = -10
    """Northern edge."""

    @model_validator(mode="after")
    def _cells_fit(self) -> Self:
        rows = (self.north - self.south) / self.resolution
        columns = 360 / self.resolution
        if rows <= 0:
            raise ValueError(f"has south ({self.south:g}) at or above north ({self.north:g})")
        if rows * columns > ceilings.GRID_CELLS:
            raise ValueError(f"has {rows * columns:,.0f} cells, over the limit of {ceilings.GRID_CELLS:,}")
        if abs(rows - round(rows)) > 1e-6 or abs(columns - round(columns)) > 1e-6:
            raise ValueError(f"resolution {self.resolution:g} must divide both 360 and the span from south to north")
        return self


class Population(Section):
    """A breeding population of the species."""

    pairs: Positive
    """Breeding pairs."""
    map: WholeMap
    """Where its birds are, all classes together."""
    location: Point | None = None
    """Where it breeds, to mark it on step 02's maps."""


class AgeClass(Section):
    """An age or breeding class of the colony."""

    share: PositiveShare = Field(default_factory=float)
    """Its share of the colony's birds. Left out of every class, it is that at the life cycle's stable stages."""
    map: WholeMap = Field(default_factory=lambda: BorrowedMap.model_construct(same_as=""))
    """Where its birds are. Left out, it is its population's map."""
    label: Name | None = None
    """What to call it in figures and the report, such as `failed breeders`."""


class Colony(Section):
    """The colony whose fate is studied."""

    name: Name
    """Its name in results."""
    population: Name
    """The population that it is part of."""
    share: PositiveShare
    """Its share of that population."""
    individuals: Positive = Field(default_factory=float)
    """Birds of all ages and both sexes in the colony itself. Left out, it is what its pairs imply at the stable stages."""
    accept: list[Literal["individuals"]] = []
    """With `individuals`, that number may be far from what the pairs imply, because you know it to be right."""
    counted_in: YearOrYears | None = None
    """When it had that many: a year, or a first and last. Left out, the study's `years`."""
    location: Point | None = None
    """Where to mark it on maps."""
    classes: dict[Name, AgeClass] = {}
    """Its classes, by name. With shares, list them all; with none, only those that have a map or a label."""

    @property
    def labels(self) -> dict[str, str]:
        """What to call each class. Two that share a label keep their names beside it."""
        labels = [each.label or name for name, each in self.classes.items()]
        return {
            name: label if labels.count(label) == 1 else f"{label} ({name})"
            for name, label in zip(self.classes, labels, strict=True)
        }

    @field_validator("classes")
    @classmethod
    def _shares_add_up(cls, classes: dict[str, AgeClass]) -> dict[str, AgeClass]:
        total = sum(age_class.share for age_class in classes.values())
        if total and (lacking := [name for name, age_class in classes.items() if not age_class.share]):
            raise ValueError(f"give no share for {lacking[0]}. Give one for every class, or for none")
        if total and abs(total - 1) > _ROUNDING_OF_SHARES:
            side = "exceed" if total > 1 else "fall short of"
            raise ValueError(f"have shares that {side} 1: they add up to {total:.4g}, and each bird is in one class")
        return classes


class Counts(TableFile):
    """The census: year, and any of pairs, fledglings, juvenile_survival, adult_survival."""

    model_config = ConfigDict(from_attributes=True)  # So that a TableFile will do.

    share_of_colony: PositiveShare = 1
    """For counts of a plot: its share of the colony. Pairs and fledglings are divided by it."""
    zero_is_blank: bool | None = None
    """Whether 0 pairs means that nobody counted. Left out, it is a count, with a warning if the colony is large."""


class StudyTable(TableFile):
    """The table of catch-rate studies."""

    model_config = ConfigDict(from_attributes=True)  # So that a TableFile will do.

    rate_unit: str | None = None
    """The unit of any rate that neither its row nor its heading gives one for, such as `per 1000 hooks`."""


class FishingFrom(Section):
    """Another study's fishing. A bare folder will do where every fishery is wanted."""

    study: str
    """Its folder, relative to this one."""
    fishery: Names | None = None
    """Take only these fisheries."""

    @model_validator(mode="before")
    @classmethod
    def _from_bare_folder(cls, values: Any) -> Any:
        return {"study": values} if isinstance(values, str) else values


class Demonstration(Section):
    """Synthetic input files, written to `demo/` in the data folder when they are missing."""

    seed: Seed = 2026
    """Seed of the generator."""


def _step_name(step: object) -> str:
    """YAML reads 03 as the number 3."""
    return re.sub(r"^(?=\d(?!\d))", "0", str(step).strip().lower())


class Inputs(Section):
    """The grid, the years, and every data file. Each study has its own."""

    title: str | None = None
    """The study's name in results."""
    skip: Annotated[list[Annotated[str, BeforeValidator(_step_name)]], BeforeValidator(as_list)] = []
    """Steps to leave out, as in `[03, 03b, 08]`. The report is of the others. One that another needs is refused."""
    based_on: str | None = None
    """Another study's folder, relative to this one. This study's files are merged into its; `null` removes a key."""
    fishing_from: FishingFrom | None = None
    """Takes another study's `grid`, `years`, `effort`, `fleet_aliases`, `polygons`, data folder, regions and downloads, where
    this one gives none; and nothing of its birds or catches. Data files are also looked for in this study's own folder."""
    data_dir: Path | None = None
    """Where relative data paths start when `--data` is not given; itself relative to the study's folder."""
    demonstration: Demonstration | None = None
    """Generate demonstration data, and mark every result as such."""
    grid: GridSettings = Field(default_factory=GridSettings)
    """The grid."""
    years: Years
    """First and last year of the window over which hooks are averaged."""
    effort: Annotated[list[EffortSource], Field(min_length=1)]
    """The sources of fishing effort. They are added together."""
    fleet_aliases: dict[Name, Names] = {}
    """Other spellings of a fleet, as in `{Spain: [EU-CAN, ESP-LL]}`. Countries' codes and names need none."""
    populations: Annotated[dict[Name, Population], Field(min_length=1)]
    """Every population of the species, by name."""
    other_pair_counts: dict[Name, dict[Name, Positive]] = {}
    """Named sets of other pair counts, by population, to show as a sensitivity."""
    colony: Colony
    """The colony."""
    polygons: dict[Name, PolygonFile] = {}
    """Polygons, by name, for regions and closures to use."""
    bpue_studies: StudyTable | None = None
    """A table of catch-rate studies, for step 04."""
    observer: list[Observer] = []
    """Observer data, for step 04."""
    observed_effort: list[ObservedEffort] = []
    """Where the observers of any of those studies were, for step 04c. It is never counted as fishing."""
    counts: Counts | None = None
    """The colony's census, or a plot's."""
    capture_histories: CaptureHistories | None = None
    """Capture histories of adults, for step 10."""
    covariates: TableFile | None = None
    """A table of year and measures of effort, for step 10 to use in place of the study's hooks."""
    counts_credit: str = ""
    """Whose counts they are, named beside the results."""
    map_credit: str = ""
    """Whose tracks or rasters the bird maps come from, named beside the results."""
    caveats: list[str] = []
    """What a reader should know about these data, such as missing effort."""

    @property
    def for_results(self) -> Self:
        """Without the keys that only the report depends on."""
        return self.model_copy(update={"title": None, "skip": []})

    @property
    def maps(self) -> dict[str, BirdMap]:
        owners: dict[str, Population | AgeClass] = {**self.populations, **self.colony.classes}
        return {name: owner.map for name, owner in owners.items()}

    @property
    def has_seasons(self) -> bool:
        return any(isinstance(part, SeasonalMap) for whole in self.maps.values() for part in parts(whole))

    @property
    def fisheries(self) -> list[str]:
        return list(dict.fromkeys(source.fishery for source in self.effort))

    @property
    def colony_pairs(self) -> float:
        return self.colony.share * self.populations[self.colony.population].pairs

    @property
    def counted_in(self) -> tuple[int, int]:
        return self.colony.counted_in or self.years

    @property
    def series(self) -> dict[str, str]:
        """For each source of effort, the first of the sources that it continues; or itself."""
        earlier = {source.name: source.continues for source in self.effort}

        def first(name: str) -> str:
            return first(before) if (before := earlier[name]) else name

        return {name: first(name) for name in earlier}

    @property
    def effort_credit(self) -> str:
        credits = "; ".join(dict.fromkeys(source.credit for source in self.effort if source.credit))
        return f"Effort: {credits}." if credits else ""

    @property
    def credits(self) -> list[str]:
        observed = [each.credit for each in self.observer] + [each.credit for each in self.observed_effort]
        return [self.effort_credit, self.map_credit, self.counts_credit, *observed]

    @field_validator("effort", "observer", "observed_effort")
    @classmethod
    def _sources_differ(cls, sources: list) -> list:
        names = [source.name for source in sources]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"lists the source '{twice[0]}' twice; remove one, or give each its own name")
        return sources

    @field_validator("effort")
    @classmethod
    def _continue_their_own_fishery(cls, sources: list[EffortSource]) -> list[EffortSource]:
        require_links({source.name: source.continues for source in sources}, "continues")
        fisheries = {source.name: source.fishery for source in sources}
        for source in sources:
            if source.continues and fisheries[source.continues] != source.fishery:
                raise ValueError(f"has '{source.name}' continue '{source.continues}', which is of another fishery")
        return sources

    @model_validator(mode="after")
    def _names_refer_to_something(self) -> Self:
        if both := set(self.populations) & set(self.colony.classes):
            raise ValueError(f"'{min(both)}' names both a population and a class; rename one")
        counted = [name for counts in self.other_pair_counts.values() for name in counts]
        for name in (self.colony.population, *counted):
            if name not in self.populations:
                raise ValueError(f"'{name}' is not one of the populations. {suggestion(name, self.populations)}")
        require_links(
            {name: list(filter(None, borrowed_names(bird_map))) for name, bird_map in self.maps.items()}, "same_as"
        )
        return self
