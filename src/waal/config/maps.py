"""The ways to describe where birds are."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from waal.config.base import (
    Box,
    DataFile,
    Months,
    Name,
    Names,
    Point,
    Positive,
    RasterOptions,
    Section,
    TableOptions,
    TablePath,
)


class AnyMap(Section):
    """Keys that every kind of map takes."""

    weight: Positive = 1
    """This map's weight as part of a mixture."""
    months: Months | None = None
    """Its months, 1 to 12, as one of `seasons`."""


class RasterMap(RasterOptions, AnyMap):
    """A map read from a raster."""

    raster: DataFile
    """A GeoTIFF or NetCDF file, at any resolution and in any units."""
    basis: Literal["measured", "modelled", "demonstration"] = "measured"
    """What the raster rests on."""


class TrackMap(TableOptions, AnyMap):
    """A map made from tracks. Each bird counts equally."""

    tracks: TablePath
    """A table of fixes, or a pattern for many: lat, lon, and optionally bird and datetime."""
    bandwidth_km: Annotated[Positive, Field(le=2000)] = 200
    """Standard deviation of the Gaussian that smooths each fix."""
    max_gap_hours: Positive = 24
    """The most time that a gap between two fixes counts for."""
    only_months: Months | None = None
    """Use only the fixes dated in these months."""
    crs: str | None = None
    """The coordinate system of positions that are not in degrees, such as `EPSG:32724`. x is read as lon, and y as lat."""


class PolygonMap(AnyMap):
    """A range map: birds at sea inside polygons."""

    polygons: DataFile
    """A shapefile, GeoJSON or GeoPackage."""
    density: str | None = None
    """The attribute that gives each polygon's birds per km2. Left out, birds are even over the whole range."""
    contours: str | None = None
    """Or the attribute that gives each polygon's contour of a home range, such as 50, 75 and 95."""
    where: dict[Name, Names] = {}
    """Use only the polygons with these values of these attributes, as in `{sci_name: Diomedea exulans, presence: 1}`."""
    field: str | None = None
    """The attribute that `select` goes by."""
    select: Names | None = None
    """Use only the polygons with these values of `field`."""
    layer: str | None = None
    """The layer to read in a GeoPackage that has several."""
    crs: str | None = None
    """The coordinate system, such as `EPSG:3031`, where the file's own is missing or wrong."""
    basis: Literal["measured", "modelled", "demonstration"] = "modelled"
    """What the polygons rest on."""

    @model_validator(mode="after")
    def _can_select(self) -> Self:
        if self.select and not self.field:
            raise ValueError("has `select` but no `field` to select by")
        if self.density and self.contours:
            raise ValueError("has both `density` and `contours`; keep one")
        return self


class BorrowedMap(AnyMap):
    """Another's map."""

    same_as: Name
    """A population or a class."""


class RangeMap(AnyMap):
    """A modelled range: birds spread evenly over the sea in a box."""

    range: Box
    """The box; give only `south` and `north` for a band around the globe."""


class Decay(Point):
    """The centre and reach of a modelled range."""

    scale_km: Annotated[Positive, Field(ge=10)]
    """The distance over which density falls by a factor of e."""


class DecayMap(AnyMap):
    """A modelled range: density at sea falls away from a point."""

    decay: Decay
    """The point and the reach."""


class MixtureMap(AnyMap):
    """A weighted mixture of maps."""

    mixture: Annotated[list["WholeMap"], Field(min_length=1)]
    """The maps, each with a `weight`. Weights are scaled to add up to 1."""


class SeasonalMap(AnyMap):
    """A map for each season. Each is scaled to add up to 1."""

    seasons: Annotated[list["BirdMap"], Field(min_length=1)]
    """Maps of any kind, each with its `months`. Every month is in exactly one."""

    @model_validator(mode="after")
    def _seasons_make_a_year(self) -> Self:
        for at, season in enumerate(self.seasons, 1):
            if not season.months:
                raise ValueError(f"gives no `months` for season {at}")
        months = [month for season in self.seasons for month in season.months or ()]
        faults = [
            f"month {month} is in {'more than one' if month in months else 'no season'}"
            for month in range(1, 13)
            if months.count(month) != 1
        ]
        if faults:
            raise ValueError(f"must have each month in exactly one season, but {', and '.join(faults)}")
        return self


_KINDS = ("raster", "tracks", "polygons", "same_as", "range", "decay", "mixture", "seasons")


def _kind(value: Any) -> str | None:
    keys = value if isinstance(value, dict) else getattr(type(value), "model_fields", ())
    found = [kind for kind in _KINDS if kind in keys]
    return f"<{found[0]}>" if len(found) == 1 else None


BirdMap = Annotated[
    Annotated[RasterMap, Tag("<raster>")]
    | Annotated[TrackMap, Tag("<tracks>")]
    | Annotated[BorrowedMap, Tag("<same_as>")]
    | Annotated[RangeMap, Tag("<range>")]
    | Annotated[DecayMap, Tag("<decay>")]
    | Annotated[MixtureMap, Tag("<mixture>")]
    | Annotated[PolygonMap, Tag("<polygons>")]
    | Annotated[SeasonalMap, Tag("<seasons>")],
    Discriminator(_kind, custom_error_type="map", custom_error_message=f"give exactly one of {', '.join(_KINDS)}"),
]


def _not_a_season(bird_map: BirdMap) -> BirdMap:
    if bird_map.months:
        raise ValueError(
            "has `months`, which is for each of `seasons`. To use only some of the fixes, write `only_months`"
        )
    return bird_map


WholeMap = Annotated[BirdMap, AfterValidator(_not_a_season)]
MixtureMap.model_rebuild()
SeasonalMap.model_rebuild()


def parts(bird_map: BirdMap) -> Iterator[BirdMap]:
    """The map, and every map that it is made of."""
    yield bird_map
    for part in [*getattr(bird_map, "mixture", ()), *getattr(bird_map, "seasons", ())]:
        yield from parts(part)


def borrowed_names(bird_map: BirdMap) -> Iterator[str]:
    return (part.same_as for part in parts(bird_map) if isinstance(part, BorrowedMap))


def even_parts(bird_map: BirdMap, maps: Mapping[str, BirdMap], share: float = 1) -> Iterator[tuple[BirdMap, float]]:
    """The parts of a map that spread birds evenly over a range, each with its share of the birds."""
    if isinstance(bird_map, BorrowedMap):
        yield from even_parts(maps[bird_map.same_as], maps, share)
    elif isinstance(bird_map, MixtureMap):
        for part in bird_map.mixture:
            yield from even_parts(part, maps, share * part.weight / sum(each.weight for each in bird_map.mixture))
    elif isinstance(bird_map, SeasonalMap):
        for season in bird_map.seasons:
            yield from even_parts(season, maps, share * len(season.months or ()) / 12)
    elif isinstance(bird_map, RangeMap) or (
        isinstance(bird_map, PolygonMap) and not (bird_map.density or bird_map.contours)
    ):
        yield bird_map, share
