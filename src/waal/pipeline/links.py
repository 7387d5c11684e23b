"""Follows links to their end: those between steps, between modules, or between the stages of a life cycle."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Node = TypeVar("Node")


def reachable(starts: Iterable[Node], links: Callable[[Node], Iterable[Node]]) -> set[Node]:
    """These, and all that they lead to. Links may go round in a circle."""
    found = new = set(starts)
    while new := {linked for each in new for linked in links(each)} - found:
        found = found | new
    return found
