"""Deaths and growth for every draw of every scenario."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
import pandas as pd
from scipy import sparse

from waal.bycatch.rates import Rates
from waal.confidence import TAILS
from waal.config.bycatch import Method
from waal.config.demography import Demography
from waal.config.scenarios import BASELINE
from waal.config.uncertainty import Source
from waal.demography.census import trend_log_likelihood
from waal.demography.response import Response
from waal.demography.roles import group_mortality
from waal.frames import stacked
from waal.management.draws import Draws, varying
from waal.management.fishing import Fishing
from waal.management.scenarios import Scenario
from waal.management.weights import Weights, warn_if_few
from waal.progress import progress

_CHUNK = 10_000
_DRIVER_DRAWS = 2000
_BASELINES_KEPT = 50
QUANTILES = {"median": 0.5, "lower": TAILS[0], "upper": TAILS[1]}


@dataclass(frozen=True)
class ColonyModel:
    """What stays the same in every draw. A unit is a row of the `rates`, and has a beta of its own.

    `observed` has the studies' encounters behind each group's beta, by population. A draw's growth
    when the vital rates were measured is weighed by `census`, and its recent growth by `later_counts`.
    """

    fishing: Fishing
    cycle: Demography
    method: Method
    units: Rates | pd.DataFrame
    pairs: np.ndarray
    colony_population: int
    observed: np.ndarray | None = None
    census: pd.Series | None = None
    later_counts: pd.Series | None = None
    rates: Rates = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rates", Rates.of(self.units))
        object.__setattr__(self, "units", self.rates.as_bpue_table())  # As released programs expect to find them.

    @cached_property
    def _fished_blocks(self) -> np.ndarray:
        return np.unique(np.concatenate([window.strata.block for window in self._windows]))

    @property
    def _windows(self) -> list[Fishing]:
        return [each for each in (self.fishing, self.fishing.measured, self.fishing.fitted) if each]

    @property
    def blocks(self) -> np.ndarray:
        """Each stratum's block, counting only blocks that are fished. The strata of any other years come last."""
        return np.searchsorted(self._fished_blocks, np.concatenate([window.strata.block for window in self._windows]))

    @property
    def block_count(self) -> int:
        return len(self._fished_blocks)

    def _summing_matrix(self, strata: pd.DataFrame) -> sparse.csr_array:
        """Adds strata up by block and unit: a 1 for each stratum, in row block x units + unit."""
        units = len(self.rates.table)
        unit = strata.unit.to_numpy() if "unit" in strata else self.rates.rows_for(strata)
        rows = np.searchsorted(self._fished_blocks, strata.block) * units + unit
        columns = np.arange(len(strata))
        return sparse.csr_array((np.ones(len(strata)), (rows, columns)), (self.block_count * units, len(strata)))

    @cached_property
    def _summing_matrices(self) -> list[sparse.csr_array]:
        return [self._summing_matrix(window.strata) for window in self._windows]

    def resampled(self, values: np.ndarray, block_weights: np.ndarray, fishing: Fishing | None = None) -> np.ndarray:
        """Columns of values by stratum, summed by draw and unit under each draw's weights.

        The strata are those of recent fishing, unless `fishing` is one of its other windows.
        """
        window = next((at for at, each in enumerate(self._windows) if each is fishing), 0)
        by_block = (self._summing_matrices[window] @ values).reshape(block_weights.shape[1], -1)
        return (block_weights @ by_block).reshape(len(block_weights), len(self.rates.table), -1)


def _over(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """The quotient, or 1 where there is nothing to divide by."""
    return np.where(denominator > 0, numerator / np.where(denominator > 0, denominator, 1), 1)


class Sample:
    """The model under some draws. Each draw refits beta to its own baseline, and its scenarios keep that beta.

    Total hooks are a census, so the spatial bootstrap changes how hooks and birds overlap but not BPUE x hooks. That
    holds in each window of years by itself.
    """

    def __init__(self, model: ColonyModel, draws: Draws) -> None:
        self.model, self.draws = model, replace(draws, space=draws.space.astype(float))  # Once, not in every product.
        self.relative_size = draws.pairs[:, model.colony_population] / model.pairs[model.colony_population]
        self._own_baselines: dict[str, Baseline] = {}
        self._weights = draws.pairs / draws.pairs.sum(axis=1, keepdims=True)
        self._stated_weights = model.pairs[None] / model.pairs.sum()
        beta, fishing = draws.bpue * self._refitted() * self._colony_weight(), model.fishing
        self._recent_scale = beta * self._rebalanced(fishing)
        self._measured_scale = beta * self._rebalanced(fishing.measured) if fishing.measured else self._recent_scale

    def _encounters(self, fishing: Fishing, block_weights: np.ndarray, population_weights: np.ndarray) -> np.ndarray:
        """The species' encounters by draw and unit. The overlap method goes by hooks alone."""
        if self.model.method == "overlap":
            return self.model.resampled(fishing.strata[["hooks"]].to_numpy(), block_weights, fishing)[..., 0]
        by_population = self.model.resampled(fishing.encounters, block_weights, fishing)
        return (by_population * population_weights[:, None]).sum(axis=2)

    def _colony_weight(self) -> np.ndarray:
        """The colony's share of the species in each draw, over that at the stated pairs. The overlap method keeps it."""
        if self.model.method == "overlap":
            return np.ones((1, 1))
        return (self._weights / self._stated_weights)[:, [self.model.colony_population]]

    def _encounters_over_stated(self, fishing: Fishing) -> np.ndarray:
        """The species' encounters in each draw and unit, over those at the stated pairs."""
        even = np.ones_like(self.draws.space[:1])
        return _over(
            self._encounters(fishing, even, self._weights), self._encounters(fishing, even, self._stated_weights)
        )

    def _refitted(self) -> np.ndarray:
        """Deaths per encounter in each draw and unit, over those at the stated pairs."""
        model = self.model
        if model.observed is not None:
            # A group's beta is fitted to the studies' encounters, so it is those that other pair counts change.
            return _over(self._stated_weights @ model.observed.T, self._weights @ model.observed.T)
        return 1 / self._encounters_over_stated(model.fishing.fitted or model.fishing)

    def _rebalanced(self, fishing: Fishing) -> np.ndarray:
        """What gives the species, in this window, as many encounters with reweighted blocks as with even ones."""
        even = self._encounters(fishing, np.ones_like(self.draws.space[:1]), self._weights)
        return _over(even, self._encounters(fishing, self.draws.space, self._weights))

    def _scale(self, fishing: Fishing) -> np.ndarray:
        return self._measured_scale if fishing is self.model.fishing.measured else self._recent_scale

    def by_unit(self, fishing: Fishing, factors: np.ndarray) -> np.ndarray:
        """Deaths by draw, unit and class, with each stratum's multiplied by its factor."""
        unscaled = self.model.resampled(fishing.unit_deaths * factors[:, None], self.draws.space, fishing)
        return self._scale(fishing)[..., None] * unscaled

    def species_by_unit(self) -> np.ndarray:
        """Deaths of all populations under recent fishing, by draw and unit."""
        fishing, even = self.model.fishing, np.ones_like(self.draws.space[:1])
        unscaled = self.model.resampled(fishing.strata[["species_unit_deaths"]].to_numpy(), even)[..., 0]
        return self.draws.bpue * self._refitted() * self._encounters_over_stated(fishing) * unscaled

    def by_mitigation_in_use(self, factors: np.ndarray) -> np.ndarray:
        """Recent deaths by draw, level of mitigation in use and class, with each stratum's multiplied by its factor."""
        fishing = self.model.fishing
        return np.stack(
            [self._by_class(fishing, factors * (fishing.in_use == own)) for own in fishing.levels_in_use], 1
        )

    def _by_class(self, fishing: Fishing, factors: np.ndarray) -> np.ndarray:
        """As `by_unit`, summed over the units."""
        unscaled = self.model.resampled(fishing.unit_deaths * factors[:, None], self.draws.space, fishing)
        return (self._scale(fishing)[:, None, :] @ unscaled)[:, 0]

    def deaths(self, scenario: Scenario, strengths: np.ndarray) -> np.ndarray:
        """Deaths by draw and class; and first by cell, for a scenario that stands for the cells of a sweep."""
        total = np.zeros((1, 1))
        for rows, left in scenario.parts(strengths, self.draws.efficacy):
            total = total + np.asarray(left)[..., None] * self._by_class(scenario.fishing, rows)
        return total

    def mortality(self, deaths: np.ndarray) -> dict[str, np.ndarray]:
        return self.model.fishing.mortality(deaths / self.relative_size[:, None])

    def response(self, scenario: Scenario) -> Response:
        then = scenario.when_measured
        return Response.around(
            self.model.cycle, self.mortality(self.deaths(then, then.full_strength)), self.draws.vital_rates
        )

    def baseline(self, scenario: Scenario) -> "Baseline":
        """What the scenario starts from. Most scenarios share the study's."""
        if not scenario.changes_baseline:
            return self.usual_baseline
        hidden = repr([action for action, _ in scenario.when_measured.actions])
        if hidden not in self._own_baselines:
            if len(self._own_baselines) > _BASELINES_KEPT:
                self._own_baselines.clear()
            self._own_baselines[hidden] = self._baseline(scenario)
        return self._own_baselines[hidden]

    @cached_property
    def usual_baseline(self) -> "Baseline":
        return self._baseline(Scenario(self.model.fishing))

    def _baseline(self, scenario: Scenario) -> "Baseline":
        response, census = self.response(scenario), self.model.census
        then = response.growth(response.baseline)
        impossible = reduce(np.logical_or, response.impossible().values(), np.zeros(1, bool))
        fit = np.zeros(1) if census is None else trend_log_likelihood(census, then)
        deaths = self.deaths(scenario, 0 * scenario.full_strength)
        now = response.growth(self.mortality(deaths)) if self.model.fishing.measured else then
        if self.model.later_counts is not None:
            fit = fit + trend_log_likelihood(self.model.later_counts, now)
        return Baseline(response, deaths, now, impossible, np.where(impossible, -np.inf, fit))


@dataclass(frozen=True)
class Baseline:
    """By draw: the life cycle without bycatch, deaths and growth under recent fishing, and how far to believe the draw."""

    response: Response
    deaths: np.ndarray
    growth: np.ndarray
    impossible: np.ndarray
    log_weight: np.ndarray


def _growth_rates(
    sample: Sample, scenarios: Mapping[str, Scenario], deaths: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    """Scenarios that share the study's baseline go in stacks, since one large stack is quicker than many small ones."""
    found: dict[str, np.ndarray] = {}
    usual = [name for name, scenario in scenarios.items() if not scenario.changes_baseline]
    stack_size = max(_CHUNK // max(map(len, (*deaths.values(), *sample.draws.vital_rates.values()))), 1)
    stacks = [usual[start : start + stack_size] for start in range(0, len(usual), stack_size)]
    for names in (*stacks, *([name] for name in scenarios if name not in usual)):
        mortality = sample.mortality(np.array(np.broadcast_arrays(*(deaths[name] for name in names))))
        found |= dict(zip(names, sample.baseline(scenarios[names[0]]).response.growth(mortality), strict=True))
    return found


def outcomes_of(sample: Sample, scenarios: Mapping[str, Scenario], count: int) -> dict[str, pd.DataFrame]:
    """For each scenario, a row for each draw, with its deaths, growth and log weight."""
    deaths = {name: sample.deaths(scenario, scenario.full_strength) for name, scenario in scenarios.items()}
    growth = _growth_rates(sample, {name: each for name, each in scenarios.items() if each.actions}, deaths)
    sizes, found = sample.model.fishing.class_sizes.to_dict(), {}
    for name, scenario in scenarios.items():
        baseline, mortality = sample.baseline(scenario), sample.mortality(deaths[name])
        columns = {
            "bycatch": deaths[name].sum(axis=1),
            "lambda": growth.get(name, baseline.growth),
            "baseline_lambda": baseline.growth,
            "baseline_bycatch": baseline.deaths.sum(axis=1),
            "adult_per_capita": group_mortality(sample.model.cycle, mortality, sizes)["adults"],
            "impossible": baseline.impossible,
            "log_weight": baseline.log_weight,
            **{f"per_capita {name}": values for name, values in mortality.items()},
        }
        found[name] = pd.DataFrame({key: np.broadcast_to(values, count) for key, values in columns.items()})
    return found


def joined(parts: list[dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """The outcomes of several samples, one below the other."""
    if len(parts) == 1:
        return parts[0]
    return {name: pd.concat([part.pop(name) for part in parts], ignore_index=True) for name in list(parts[0])}


def samples(model: ColonyModel, draws: Draws, count: int) -> Iterator[tuple[Sample, int]]:
    """The first `count` draws, in parts that fit in memory, each with its size."""
    for start in progress(range(0, count, _CHUNK), "Draws"):
        size = min(_CHUNK, count - start)
        yield Sample(model, draws.part(slice(start, start + size))), size


def simulate(
    model: ColonyModel, scenarios: Mapping[str, Scenario], draws: Draws, count: int
) -> dict[str, pd.DataFrame]:
    """For each scenario, a row for each of the first `count` draws, with its `log_weight`. No draw is left out."""
    return joined([outcomes_of(sample, scenarios, size) for sample, size in samples(model, draws, count)])


def spread(values: pd.Series | np.ndarray, weights: Weights, prefix: str) -> dict[str, float]:
    """The median and 95% interval, as columns."""
    found = weights.quantiles(values, list(QUANTILES.values()))
    return {f"{prefix}_{name}": value for name, value in zip(QUANTILES, found, strict=True)}


def _interval_row(draws: pd.DataFrame) -> dict[str, float]:
    weights = Weights(draws.log_weight, draws.get("draw"))
    is_stable = draws["lambda"] >= 1
    return {
        **spread(draws.bycatch, weights, "bycatch"),
        **spread(draws["lambda"], weights, "lambda"),
        **spread(draws["lambda"] - draws.baseline_lambda, weights, "lambda_gained"),
        **spread(draws.adult_per_capita, weights, "adult_per_capita"),
        "chance_of_stability": weights.chance(is_stable),
        "draws": len(draws),
        "impossible_draws": draws.impossible.sum(),
        "chance_in_possible_draws": is_stable[~draws.impossible].mean(),
        "chance_unweighted": is_stable.mean(),
        "effective_draws": weights.effective_draws,
    }


def interval_table(outcomes: Mapping[str, pd.DataFrame], impossible: Collection[str] = ()) -> pd.DataFrame:
    """Weighted medians, 95% intervals and the chance of lambda >= 1. Gains are over each scenario's own baseline.

    The chance is also given without the census, and with no weights at all. Warns where few draws carry the weight,
    unless the scenario is one of those already known to be `impossible`.
    """
    table = pd.DataFrame([{"scenario": name, **_interval_row(draws)} for name, draws in outcomes.items()])
    has_own_draws = (table.effective_draws != table.effective_draws.iloc[0]) & ~table.scenario.isin(list(impossible))
    for row in table[has_own_draws | (table.scenario == BASELINE)].itertuples():
        draws = outcomes[row.scenario]
        warn_if_few(row.effective_draws, draws.draw.nunique() if "draw" in draws else row.draws, row.scenario)
    return table


def class_interval_table(outcomes: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, draws in outcomes.items():
        weights = Weights(draws.log_weight)
        for column in draws.filter(regex="^per_capita "):
            rows.append(
                {
                    "scenario": name,
                    "age_class": column.partition(" ")[2],
                    **spread(draws[column], weights, "per_capita"),
                }
            )
    return pd.DataFrame(rows)


def driver_table(
    model: ColonyModel, scenarios: Mapping[str, Scenario], fixed: Draws, drawn: Draws, sources: list[Source], count: int
) -> pd.DataFrame:
    """The spread of deaths and lambda when one input alone is drawn, unweighted, and its share of those variances' sum."""
    tables, model = {}, replace(model, census=None, later_counts=None)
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
