"""Deaths and growth for every draw of every scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd
from scipy import sparse

from waal.confidence import TAILS
from waal.config.bycatch import Method
from waal.config.demography import Demography
from waal.config.scenarios import BASELINE
from waal.config.uncertainty import Source
from waal.demography.response import Response
from waal.demography.roles import group_mortality
from waal.frames import stacked
from waal.management.draws import Draws, varying
from waal.management.fishing import Fishing
from waal.management.scenarios import Scenario
from waal.progress import progress

_CHUNK = 10_000
_DRIVER_DRAWS = 2000
QUANTILES = {"median": 0.5, "lower": TAILS[0], "upper": TAILS[1]}


@dataclass(frozen=True)
class Model:
    """What stays the same in every draw. `units` lists the fisheries, or fisheries and regions, that have a beta."""

    fishing: Fishing
    cycle: Demography
    method: Method
    units: pd.DataFrame
    pairs: np.ndarray
    colony_population: int

    @cached_property
    def blocks(self) -> np.ndarray:
        """Each stratum's block, counting only blocks that are fished."""
        return np.unique(self.fishing.strata.block, return_inverse=True)[1]

    @cached_property
    def _gather(self) -> sparse.csr_array:
        keys, strata = [key for key in ("fishery", "region") if key in self.units], self.fishing.strata
        unit = pd.MultiIndex.from_frame(self.units[keys]).get_indexer(pd.MultiIndex.from_frame(strata[keys]))
        shape = ((self.blocks.max() + 1) * len(self.units), len(strata))
        return sparse.csr_array(
            (np.ones(len(strata)), (self.blocks * len(self.units) + unit, np.arange(len(strata)))), shape
        )

    def resampled(self, values: np.ndarray, block_weights: np.ndarray) -> np.ndarray:
        """Columns of values by stratum, summed by draw and unit under each draw's weights."""
        by_block = (self._gather @ values).reshape(block_weights.shape[1], -1)
        return (block_weights @ by_block).reshape(len(block_weights), len(self.units), -1)


class Sample:
    """The model under some draws. Each draw refits beta to its own baseline, and its scenarios keep that beta.

    Total hooks are a census, so the spatial bootstrap changes how hooks and birds overlap but not BPUE x hooks.
    """

    def __init__(self, model: Model, draws: Draws) -> None:
        self.model, self.draws = model, draws
        fishing, home = model.fishing, model.colony_population
        weights, stated = draws.pairs / draws.pairs.sum(axis=1, keepdims=True), model.pairs[None] / model.pairs.sum()
        self.relative_size = draws.pairs[:, home] / model.pairs[home]
        met, colony = fishing.encounters, weights[:, home] / stated[0, home]
        if model.method == "overlap":
            met, weights, stated, colony = (
                fishing.strata[["hooks"]].to_numpy(),
                np.ones((1, 1)),
                np.ones((1, 1)),
                np.ones(1),
            )
        before = (model.resampled(met, np.ones_like(draws.space[:1])) * stated[:, None]).sum(axis=2)
        after = (model.resampled(met, draws.space) * weights[:, None]).sum(axis=2)
        self._scale = draws.bpue * colony[:, None] * before / np.where(after > 0, after, 1)

    def deaths(self, scenario: Scenario, strengths: np.ndarray) -> np.ndarray:
        """Deaths by draw and class."""
        total = np.zeros((1, 1))
        for rows, left in scenario.parts(strengths, self.draws.efficacy):
            by_unit = self.model.resampled(scenario.fishing.unit_deaths * rows[:, None], self.draws.space)
            total = total + np.reshape(left, (-1, 1)) * (self._scale[:, None] @ by_unit)[:, 0]
        return total

    def mortality(self, deaths: np.ndarray) -> dict[str, np.ndarray]:
        return self.model.fishing.mortality(deaths / self.relative_size[:, None])

    def response(self, scenario: Scenario) -> Response:
        baseline = self.deaths(scenario, 0 * scenario.full_strength)
        return Response.around(self.model.cycle, self.mortality(baseline), self.draws.vital_rates)


def _outcomes(sample: Sample, scenario: Scenario, count: int) -> pd.DataFrame:
    response, deaths = sample.response(scenario), sample.deaths(scenario, scenario.full_strength)
    mortality = sample.mortality(deaths)
    columns = {
        "bycatch": deaths.sum(axis=1),
        "lambda": response.growth(mortality),
        "adult_per_capita": group_mortality(response.cycle, mortality, scenario.fishing.class_sizes)["adults"],
        "impossible": reduce(np.logical_or, response.impossible().values()),
        **{f"per_capita {name}": values for name, values in mortality.items()},
    }
    return pd.DataFrame({name: np.broadcast_to(values, count) for name, values in columns.items()})


def simulate(model: Model, scenarios: Mapping[str, Scenario], draws: Draws, count: int) -> dict[str, pd.DataFrame]:
    """For each scenario, a row for each of the first `count` draws. No draw is left out."""
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in scenarios}
    for start in progress(range(0, count, _CHUNK), "Draws"):
        size = min(_CHUNK, count - start)
        sample = Sample(model, draws.part(slice(start, start + size)))
        for name in progress(scenarios, "Scenarios"):
            parts[name].append(_outcomes(sample, scenarios[name], size))
    return {name: pd.concat(parts.pop(name), ignore_index=True) for name in scenarios}


def _spread(values: pd.Series, prefix: str) -> dict[str, float]:
    return {
        f"{prefix}_{name}": value
        for name, value in zip(QUANTILES, values.quantile(list(QUANTILES.values())), strict=True)
    }


def interval_table(outcomes: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Medians and 95% intervals over all draws, and the chance of lambda >= 1 with and without the impossible ones."""
    rows = [
        {
            "scenario": name,
            **_spread(draws.bycatch, "bycatch"),
            **_spread(draws["lambda"], "lambda"),
            **_spread(draws["lambda"] - outcomes[BASELINE]["lambda"], "lambda_gained"),
            **_spread(draws.adult_per_capita, "adult_per_capita"),
            "chance_of_stability": (draws["lambda"] >= 1).mean(),
            "draws": len(draws),
            "impossible_draws": draws.impossible.sum(),
            "chance_in_possible_draws": (draws["lambda"][~draws.impossible] >= 1).mean(),
        }
        for name, draws in outcomes.items()
    ]
    return pd.DataFrame(rows)


def class_interval_table(outcomes: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = [
        {"scenario": name, "age_class": column.partition(" ")[2], **_spread(draws[column], "per_capita")}
        for name, draws in outcomes.items()
        for column in draws.filter(like="per_capita ")
    ]
    return pd.DataFrame(rows)


def driver_table(
    model: Model, scenarios: Mapping[str, Scenario], fixed: Draws, drawn: Draws, sources: list[Source], count: int
) -> pd.DataFrame:
    """The spread of deaths and lambda when one input alone is drawn, and its share of those variances' sum."""
    tables = {}
    for source in progress(sources, "Drivers"):
        outcomes = simulate(model, scenarios, varying(fixed, drawn, [source]), min(count, _DRIVER_DRAWS))
        rows = [
            (name, quantity, draws[quantity].std())
            for name, draws in outcomes.items()
            for quantity in ("bycatch", "lambda")
        ]
        tables[str(source)] = pd.DataFrame(rows, columns=["scenario", "quantity", "standard_deviation"]).round(12)
    table = stacked(tables, "input")
    variance = table.standard_deviation**2
    return table.assign(
        share_of_variance=(variance / variance.groupby([table.scenario, table.quantity]).transform("sum")).fillna(0)
    )
