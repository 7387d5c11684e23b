"""One published figure beside ours."""

from dataclasses import dataclass

import numpy as np

MATCH, WEAK, MISS = "match", "weak", "miss"


@dataclass(frozen=True)
class Comparison:
    """`tolerance` is the largest difference that agrees, in the quantity's own units.

    Agreement is only `weak` if 0 would agree too, or `no_effect`: the value if the cause under test did nothing.
    """

    quantity: str
    published: float
    reproduced: float
    tolerance: float
    note: str = ""
    no_effect: float = 0

    def _agrees(self, value: float) -> bool:
        return bool(np.isclose(value, self.published, rtol=0, atol=self.tolerance * (1 + 1e-9)))

    @property
    def status(self) -> str:
        if not self._agrees(self.reproduced):
            return MISS
        return WEAK if self._agrees(0) or self._agrees(self.no_effect) else MATCH
