"""One column's cells as numpy values. Each distinct cell is interpreted once, however many rows hold it."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike

from waal.io.tables.spelling import tidy

_SAMPLE = 2000


class Column:
    def __init__(self, cells: pa.ChunkedArray) -> None:
        self._cells = cells

    @cached_property
    def distinct(self) -> list[str]:
        return pa.chunked_array([piece.dictionary for piece in self._coded], pa.string()).unique().to_pylist()

    def by_row(self, values: np.ndarray) -> np.ndarray:
        """Each row's value, given one for each distinct cell."""
        known = pa.array(self.distinct, pa.string())
        parts = (
            values[pc.index_in(piece.dictionary, known).to_numpy()][piece.indices.to_numpy()] for piece in self._coded
        )
        return self._joined(parts, values.dtype)

    def plain_numbers(self) -> np.ndarray | None:
        """The values, if every cell is a number as a program would write it."""
        with suppress(pa.ArrowInvalid):
            return self._joined(
                (piece.cast(pa.float64()).to_numpy(zero_copy_only=False) for piece in self._cells.chunks), float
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
    def _coded(self) -> list[pa.DictionaryArray]:
        is_coded = pa.types.is_dictionary(self._cells.type)
        return self._cells.chunks if is_coded else [self._texts().combine_chunks().dictionary_encode()]

    def _joined(self, parts: Iterable[np.ndarray], dtype: DTypeLike) -> np.ndarray:
        """Like concatenate, but with only one part in memory at a time."""
        joined, start = np.empty(len(self._cells), dtype), 0
        for part in parts:
            joined[start : start + len(part)], start = part, start + len(part)
        return joined
