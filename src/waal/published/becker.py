"""The worked figures of Becker's (2026) framework."""

from collections.abc import Iterator

import numpy as np

from waal.bycatch.methods import catchability, rates_per_hook
from waal.config.demography import Demography
from waal.demography.life_cycle import natural_rates, vital_rates
from waal.demography.roles import classes_of
from waal.demography.summary import growth_table
from waal.published.comparison import Comparison
from waal.spatial.grid import Grid

_HOOKS, _ENCOUNTERS, _BPUE = 1.632e8, 8.051e4, 0.0085
_ARITHMETIC = "arithmetic only: the input is built from the published sums, so it tests one division and no map"


def comparisons(cycle: Demography) -> Iterator[Comparison]:
    """`cycle` is the life cycle that ships as the default."""
    grid = Grid(180)
    hooks = grid.label(np.array([_HOOKS, 0]), fishery=["pelagic"])
    density = grid.label(np.array([_ENCOUNTERS / _HOOKS, 0]))
    beta = catchability(hooks, density, rates_per_hook(hooks, {"pelagic": _BPUE}))
    yield Comparison("worked example: beta", 0.01723, beta.item(), 5e-6, _ARITHMETIC)
    yield Comparison(
        "worked example: birds of all populations", 1387, float((beta * hooks * density).sum()), 0.5, _ARITHMETIC
    )
    baseline = growth_table(cycle, vital_rates(cycle)).iloc[0]
    yield Comparison("baseline lambda", 0.9749412, baseline["lambda"], 5e-8)
    yield Comparison("% of the stable distribution breeding", 21.39, 100 * baseline.share_breeding, 0.005)
    spared = natural_rates(cycle, dict.fromkeys(classes_of(cycle, cycle.survivors), 0.02))
    yield Comparison("lambda without a bycatch of 0.02", 0.994838, growth_table(cycle, spared)["lambda"].item(), 5e-7)
