"""Areas typed as papers give them, such as 28-44S, 12-31E."""

import re

from pydantic import ValidationError

from waal.config.base import Box
from waal.io.tables import spelling

_ANGLE = r"\d+ [0-5]\d(?![\d.])'?|\d+(?:[.,]\d+)?(?:\s*°(?:\s*\d+(?:\.\d+)?\s*'(?:\s*\d+\s*\")?)?)?"
_SPAN = re.compile(rf"({_ANGLE})\s*([NSEWO]?)\s*(?:-|TO)\s*({_ANGLE})\s*([NSEWO]?)")
_SIGNED = r"([-+]?\d+(?:\.\d+)?)"
_EXAMPLE = "write it like 28-44S, 12-31E"


def box_of(south: float, north: float, west: float, east: float) -> Box:
    try:
        return Box(south=south, north=north, west=west, east=east)
    except ValidationError as error:
        raise ValueError(
            f"it must be south, north, west and east, in that order, with 30S as -30; {_EXAMPLE}"
        ) from error


def _span(match: re.Match[str]) -> tuple[bool, float, float]:
    """Whether a span is of latitudes, and its two ends from south to north or from west to east."""
    angles = [spelling.degrees(match[1]), spelling.degrees(match[3])]
    sides = [(match[2] or match[4]).replace("O", "W"), (match[4] or match[2]).replace("O", "W")]
    if not sides[0] or (sides[0] in "NS") != (sides[1] in "NS"):
        raise ValueError(f"'{match[0].strip()}' does not say which hemisphere it is in; {_EXAMPLE}")
    first, last = (-angle if side in "SW" else angle for angle, side in zip(angles, sides, strict=True))
    if sides[0] in "NS" or sides[0] == sides[1]:
        return sides[0] in "NS", min(first, last), max(first, last)
    if (last - first) % 360 > 180:
        raise ValueError(
            f"'{match[0].strip()}' could go either way round the globe. Put its western edge first, or if it is "
            "over 180 degrees wide use the columns south, north, west and east"
        )
    return False, first, last


def parse_area(text: str) -> Box:
    """A box from two spans with hemispheres, or from four numbers: south, north, west, east."""
    text = spelling.tidy(text).upper()
    named = re.fullmatch(r"([^([]*)[([]([^()[\]]*\d[^()[\]]*)[)\]]\D*", text)
    if named and (len(_SPAN.findall(named[2])) == 2 or not re.search(r"\d", named[1])):
        text = named[2]  # As in Area 41.3 (35-50S, 55-40W).
    text = re.sub(r"[()[\]{}]", " ", text)
    numbers = re.split(r"\s*[,;\s]\s*", text.strip("[]() "))
    if len(numbers) == 4 and all(re.fullmatch(r"[-+]?\d+(\.\d+)?", number) for number in numbers):
        return box_of(*map(float, numbers))
    if "-" in text and (
        signed := re.fullmatch(rf"{_SIGNED} +TO +{_SIGNED}[ ,;]+{_SIGNED} +TO +{_SIGNED}", text.strip())
    ):
        ends = list(map(float, signed.groups()))
        return box_of(min(ends[:2]), max(ends[:2]), ends[2], ends[3])
    spans = [_span(match) for match in _SPAN.finditer(text)]
    if _SPAN.sub("", text).strip(" ,;/X&.").removeprefix("AND") or sorted(span[0] for span in spans) != [False, True]:
        raise ValueError(f"it needs one span of latitudes and one of longitudes; {_EXAMPLE}")
    (_, west, east), (_, south, north) = sorted(spans)
    return box_of(south, north, west, east)
