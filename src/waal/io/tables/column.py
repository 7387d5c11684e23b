"""One column's cells as numpy values. Each distinct cell is interpreted once, however many rows hold it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike

from waal.io.tables.spelling import tidy

_SAMPLE = 2000


def _joined(convert: Callable[[pa.Array], np.ndarray], pieces: list[pa.Array], dtype: DTypeLike) -> np.ndarray:
    """The pieces converted and laid end to end. A large file has hundreds, which are done side by side."""
    if len(pieces) == 1:
        return np.array(convert(pieces[0]), dtype)
    starts = np.cumsum([0, *map(len, pieces)])
    joined = np.empty(starts[-1], dtype)

    def fill(run: np.ndarray) -> None:
        for at in run:
            joined[starts[at] : starts[at + 1]] = convert(pieces[at])

    with ThreadPoolExecutor() as pool:
        list(pool.map(fill, np.array_split(np.arange(len(pieces)), min(pa.cpu_count(), len(pieces)) or 1)))
    return joined


class Column:
    def __init__(self, cells: pa.ChunkedArray) -> None:
        self._cells = cells

    @cached_property
    def distinct(self) -> list[str]:
        return self._distinct.to_pylist()

    @cached_property
    def words(self) -> list[str]:
        """The distinct cells that are not plain numbers."""
        return self._distinct.filter(pc.match_substring_regex(self._distinct, r"[^\d\s.,:+-]")).to_pylist()

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """Each row's value, given one for each distinct cell."""
        known = self._distinct

        def look_up(piece: pa.DictionaryArray) -> np.ndarray:
            return values[pc.index_in(piece.dictionary, known).to_numpy()][piece.indices.to_numpy()]

        return _joined(look_up, self._coded, values.dtype)

    def plain_numbers(self) -> np.ndarray | None:
        """The values, if every cell is a number as a program would write it."""
        with suppress(pa.ArrowInvalid):
            return _joined(
                lambda piece: piece.cast(pa.float64()).to_numpy(zero_copy_only=False), self._cells.chunks, float
            )
        return None

    def plain_moments(self) -> np.ndarray | None:
        """The values, if every cell is an ISO date or time."""
        with suppress(pa.ArrowInvalid):
            return self._texts().cast(pa.timestamp("us")).to_numpy()
        return None

    @cached_property
    def marked(self) -> list[str]:
        """A sample of the distinct cells that hold a point or a comma."""
        if not pa.types.is_string(self._cells.type):
            return []
        marked = self._cells.filter(pc.or_(pc.match_substring(self._cells, "."), pc.match_substring(self._cells, ",")))
        return [tidy(word) for word in marked.unique()[:_SAMPLE].to_pylist()]

    def _texts(self) -> pa.ChunkedArray:
        return self._cells.cast(pa.string()).fill_null("")

    @cached_property
    def _distinct(self) -> pa.Array:
        return pa.chunked_array([piece.dictionary for piece in self._coded], pa.string()).unique()

    @cached_property
    def _coded(self) -> list[pa.DictionaryArray]:
        is_coded = pa.types.is_dictionary(self._cells.type)
        return self._cells.chunks if is_coded else [self._texts().combine_chunks().dictionary_encode()]
