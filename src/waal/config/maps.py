"""The ways to describe where birds are."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from waal.config.base import Box, DataFile, Name, Point, Positive, RasterOptions, Section, TableOptions


class _Map(Section):
    weight: Positive = 1
    """This map's weight as part of a mixture."""


class RasterMap(RasterOptions, _Map):
    """A map read from a raster."""

    raster: DataFile
    """A GeoTIFF or NetCDF file, at any resolution and in any units."""
    basis: Literal["measured", "modelled", "demonstration"] = "measured"
    """What the raster rests on."""


class TrackMap(TableOptions, _Map):
    """A map made from tracks. Each bird counts equally."""

    tracks: DataFile
    """A table of fixes: bird, lat, lon and optionally datetime."""
    bandwidth_km: Annotated[Positive, Field(le=2000)] = 200
    """Standard deviation of the Gaussian that smooths each fix."""
    max_gap_hours: Positive = 24
    """The most time that a gap between two fixes counts for."""


class BorrowedMap(_Map):
    """Another's map."""

    same_as: Name
    """A population or a class."""


class RangeMap(_Map):
    """A modelled range: birds spread evenly over the sea in a box."""

    range: Box
    """The box; give only `south` and `north` for a band around the globe."""


class Decay(Point):
    """The centre and reach of a modelled range."""

    scale_km: Annotated[Positive, Field(ge=10)]
    """The distance over which density falls by a factor of e."""


class DecayMap(_Map):
    """A modelled range: density at sea falls away from a point."""

    decay: Decay
    """The point and the reach."""


class MixtureMap(_Map):
    """A weighted mixture of maps."""

    mixture: Annotated[list["BirdMap"], Field(min_length=1)]
    """The maps, each with a `weight`. Weights are scaled to add up to 1."""


_KINDS = ("raster", "tracks", "same_as", "range", "decay", "mixture")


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
    | Annotated[MixtureMap, Tag("<mixture>")],
    Discriminator(_kind, custom_error_type="map", custom_error_message=f"give exactly one of {', '.join(_KINDS)}"),
]
MixtureMap.model_rebuild()


def borrowed_names(bird_map: BirdMap) -> Iterator[str]:
    if isinstance(bird_map, BorrowedMap):
        yield bird_map.same_as
    elif isinstance(bird_map, MixtureMap):
        for part in bird_map.mixture:
            yield from borrowed_names(part)
