"""What each scenario buys: pairs under it over pairs under recent fishing, in the same draw.

Whether lambda passes 1 rests on field survival, which has no standard errors. The ratio cancels most of that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.uncertainty import Uncertainty
from waal.demography.growth import growth_rate
from waal.demography.life_cycle import projection_matrix
from waal.demography.projection import Start
from waal.frames import stacked
from waal.management.draws import fixed_inputs
from waal.management.fans import Future, Projector
from waal.management.latitude_line import Rule
from waal.management.monte_carlo import QUANTILES, Sample
from waal.management.reference_set import POOLED, Pool
from waal.management.weights import Weights
from waal.progress import progress

RULE = "rule"
RATIOS = [f"ratio_{name}" for name in QUANTILES]
_DEGREE = 3
# A scenario's name, and its compliance if it is the rule.
Case = tuple[str, float | None]


def leading_rows(benefit: pd.DataFrame) -> pd.DataFrame:
    """The pooled rows for recent fishing, for no bycatch, and for the rule from its highest compliance down."""
    is_leading = benefit.scenario.isin([BASELINE, NO_BYCATCH]) | benefit.compliance.notna()
    return benefit[is_leading & (benefit.kind == POOLED)]


def _drawn_inputs(projector: Projector, rule: Rule) -> pd.DataFrame:
    """For each draw, the normal score of each input that varies. An input with many numbers goes by what it does alone."""
    model, draws = projector.sample.model, projector.sample.draws
    stated = fixed_inputs(model.rates, model.pairs, model.cycle, {}, model.block_count)

    def mortality_alone(**drawn: np.ndarray) -> np.ndarray:
        sample, fishing = Sample(model, replace(stated, **drawn)), model.fishing  # type: ignore[arg-type]
        deaths = sample.by_unit(fishing, np.ones(len(fishing.strata))).sum(axis=(1, 2))
        return deaths / sample.relative_size

    inputs = dict(zip(model.rates.estimates, draws.bpue.T, strict=True))
    inputs["pair counts"] = mortality_alone(pairs=draws.pairs)
    inputs["where birds meet hooks"] = mortality_alone(space=draws.space)
    inputs["vital rates"] = growth_rate(projection_matrix(model.cycle, draws.vital_rates))
    inputs["efficacy"] = rule.efficacy(draws)
    table = pd.DataFrame({name: np.broadcast_to(each, projector.count) for name, each in inputs.items()})
    return special.ndtri((table.loc[:, table.max() > table.min() * (1 + 1e-6)].rank() - 0.5) / projector.count)


def _mean_by(outcome: np.ndarray, levels: np.ndarray, weights: Weights) -> np.ndarray:
    """For each draw, the weighted mean of those at its level."""
    means = np.zeros(len(outcome))
    for own in (levels == level for level in pd.unique(levels)):
        means[own] = weights.mean(outcome * own) / (weights.mean(own) or 1)
    return means


def driver_shares(outcome: np.ndarray, levels: pd.DataFrame, scores: pd.DataFrame, weights: Weights) -> pd.DataFrame:
    """For each axis and drawn input, the weighted variance of the outcome's mean given it, over the whole variance.

    `levels` has each draw's model as its index. Given an input, the mean is a cubic in its normal score. That is fitted
    about each model's own mean, so that an input which only some models have does not stand in for their level.
    """
    outcome = outcome - weights.mean(outcome)
    means = {axis: _mean_by(outcome, own.to_numpy(), weights) for axis, own in levels.items() if own.nunique() > 1}
    within = outcome - _mean_by(outcome, levels.index.to_numpy(), weights)
    for name, score in scores.items():
        terms = np.vander(score.fillna(0), _DEGREE + 1).T * score.notna().to_numpy()
        slopes = np.linalg.lstsq(weights.mean(terms[:, None] * terms), weights.mean(terms * within))[0]
        means[f"drawn {name}" if name in levels else name] = slopes @ terms
    whole = weights.mean(outcome**2)
    rows = [(name, float(weights.mean(mean**2) / whole)) for name, mean in means.items() if whole > 1e-18]
    table = pd.DataFrame(rows, columns=["input", "share_of_variance"])
    return table.sort_values("share_of_variance", ascending=False, kind="stable", ignore_index=True)


@dataclass(frozen=True)
class Benefit:
    """A pool's futures. `line` is the rule's chosen one, or None if no rule could be tested."""

    pool: Pool
    rule: Rule
    line: float | None
    start: Start
    settings: Uncertainty
    compare_after: int

    @cached_property
    def _projectors(self) -> dict[str, Projector]:
        return self.pool.projectors(self.start, self.settings)

    def under_scenario(self, name: str) -> dict[str, Future]:
        """By model."""
        return {
            model: self._projectors[model].future(each.scenarios[name]) for model, each in self.pool.members.items()
        }

    def under_rule(self, line: float, compliances: Sequence[float]) -> Iterator[dict[str, Future]]:
        """By model, for each compliance in turn."""
        own = [
            each.futures(self.rule.spared(each.sample, [line])[0], compliances) for each in self._projectors.values()
        ]
        for futures in zip(*own, strict=True):
            yield dict(zip(self._projectors, futures, strict=True))

    def _futures(self) -> Iterator[tuple[Case, dict[str, Future]]]:
        """Each case in every model. They come one at a time, since they are large."""
        for name in progress(self.pool.outcomes, "Projections"):
            yield (name, None), self.under_scenario(name)
        if self.line is not None:
            cases = [(RULE, compliance) for compliance in self.rule.compliances]
            yield from zip(cases, self.under_rule(self.line, self.rule.compliances), strict=True)

    def _row(self, kind: str, model: str, case: Case, future: Future) -> dict[str, object]:
        ratios = future.weights.quantiles(future.ratio[self.compare_after], list(QUANTILES.values()))
        return {
            **dict(zip(("kind", "model", "scenario", "compliance"), (kind, model, *case), strict=True)),
            "years_on": self.compare_after,
            **dict(zip(RATIOS, ratios, strict=True)),
            "chance_of_halving": future.chance_of_ever_halving(self.start),
        }

    def _drivers(self, future: Future) -> pd.DataFrame:
        log_ratio = np.log(np.maximum(future.ratio[self.compare_after], 1e-300))
        scores = pd.concat({name: _drawn_inputs(each, self.rule) for name, each in self._projectors.items()})
        scores = scores if future.weights.effective_draws else scores[[]]
        levels = pd.DataFrame([member.levels for member in self.pool.members.values()], list(self.pool.members))
        return driver_shares(log_ratio, levels.loc[scores.index.get_level_values(0)], scores, future.weights)

    def each_alone(self, kind: str) -> pd.DataFrame:
        """Rows of the table `benefit` for models that are not pooled."""
        rows = [self._row(kind, model, case, each) for case, own in self._futures() for model, each in own.items()]
        return pd.DataFrame(rows).astype({"compliance": float})

    def tables(self) -> dict[str, pd.DataFrame]:
        """The drivers are those of the rule at its highest compliance or, with no rule, of ending bycatch."""
        pooled_rows, model_rows, by_year, fans = [], [], [], {}
        leading: dict[str, Future] = {}
        for (name, compliance), by_model in self._futures():
            future = Future.pooled(by_model.values())
            pooled_rows.append(self._row(POOLED, POOLED, (name, compliance), future))
            model_rows += [self._row("model", model, (name, compliance), each) for model, each in by_model.items()]
            fan, ratios = future.fan(self.start), future.weights.quantiles(future.ratio, list(QUANTILES.values()))
            columns = dict(zip(RATIOS, ratios, strict=True)) | {f"pairs_{each}": fan[each] for each in QUANTILES}
            by_year.append(pd.DataFrame({"scenario": name, "compliance": compliance, "year": fan.year, **columns}))
            if compliance is None:
                fans[name] = fan
            if compliance is not None or name == NO_BYCATCH:
                leading.setdefault(name, future)
        return {
            "benefit": pd.DataFrame(pooled_rows + model_rows).astype({"compliance": float}),
            "benefit_by_year": pd.concat([each.astype({"compliance": float}) for each in by_year], ignore_index=True),
            "benefit_drivers": self._drivers(leading.get(RULE, leading[NO_BYCATCH])),
            "uncertainty_pairs": stacked(fans, "scenario"),
        }
