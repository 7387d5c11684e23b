"""Searches over mitigation: how much is enough, and where it would gain most."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from waal.config.actions import Action, Mitigate
from waal.config.sweeps import Axis, Sweep
from waal.demography.response import Response
from waal.frames import stacked
from waal.management.fishing import Fishing, further_prevented
from waal.management.scenarios import Scenario, combined_efficacy
from waal.management.sweeps import sweep_table

ALL_FISHERIES, ALL_MEASURES = "all fisheries", "all measures together"
EFFICACY_COVERAGE = Sweep(
    actions=[Action(mitigate=Mitigate(efficacy=0))],
    axes={
        key: Axis(keys=(0, "mitigate", key), values=[at / 50 for at in range(51)]) for key in ("efficacy", "coverage")
    },
)


def growth_without(fishing: Fishing, response: Response, spared: np.ndarray) -> np.ndarray:
    """lambda when these deaths by class, or each of a stack of them, are prevented."""
    return response.growth(fishing.mortality(fishing.deaths() - spared))


def _first_without(shortfall: Callable[[float], float]) -> float:
    """The least coverage from 0 to 1 that leaves no shortfall. NaN if there is none."""
    if shortfall(0) <= 0:
        return 0
    return brentq(shortfall, 0, 1, xtol=1e-12) if shortfall(1) <= 0 else np.nan


def least_coverage(fishing: Fishing, response: Response, measures: Mapping[str, float]) -> pd.DataFrame:
    """The least share of hooks on which each measure gives lambda >= 1, at the stated inputs.

    Args:
        fishing: The `Fishing`.
        response: The colony's `Response`.
        measures: The share of deaths that each measure prevents, from 0 to 1, by name.

    Returns:
        A row for each fishery and measure. `least_coverage` is from 0 to 1, and blank where every hook is not enough.

    Example:
        >>> response = scenarios["baseline"].response(study.demography)
        >>> bool(least_coverage(fishing, response, {"useless": 0}).is_enough.any())
        False
    """
    measures = {**measures, **({ALL_MEASURES: combined_efficacy(list(measures.values()))} if len(measures) > 1 else {})}
    fisheries = fishing.strata.fishery.unique()
    targets = {ALL_FISHERIES: np.ones(len(fishing.strata))}
    targets |= {name: (fishing.strata.fishery == name).to_numpy() for name in fisheries if len(fisheries) > 1}

    def shortfall(spared: np.ndarray, coverage: float) -> float:
        return 1 - float(growth_without(fishing, response, coverage * spared))

    rows = []
    for target, selected in targets.items():
        for measure, efficacy in measures.items():
            short = partial(shortfall, fishing.deaths(selected * further_prevented(efficacy, fishing.in_use)))
            at_full = short(1)
            rows.append((target, measure, efficacy, _first_without(short), at_full <= 0, 1 - at_full))
    columns = ["fishery", "measure", "efficacy", "least_coverage", "is_enough", "lambda_at_full_coverage"]
    return pd.DataFrame(rows, columns=columns)


def efficacy_by_coverage(fishing: Fishing, response: Response) -> pd.DataFrame:
    """lambda for mitigation in all fisheries, in steps of 2% of efficacy and coverage."""

    def on_all_hooks(actions: list[Action]) -> Scenario:
        return Scenario(fishing, [(each.mitigate, np.ones(len(fishing.strata))) for each in actions if each.mitigate])

    return sweep_table(EFFICACY_COVERAGE, on_all_hooks, lambda _: response, {})[["efficacy", "coverage", "lambda"]]


def priorities(fishing: Fishing, response: Response) -> pd.DataFrame:
    """Ranks regions, fleets and months by the growth gained if all of their deaths were prevented.

    Args:
        fishing: The `Fishing`.
        response: The colony's `Response`.

    Returns:
        A row for each, with its `hooks` and `bycatch` a year, `lambda_gained`, and `rank` among its `kind`.

    Example:
        >>> list(priorities(fishing, scenarios["baseline"].response(study.demography)).kind.unique())
        ['region', 'fleet', 'month']
    """
    strata = fishing.strata
    deaths = pd.DataFrame(fishing.unit_deaths * strata.bpue.to_numpy()[:, None])
    baseline = growth_without(fishing, response, np.zeros(1))
    names = {"region": strata.region, "fleet": strata.fleet + " (" + strata.fishery + ")", "month": strata.month}
    tables = {}
    for kind, name in names.items():
        spared = deaths.groupby(name).sum()
        table = pd.DataFrame({"name": spared.index.astype(str), "hooks": strata.hooks.groupby(name).sum().to_numpy()})
        table["bycatch"] = spared.sum(axis=1).to_numpy()
        table["lambda_gained"] = growth_without(fishing, response, spared.to_numpy()) - baseline
        table["lambda_gained_per_million_hooks"] = table.lambda_gained / table.hooks * 1e6
        tables[kind] = table.sort_values("lambda_gained", ascending=False, kind="stable").assign(
            rank=np.arange(len(table)) + 1
        )
    return stacked(tables, "kind")
