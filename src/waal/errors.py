"""What the user is told when something is wrong. Neither kind is shown with a traceback."""

import difflib
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

Result = TypeVar("Result")
# The endings of kinds of warning that arise in several places.
LEFT_OUT = "What is left out is in no result."
NO_FISHING = "A year that a source lacks counts as no fishing."


class StudyError(ValueError):
    """A fault that the user can mend. The message names the place, the cause and the way out.

    Example:
        >>> try:
        ...     load_study("no_such_folder")
        ... except StudyError as fault:
        ...     print("no_such_folder" in str(fault))
        True
    """


class StudyWarning(UserWarning):
    """Something that a reader of the results should know. A step prints it and keeps it in its record."""


def warn(message: str) -> None:
    warnings.warn(message, StudyWarning, stacklevel=2)


def joined(messages: Iterable[str]) -> list[str]:
    """Each warning once. Those that end in the same sentence are of one kind, and become one that ends in it."""
    kinds: dict[str, list[str]] = {}
    for message in dict.fromkeys(messages):
        *details, ending = re.split(r"(?<=\.) (?=[A-Z`])", message)
        said, detail = kinds.setdefault(ending, []), " ".join(details)
        if not any(f" {detail} " in f" {each} " for each in said):  # One step may already have joined it to others.
            said[:] = [*(each for each in said if f" {each} " not in f" {detail} "), detail]
    return [" ".join([*filter(None, details), ending]) for ending, details in kinds.items()]


def suggestion(name: str, known: Iterable[str]) -> str:
    """The closest known name as a question, or else the choices."""
    names = {str(option).casefold(): str(option) for option in known}
    close = difflib.get_close_matches(name.casefold(), names, n=1)
    return f"Did you mean '{names[close[0]]}'?" if close else f"The choices are: {', '.join(names.values()) or 'none'}."


def require_known(kind: str, name: object, known: Iterable[str]) -> None:
    if name not in (known := list(known)):
        raise StudyError(f"there is no {kind} '{name}'. {suggestion(str(name), known)}")


class Faults(list[str]):
    """Faults gathered so that all of them are reported in one message."""

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except StudyError as error:
            self.append(str(error))

    def raise_any(self) -> None:
        if self:
            raise StudyError("\n".join(dict.fromkeys(self)))


@dataclass(frozen=True)
class Attempt(Generic[Result]):
    """What some work came to, with its warnings and any fault held back, so that it can be passed between processes."""

    value: Result | StudyError
    warned: list[str]

    def result(self) -> Result:
        """The value, after the warnings; or the fault."""
        for message in self.warned:
            warn(message)
        if isinstance(self.value, StudyError):
            raise self.value
        return self.value


def attempt(work: Callable[[], Result]) -> Attempt[Result]:
    value: Result | StudyError
    with warnings.catch_warnings(record=True, action="always", category=StudyWarning) as caught:
        try:
            value = work()
        except StudyError as fault:
            value = fault
    for other in caught:
        if other.category is not StudyWarning:
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    return Attempt(value, [str(each.message) for each in caught if each.category is StudyWarning])


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place in front of faults raised by code that does not know where its input came from."""
    try:
        yield
    except StudyError as error:
        if str(error).startswith((f"{place}:", f"{place},")):
            raise
        raise StudyError(f"{place}: {error}") from error
