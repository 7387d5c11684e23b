"""Progress bars, shown only on a terminal and only once a loop has proved slow."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterable[Item]:
    return tqdm(items, label, total=total, disable=None, leave=False, delay=0.5)
