"""The building blocks of every YAML file's model."""

import codecs
import glob
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    model_validator,
)

from waal.errors import suggestion


@dataclass
class UnknownKey:
    """Stands in for the value of a misspelt key, to carry a hint into the error."""

    hint: str


@cache
def _list_keys(model: type[BaseModel]) -> set[str]:
    """The keys that take a list, for which one name will do."""
    kinds = {name: (field.annotation, *get_args(field.annotation)) for name, field in model.model_fields.items()}
    return {name for name, own in kinds.items() if list in map(get_origin, own)}


class Section(BaseModel):
    """A block of settings: unknown keys are refused, and attribute docstrings become the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _hint_at_unknown_keys(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        values = {
            key: as_list(value) if isinstance(value, str) and key in _list_keys(cls) else value
            for key, value in values.items()
        }
        known = [field.alias or name for name, field in cls.model_fields.items()]
        return {key: value if key in known else UnknownKey(suggestion(key, known)) for key, value in values.items()}


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"is {str(value).lower()}, but must be a number")
    return value


def from_percent(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith("%"):
        try:
            return float(value.strip()[:-1]) / 100
        except ValueError:
            return value
    return _not_a_switch(value)


def _a_share(value: float) -> float:
    if not 0 <= value <= 1:
        hint = f" (for {value:g} per cent, write {value:g}%)" if 2 <= value <= 100 else ""
        raise ValueError(f"is {value:g}, but a share must be between 0 and 1{hint}")
    return value


def _in_order(span: tuple[int, int]) -> tuple[int, int]:
    if span[0] > span[1]:
        raise ValueError(f"runs backwards, from {span[0]} to {span[1]}; write the first year first")
    return span


def files_matching(path: Path) -> list[Path]:
    """The file itself, or those that a pattern such as loggers/*.csv matches, in order. Hidden and lock files are not."""
    if path.is_file():
        return [path]
    fixed = next((folder for folder in path.parents if folder.is_dir()), Path())
    found = (fixed / name for name in sorted(glob.glob(str(path.relative_to(fixed)), root_dir=fixed, recursive=True)))  # noqa: PTH207
    return [file for file in found if file.is_file() and not file.name.startswith("~$")]


def data_path(path: Path, study: Path, data_dir: Path) -> Path:
    path = Path(str(path).replace("\\", "/")).expanduser()
    return study.joinpath(*path.parts[1:]) if path.parts[:1] == ("$STUDY",) else data_dir / path


def _existing_file(path: Path, info: ValidationInfo, may_be_pattern: bool = False) -> Path:
    if not info.context:
        return path
    folder, data_dirs = info.context.get("folder", Path()), [info.context["data_dir"], *info.context.get("also_in", ())]
    places = [data_path(path, folder, data_dir) for data_dir in data_dirs]
    found = next(filter(files_matching, places), places[0])
    is_there = found.is_file() or (may_be_pattern and files_matching(found))
    if is_there or found.parent == info.context.get("generated_dir"):
        return found
    if "absent" in info.context:
        info.context["absent"].append(found)
        return found
    if found in info.context.get("downloads", ()):
        raise ValueError(
            f"names {found}, which has not been downloaded. Run `{info.context['fetch']}`, or `waal fetch` likewise"
        )
    raise ValueError(f"names a file that does not exist: {found} (relative paths start from DATA or --data)")


def _existing_tables(path: Path, info: ValidationInfo) -> Path:
    return _existing_file(path, info, may_be_pattern=True)


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise ValueError(f"is '{name}', which is no known encoding; try utf-8, cp1252 or cp932") from None
    return codecs.lookup(name).name


def as_list(value: Any) -> Any:
    """Lets one item stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def require_links(links: Mapping[str, Any], key: str) -> None:
    """Each name may point, by this key, to one or more of the others, but never round in a circle."""
    targets = {name: as_list(linked or []) for name, linked in links.items()}
    for name, linked in targets.items():
        for other in linked:
            if other not in links:
                raise ValueError(f"{name} has {key} unknown '{other}'. {suggestion(other, links)}")
    try:
        TopologicalSorter(targets).prepare()
    except CycleError as error:
        raise ValueError(f"{key} goes round in a circle: {' -> '.join(error.args[1])}") from None


def _as_span(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _as_words(value: Any) -> Any:
    return ["" if each is None else str(each) if isinstance(each, bool) else each for each in as_list(value)]


def _as_multiple(value: Any) -> Any:
    multiples = {"hundreds": 1e2, "thousands": 1e3, "millions": 1e6}
    if isinstance(value, str) and value not in multiples:
        raise ValueError(f"is '{value}', but must be a number or a word. {suggestion(value, multiples)}")
    return multiples[value] if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Whole = Annotated[int, BeforeValidator(_not_a_switch)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[float, BeforeValidator(from_percent), AfterValidator(_a_share)]
PositiveShare = Annotated[Share, Field(gt=0)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=360)]
Year = Annotated[Whole, Field(ge=1800, le=2500)]
Years = Annotated[tuple[Year, Year], AfterValidator(_in_order)]
YearOrYears = Annotated[Years, BeforeValidator(_as_span)]
Seed = Annotated[Whole, Field(ge=0)]
Name = Annotated[str, Field(min_length=1, max_length=100)]
Names = Annotated[list[Name], BeforeValidator(as_list), Field(min_length=1)]
Months = Annotated[list[Annotated[Whole, Field(ge=1, le=12)]], BeforeValidator(as_list), Field(min_length=1)]
_Values = Annotated[list[str], BeforeValidator(_as_words), Field(min_length=1)]
Filter = Annotated[
    Annotated[_Values, Tag("<these>")] | Annotated[dict[Literal["not"], _Values], Field(min_length=1), Tag("<others>")],
    Discriminator(lambda value: "<others>" if isinstance(value, dict) else "<these>"),
]
DataFile = Annotated[Path, AfterValidator(_existing_file)]
TablePath = Annotated[Path, AfterValidator(_existing_tables)]


class Point(Section):
    """A position."""

    lat: Latitude
    """Degrees north; negative in the south."""
    lon: Longitude
    """Degrees east; negative in the west."""


class Box(Section):
    """An area between two parallels and two meridians. With `west` greater than `east` it crosses 180 degrees."""

    south: Latitude = -90
    """Southern edge."""
    north: Latitude = 90
    """Northern edge."""
    west: Longitude = -180
    """Western edge."""
    east: Longitude = 180
    """Eastern edge."""

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.south >= self.north:
            raise ValueError(f"has south ({self.south:g}) at or above north ({self.north:g}); 30S is written -30")
        if self.west == self.east:
            raise ValueError("has the same west and east; leave both out for all longitudes")
        return self

    @property
    def width(self) -> float:
        """Degrees of longitude, going east from the western edge."""
        return (self.east - self.west) % 360 or 360


class TableOptions(Section):
    """Settings that any table takes. Most files need none."""

    columns: dict[str, str | None] = {}
    """The file's own heading for each column, as in `{hooks: Effort}`; or `null` where it has no such column."""
    header: list[str] | None = None
    """Column names, in order, for a file that has no heading row."""
    member: str | None = None
    """The file to read inside a zip, or the table to read in an R data file."""
    sheet: str | None = None
    """The sheet to read in a workbook."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """Text encoding, such as `cp1252` or `cp932`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. It settles numbers like 1,234."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Day or month first. It settles dates like 03/04/2009."""
    season_year: Literal["start", "end"] | None = None
    """Whether the season 2014/15 is 2014 or 2015. Left out, it is 2014, with a warning."""
    hooks_unit: Annotated[Positive, BeforeValidator(_as_multiple)] | None = None
    """The hooks that a value of 1 stands for: a number, or `hundreds`, `thousands` or `millions`. It serves rasters too."""
    where: dict[str, Filter] = {}
    """Keep only the rows with these values, by the file's own headings, as in `{Species: Diomedea exulans}`; or all but
    these, as in `{Gear: {not: [PS, BB]}}`."""
    ignore: list[str] = []
    """Headings of columns that do not matter here. They are not read, and no warning names them."""
    name_column: Name | None = None
    """A column to add, holding each file's name without its ending, as in `bird`."""
    distinct: bool = False
    """Keep one of any rows that are the same in every column that is read, other than a species or a catch unit.
    In a table that has one of those, a column that names the set, vessel or fishery keeps rows apart too."""


class TableFile(TableOptions):
    """A table in a file. A bare path will do where no other setting is needed."""

    path: TablePath
    """Delimited text, a workbook, Parquet or R data, plain or in a .zip or .gz; or a pattern for many, as in `logs/*.csv`."""

    @model_validator(mode="before")
    @classmethod
    def _from_bare_path(cls, values: Any) -> Any:
        return {"path": values} if isinstance(values, str | Path) else values


class RasterOptions(Section):
    """Settings that any raster takes."""

    values: Literal["amount", "density", "cumulative"] | None = None
    """Whether a value is an amount per cell or a density per km2. Left out, the file's units decide, else `amount`. With
    `cumulative`, it is the contour of a utilisation distribution that the cell lies on."""
    band: Annotated[Whole, Field(ge=1)] | Literal["sum", "mean"] | None = None
    """Which of several bands or time steps to read, counted from 1, or their `sum` or `mean`. Dated layers of hooks
    need none."""
    variable: str | None = None
    """Which variable to read from a NetCDF file that has several, or which column from a table of cells."""
    crs: str | None = None
    """Coordinate system of a file that names none, such as `EPSG:3031`."""
    nodata: Number | None = None
    """A value that marks empty cells, where the file does not declare it."""
