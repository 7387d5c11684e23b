"""Deaths, growth and the chance of stability in every cell of a sweep."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from waal.config.actions import Action
from waal.config.sweeps import Sweep
from waal.demography.response import Response
from waal.management.break_even import least_reaching_one
from waal.management.monte_carlo import Sample
from waal.management.scenarios import Efficacies, Scenario
from waal.management.weights import Weights

Build = Callable[[list[Action]], Scenario]
# These change no hooks and no baseline, so one scenario can hold a column of their values.
_STACKED = {
    *(("mitigate", key) for key in ("efficacy", "coverage", "compliance")),
    ("rules", "compliance"),
    ("unreported_effort", "prevented"),
}
_CELL_DRAWS = 400_000
_FEW_CELLS = 8


def cells_of(sweep: Sweep) -> pd.DataFrame:
    values = [axis.values for axis in sweep.axes.values()]
    return pd.MultiIndex.from_product(values, names=list(sweep.axes)).to_frame(index=False)


def stacks(sweep: Sweep, build: Build, draws: int = 100) -> Iterator[tuple[np.ndarray, Scenario]]:
    """Rows of `cells_of`, as many as fit in memory with so many draws, and one scenario that stands for them all."""
    cells = cells_of(sweep)
    apart = [name for name, axis in sweep.axes.items() if axis.keys[1:] not in _STACKED]
    for alike in cells.groupby(apart, sort=False).indices.values() if apart else [cells.index.to_numpy()]:
        for rows in np.array_split(alike, min(math.ceil(len(alike) * draws / _CELL_DRAWS), len(alike))):
            numbers = {name: own.to_numpy()[rows[0] if name in apart else rows[:, None]] for name, own in cells.items()}
            yield rows, build(sweep.at(numbers))


def sweep_table(
    sweep: Sweep, build: Build, response_of: Callable[[Scenario], Response], efficacies: Efficacies
) -> pd.DataFrame:
    """Each cell at the stated inputs, in the state that it ends in. Its gain is over its own baseline."""
    tables = []
    for rows, scenario in stacks(sweep, build):
        response, mortality = response_of(scenario), scenario.fishing.mortality
        before = scenario.deaths(0 * scenario.full_strength, efficacies)
        after = np.broadcast_to(scenario.deaths(scenario.full_strength, efficacies), (len(rows), len(before)))
        growth = response.growth(mortality(after))
        columns = {
            "bycatch": after.sum(axis=1),
            "lambda": growth,
            "baseline_bycatch": before.sum(),
            "lambda_gained": growth - response.growth(mortality(before)),
            "impossible_stages": response.impossible_stages,
        }
        tables.append(pd.DataFrame(columns, rows))
    return cells_of(sweep).join(pd.concat(tables))


def _is_stable(sample: Sample, response: Response, deaths: np.ndarray) -> np.ndarray:
    """Whether lambda is at least 1, for deaths by cell, draw and class.

    Lambda falls as any class's deaths rise. So a cell is stable if every class is under deaths at which the draw breaks
    even, and is not if every class is over them. Only the cells between need a lambda of their own.
    """
    if len(deaths) <= _FEW_CELLS:
        return response.growth(sample.mortality(deaths)) >= 1
    most, count = deaths.max(axis=0), deaths.shape[1]

    def growth(spared: np.ndarray) -> np.ndarray:
        return response.growth(sample.mortality((1 - spared)[:, None] * most))

    spared = least_reaching_one(growth, growth(np.zeros(count)), count)[:, None]
    bearable = np.where(np.isinf(spared), -1, (1 - np.minimum(spared, 1)) * most)
    is_stable = np.asarray((deaths <= bearable).all(axis=2))
    cells, draws = np.nonzero(~is_stable & (deaths < bearable).any(axis=2))
    natural = {key: np.broadcast_to(values, count)[draws] for key, values in response.natural.items()}
    per_bird = deaths[cells, draws] / np.broadcast_to(sample.relative_size, count)[draws, None]
    is_stable[cells, draws] = replace(response, natural=natural).growth(sample.model.fishing.mortality(per_bird)) >= 1
    return is_stable


def sweep_chances(sweep: Sweep, samples: Iterable[tuple[Sample, int, Build]]) -> np.ndarray:
    """Each cell's chance of stability, pooled over samples of draws, each with its size and its model's scenarios."""
    chances, log_weights, size = [], [], len(cells_of(sweep))
    for sample, count, build in samples:
        chance, log_weight = np.zeros((2, size))
        for rows, scenario in stacks(sweep, build, count):
            baseline, deaths = sample.baseline(scenario), sample.deaths(scenario, scenario.full_strength)
            deaths = np.broadcast_to(deaths, (len(rows), count, deaths.shape[-1]))
            logs = np.broadcast_to(baseline.log_weight, count)
            chance[rows] = Weights(logs).chance(_is_stable(sample, baseline.response, deaths))
            log_weight[rows] = logsumexp(logs)
        chances.append(np.nan_to_num(chance))
        log_weights.append(log_weight)
    with np.errstate(invalid="ignore"):  # A cell with no possible draw has no chance.
        return (softmax(np.array(log_weights), axis=0) * chances).sum(axis=0).round(12)
