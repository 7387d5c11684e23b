"""Notes which settings some work reads, so that no list of them need be kept by hand."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import IO, Any

from pydantic import BaseModel

# The name, after a topic's, for whether the study uses the default file in its place.
BORROWED = "is_borrowed"
_WATCHES: list[tuple[set[str], IO[bytes]]] = []  # Names go into a file too, so that forked workers can add theirs.
_IS_PAUSED = ContextVar("is_paused", default=False)


def note(name: str) -> None:
    for names, file in _WATCHES:
        if name not in names and not _IS_PAUSED.get():
            names.add(name)
            file.write(f"{name} ".encode())


@contextmanager
def unwatched() -> Iterator[None]:
    """Around work that changes no result, whatever it reads."""
    before = _IS_PAUSED.set(True)
    try:
        yield
    finally:
        _IS_PAUSED.reset(before)


def _watch(topic: str, model: Any) -> None:
    """A property is noted under its own name, and not as the keys that it reads. To dump a model is to read all of it."""
    members = {name: value for each in model.__mro__ for name, value in vars(each).items() if name[0] != "_"}
    derived = {name for name, value in members.items() if isinstance(value, property | cached_property)}
    names = {name: f"{topic}.{name}" for name in (*model.model_fields, *derived)} | {"__dict__": topic}

    def read(settings: BaseModel, name: str) -> Any:
        if name in names:
            note(names[name])
        if name not in derived:
            return object.__getattribute__(settings, name)
        with unwatched():
            return object.__getattribute__(settings, name)

    model.__getattribute__, model.__copy__ = read, unwatched()(BaseModel.__copy__)


@contextmanager
def settings_read(topics: Mapping[str, type[BaseModel]]) -> Iterator[set[str]]:
    """Once the work is done, the set holds names such as `bycatch.north_limit`, or `review` for a whole file."""
    for topic, model in topics.items():
        _watch(topic, model)
    with tempfile.TemporaryFile("a+b", buffering=0) as file:
        _WATCHES.append((names := set[str](), file))
        try:
            yield names
        finally:
            _WATCHES.pop()
        file.seek(0)
        names.update(file.read().decode().split())
