"""One source of fishing effort in inputs.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waal.config.base import Box, DataFile, Name, Positive, RasterOptions, Section, TableFile, TableOptions, Years

Slip = Literal["on_land", "swapped", "anchor", "repeats", "years"]


class PolygonFile(Section):
    """Polygons in a shapefile, GeoJSON or GeoPackage."""

    path: DataFile
    """The file."""
    field: str | None = None
    """The attribute that names each polygon."""
    select: list[str] | None = None
    """Use only the polygons with these names."""
    layer: str | None = None
    """The layer to read in a GeoPackage that has several."""
    crs: str | None = None
    """The coordinate system, such as `EPSG:3031`, where the file's own is missing or wrong."""

    @model_validator(mode="after")
    def _can_select(self) -> Self:
        if self.select and not self.field:
            raise ValueError("has `select` but no `field` to select by")
        return self


class EffortSource(RasterOptions, TableFile):
    """A file of hooks."""

    name: Name
    """The source's name in the ledger."""
    fishery: Name
    """The fishery that its hooks belong to."""
    format: Literal["table", "iccat", "iotc", "wcpfc", "iattc", "ccsbt", "ccamlr", "tuna_atlas", "raster"] = "table"
    """The file's layout."""
    cell_size: Annotated[Positive, Field(le=90)] | None = None
    """For a `table`: the width of its cells in degrees."""
    anchor: Literal["centre", "sw", "nw", "point", "index"] | None = None
    """For a `table`: what lat and lon mark. Left out, it is `centre` with a `cell_size` and `point` without. With
    `index`, they count cells, and the south-west corner is `cell_size` times each."""
    areas: PolygonFile | None = None
    """For `ccamlr`, or a `table` with an `area` column in place of lat and lon: the polygons."""
    years: Years | None = None
    """Use only these years of the file. A table or raster with no dates is a mean year, and stands for these
    years or else the study's."""
    fleet: Name | None = None
    """The fleet of rows that name none. Left out, they are `no flag (NAME)`, which the source's name selects."""
    continues: Name | None = None
    """An earlier source that this one takes over from. They are one series, and this one wins in any year that both have."""
    exclude: Box | None = None
    """A box to leave out, where another source covers it."""
    accept: list[Slip] = []
    """Input checks that this source may fail, because you know it to be right."""
    credit: str = ""
    """The publisher, named beside the results."""

    @model_validator(mode="after")
    def _settings_suit_the_format(self) -> Self:
        idle = set(TableOptions.model_fields if self.format == "raster" else RasterOptions.model_fields)
        idle -= {"hooks_unit", "columns"} if self.columns == {"year": None} else {"hooks_unit"}
        if self.format != "table" or self.areas:
            idle |= {"cell_size", "anchor"}
        if self.format not in ("table", "ccamlr"):
            idle.add("areas")
        if given := sorted(idle & self.model_fields_set):
            raise ValueError(f"'{self.name}' sets {', '.join(given)}, which has no effect on this {self.format} source")
        if self.values == "cumulative":
            raise ValueError(f"'{self.name}' has `values: cumulative`, which is for maps of birds")
        if self.format == "ccamlr" and not self.areas:
            raise ValueError(f"'{self.name}' needs `areas`: CCAMLR reports hooks by subarea, not by cell")
        if self.anchor in ("centre", "sw", "nw", "index") and not self.cell_size:
            raise ValueError(f"'{self.name}' needs a cell_size to go with anchor: {self.anchor}")
        return self


class ObservedEffort(EffortSource):
    """Hooks that observers watched. They are read like any effort, but only say where a study of catches was."""

    name: Name
    """What the column `observed_effort` of the table of studies calls it."""
    fishery: Name = "observed"
    """Not needed: the hooks take the fishery of the study that names them."""
