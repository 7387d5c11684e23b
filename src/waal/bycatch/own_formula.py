"""For a script that changes a method: an estimate from its own catchability, and its own deaths per hook."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from waal.bycatch.encounter import exposure
from waal.bycatch.methods import Estimate, estimate_bycatch, hooks_and_encounters, rates_per_hook
from waal.config.bycatch import Allocation
from waal.errors import StudyError
from waal.spatial.birds import Birds
from waal.spatial.effort import Hooks
from waal.spatial.grid import SPACE


def fishery_totals(hooks: Hooks, birds: Birds, bpue_per_1000_hooks: Mapping[str, float]) -> xr.Dataset:
    """Each fishery's `hooks`, its `encounters`, which are the sum of H x B, and its `bpue_per_hook`."""
    totals = hooks_and_encounters(hooks, birds)
    return totals.assign(bpue_per_hook=rates_per_hook(totals.hooks, bpue_per_1000_hooks))


def estimate_from(
    method: Allocation,
    hooks: Hooks,
    birds: Birds,
    bpue_per_1000_hooks: Mapping[str, float],
    beta: xr.DataArray,
    deaths_per_hook: Callable[[Birds], xr.DataArray],
) -> Estimate:
    """Deaths = beta x hooks x `deaths_per_hook`, with each month's hooks on that month's birds."""
    published = estimate_bycatch(method, hooks, birds, bpue_per_1000_hooks)
    if getattr(beta, "dims", ()) != ("fishery",):
        raise StudyError(f"the script of the {method} method must give one catchability for each fishery.")
    is_same = _is_close(beta, published.coefficient)
    for season in birds.by_season():
        own = deaths_per_hook(season)
        if set(own.dims) != {"age_class", *SPACE} or not (own >= 0).all() or not (beta >= 0).all():
            raise StudyError(
                f"the script of the {method} method must give deaths of 0 or more for each class and cell."
            )
        is_same = is_same and _is_close(own, exposure(method, season))
    return published if is_same else replace(published, allocation=deaths_per_hook, beta=beta)


def _is_close(one: xr.DataArray, other: xr.DataArray) -> bool:
    return bool(np.allclose(one.transpose(*other.dims), other, rtol=1e-12, atol=1e-200))
