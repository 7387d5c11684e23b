"""Under the framework's methods every hook counted kills at the catch rate, even one that meets no bird."""

import numpy as np
import pandas as pd

from waal.bycatch.methods import Estimate, sum_by
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid

USUAL_RANGE = 0.99
_EQUALLY_DENSE = 1e-6


def range_of(birds: Birds, share: float) -> np.ndarray:
    """1 in the densest cells that hold this share of the species' birds on the grid, over the year; 0 elsewhere.

    Density is per km2, and cells that are equally dense go together.
    """
    amounts = birds.density.to_numpy()
    density = amounts / Grid.of(birds.density).areas_km2
    order = np.argsort(-density, axis=None)
    held = amounts.ravel()[order].cumsum()
    thinnest = density.ravel()[order[np.searchsorted(held, share * held[-1] * (1 - 1e-12))]]
    return 1.0 * (density >= thinnest * (1 - _EQUALLY_DENSE))


def hooks_in_range(effort: Effort, birds: Birds, share: float | None) -> Effort:
    """All of them if no share is given."""
    return effort if share is None else effort.within(range_of(birds, share))


def range_table(estimate: Estimate) -> pd.DataFrame:
    """Each fishery's hooks and the colony's deaths, beside what they would be on the hooks in the species' 99% range alone.

    Beta is the catch rate times hooks over encounters, so without the other hooks it changes as that quotient does.
    """
    units = ["fishery", "region"] if estimate.regions else ["fishery"]
    inside = hooks_in_range(Effort.of(estimate.effort or estimate.hooks), estimate.birds, USUAL_RANGE)
    whole, within = (
        each.rows.groupby(units)[["hooks", "encounters", "bycatch"]].sum()
        for each in (estimate.encounters, estimate.on(inside))
    )
    refitted = (
        1 if estimate.method == "overlap" else (within.hooks / within.encounters) / (whole.hooks / whole.encounters)
    )
    table = whole.assign(hooks_within_range=within.hooks, bycatch_within_range=within.bycatch * refitted)
    return sum_by(table.drop(columns="encounters").reset_index(), fishery=estimate.fisheries).reset_index()
