"""The unfished equilibria of Tuck et al. (2001). Their fitted catchabilities need their own effort and counts."""

from collections.abc import Iterator

import numpy as np

from waal.config.hindcast import Biology
from waal.published.comparison import Comparison
from waal.published.tuck.model import run_model

# Colony, chick mortality, pairs, adult females, juvenile females.
_EQUILIBRIA = [
    ("Possession Island", 0.2, 477, 997, 617),
    ("Possession Island", 0.2, 431, 900, 556),
    ("Bird Island", 0.4, 1621, 3138, None),
    ("Bird Island", 0.4, 1577, 3054, 1771),
]


def comparisons() -> Iterator[Comparison]:
    for colony, chicks, pairs, *published in _EQUILIBRIA:
        females = run_model(
            Biology(chick_mortality=chicks), np.array([pairs]), np.ones(1), np.zeros((1, 3, 1))
        ).females()
        for group, count in zip(("adult", "juvenile"), published, strict=True):
            if count:
                yield Comparison(
                    f"{colony}, {pairs} pairs: {group} females", count, females[f"{group}_females"].item(), 1.5
                )
