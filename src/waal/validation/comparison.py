"""One published figure beside ours."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Comparison:
    """`tolerance` is the largest difference that counts as a match, in the quantity's own units."""

    quantity: str
    published: float
    reproduced: float
    tolerance: float
    note: str = ""

    @property
    def status(self) -> str:
        return (
            "match" if np.isclose(self.reproduced, self.published, rtol=0, atol=self.tolerance * (1 + 1e-9)) else "miss"
        )
