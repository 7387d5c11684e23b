"""A sweep: a scenario in which numbers are lists or ranges, and every combination is run."""

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import count, product
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, TypeAdapter, ValidationError, ValidationInfo, WithJsonSchema

from waal.config import ceilings
from waal.config.actions import Action
from waal.config.base import Box, Number, from_percent

YEARS = ("start_year", "end_year", "phase_in_years")
_PLACES = ("south_of", "north_of", *Box.model_fields)
_NUMBERS = ("efficacy", "coverage", "compliance", "factor", "fraction", "prevented", "multiplier", *YEARS, *_PLACES)
_ACTIONS = TypeAdapter(list[Action])
_RANGE = TypeAdapter(dict[str, Annotated[Number, BeforeValidator(from_percent)]])
# The position of an action, and the keys that lead to one of its numbers.
Keys = tuple[Any, ...]


def _inside(settings: Any, key: Any) -> Any:
    return getattr(settings, key) if isinstance(settings, BaseModel) else settings[key]


def _with_value(settings: Any, keys: Keys, value: Any) -> Any:
    """A copy of some settings, as written or as parsed, with one value changed."""
    if not keys:
        return value
    changed = _with_value(_inside(settings, keys[0]), keys[1:], value)
    if isinstance(settings, list):
        return [changed if at == keys[0] else each for at, each in enumerate(settings)]
    return (
        settings | {keys[0]: changed} if isinstance(settings, dict) else settings.model_copy(update={keys[0]: changed})
    )


class Axis(BaseModel, frozen=True):
    keys: Keys
    values: list[int | float]

    def value_in(self, actions: list[Action]) -> Any:
        """None if they have no such number."""
        return reduce(lambda settings, key: settings and _inside(settings, key), self.keys, actions)


class Sweep(BaseModel, frozen=True):
    """`actions` are those of the first combination, and `axes` go by the names of their columns."""

    actions: list[Action]
    axes: dict[str, Axis]

    def at(self, numbers: Mapping[str, Any]) -> list[Action]:
        """The actions with these values of some axes."""
        actions = self.actions
        for name, value in numbers.items():
            actions = _with_value(actions, self.axes[name].keys, value)
        return actions

    @property
    def in_each_area(self) -> Iterator[list[Action]]:
        """The actions, at every combination of the numbers that move an area."""
        places = {name: axis.values for name, axis in self.axes.items() if axis.keys[-1] in _PLACES}
        return (self.at(dict(zip(places, values, strict=True))) for values in product(*places.values()))


def swept_numbers(written: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """Each list or range that stands where a scenario has a number."""
    if keys and keys[-1] in _NUMBERS and isinstance(written, list | dict):
        yield keys, written
    elif isinstance(written, dict) or (isinstance(written, list) and not keys):
        for key, value in written.items() if isinstance(written, dict) else enumerate(written):
            if key not in ("columns", "where"):
                yield from swept_numbers(value, (*keys, key))


def _range(key: str, written: dict) -> tuple[float, float, int]:
    """Its start, its step and how many values it has."""
    try:
        numbers = _RANGE.validate_python(written)
    except ValidationError:
        numbers = {}
    if numbers.keys() != {"from", "to", "by"} or not all(map(math.isfinite, numbers.values())):
        raise ValueError(f"has a range of {key} that is not three numbers, as in {{from: 0, to: 1, by: 0.05}}")
    if numbers["by"] <= 0 or numbers["to"] < numbers["from"]:
        raise ValueError(
            f"has a range of {key} that leads nowhere. It must rise from `from` to `to`, with `by` above 0"
        )
    steps = (numbers["to"] - numbers["from"]) / numbers["by"]
    return numbers["from"], numbers["by"], math.floor(min(steps, 1e15) + 1e-9) + 1


def _listed(key: str, written: list | dict) -> list:
    if isinstance(written, dict):
        start, step, length = _range(key, written)
        return [round(start + at * step, 10) for at in range(length)]
    if not written or None in written:
        raise ValueError(f"has a list of {key} that is empty, or has a gap")
    return written


def _parsed(written: Any, info: ValidationInfo) -> Any:
    if not isinstance(written, list):
        raise ValueError("must be a list of actions, with a dash before each")
    if not (swept := dict(swept_numbers(written))):
        raise ValueError("has no list or range of numbers. Give it one, or put it under `scenarios`")
    size = math.prod(_range(keys[-1], own)[2] if isinstance(own, dict) else len(own) for keys, own in swept.items())
    if size > ceilings.COMBINATIONS:
        raise ValueError(f"has {size:,} combinations, over the limit of {ceilings.COMBINATIONS:,}. Take larger steps")
    listed = {keys: _listed(keys[-1], own) for keys, own in swept.items()}
    for keys, values in listed.items():
        written = _with_value(written, keys, values[0])
    axes: dict[str, Axis] = {}
    for keys, values in listed.items():
        tried = (_ACTIONS.validate_python(_with_value(written, keys, each), context=info.context) for each in values)
        names = (keys[-1] if at == 1 else f"{keys[-1]}_{at}" for at in count(1))
        column = next(name for name in names if name not in axes)
        axes[column] = Axis(keys=keys, values=list(dict.fromkeys(reduce(_inside, keys, each) for each in tried)))
    return Sweep(actions=_ACTIONS.validate_python(written, context=info.context), axes=axes)


WrittenSweep = Annotated[
    Sweep, BeforeValidator(_parsed), WithJsonSchema({"type": "array", "items": {"type": "object"}})
]
