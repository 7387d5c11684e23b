"""A set of models, pooled. All start equal, and the evidence weighs all their draws together, so it weighs the models too."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from waal.confidence import TAILS
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.uncertainty import Uncertainty
from waal.demography.projection import Start
from waal.errors import warn
from waal.frames import stacked
from waal.management.draws import Draws
from waal.management.fans import Future, Projector, random_walk
from waal.management.monte_carlo import ColonyModel, Sample, joined, outcomes_of, samples
from waal.management.scenarios import Scenario
from waal.management.weights import Weights, resampled

POOLED, OWN_MODEL = "pooled", "the study's own"
STATED = ["bycatch", "lambda", "lambda_no_bycatch"]


@dataclass(frozen=True)
class Member:
    """One model with its scenarios, its first `count` draws, and its level on each axis.

    `walk` is the yearly standard deviation of the random walk that its projected log pairs take. `to_recent_numbers` is
    the colony's recent size over the size that the model has.
    """

    model: ColonyModel
    scenarios: Mapping[str, Scenario]
    draws: Draws
    count: int
    levels: Mapping[str, str] = field(default_factory=dict)
    walk: float = 0
    to_recent_numbers: float = 1

    @cached_property
    def samples(self) -> list[tuple[Sample, int]]:
        return list(samples(self.model, self.draws, self.count))

    @cached_property
    def outcomes(self) -> dict[str, pd.DataFrame]:
        """For each scenario, a row for each draw."""
        return joined([outcomes_of(sample, self.scenarios, size) for sample, size in self.samples])

    def by_draw(self, values: Callable[[Sample], np.ndarray]) -> np.ndarray:
        """A row for each draw, from a function that gives those of a sample, or a single row for all of them."""
        parts = [(values(sample), size) for sample, size in self.samples]
        return np.concatenate([np.broadcast_to(own, (size, *own.shape[1:])) for own, size in parts])

    def stated(self) -> dict[str, object]:
        """Deaths and growth under recent fishing, with no draws."""
        fishing = self.model.fishing
        response, deaths = self.scenarios[BASELINE].response(self.model.cycle), fishing.deaths()
        growth = response.growth(fishing.mortality(np.array([deaths, 0 * deaths])))
        stages = self.model.cycle.stage_words(response.impossible_stages)
        note = f"at the stated inputs, more birds are killed than die from all causes, for: {stages}" if stages else ""
        return dict(zip(STATED, (deaths.sum(), *growth), strict=True)) | {"note": note}

    def deaths_by_fishery(self) -> pd.DataFrame:
        """A row for each draw."""
        fishing, fisheries = self.model.fishing, self.model.rates.table.fishery.to_numpy()
        deaths = self.by_draw(lambda sample: sample.by_unit(fishing, np.ones(len(fishing.strata))).sum(axis=2))
        return pd.DataFrame(deaths.T).groupby(fisheries, sort=False).sum().T


def share_prevented(left: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    return np.divide(baseline - left, baseline, out=np.zeros(np.shape(left)), where=baseline > 0)


def _chances(outcomes: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, draws in outcomes.items():
        weights, deaths = Weights(draws.log_weight), draws.bycatch.to_numpy()
        prevented = weights.mean(share_prevented(deaths, draws.baseline_bycatch.to_numpy()))
        rows.append((name, float(weights.chance(draws["lambda"].to_numpy() >= 1)), round(float(prevented), 12)))
    return pd.DataFrame(rows, columns=["scenario", "chance_of_stability", "share_prevented"])


def own_chances(members: Mapping[str, Member], kind: str) -> pd.DataFrame:
    """Rows of the chances table for each of these on its own. `kind` is `model` or `alternative`."""
    tables = {(name, kind): _chances(member.outcomes) for name, member in members.items()}
    return stacked(tables, "model", "kind") if tables else pd.DataFrame()


@dataclass(frozen=True)
class Pool:
    """The models by name. Each has as many draws as the others."""

    members: Mapping[str, Member]

    @cached_property
    def outcomes(self) -> dict[str, pd.DataFrame]:
        """For each scenario, a row for each `model` and `draw`."""
        parts = {name: member.outcomes for name, member in self.members.items()}
        first = next(iter(parts.values()))
        return {
            scenario: pd.concat(
                {name: own[scenario] for name, own in parts.items()}, names=["model", "draw"]
            ).reset_index()
            for scenario in first
        }

    @cached_property
    def weights(self) -> Weights:
        return Weights(self.outcomes[BASELINE].log_weight)

    @cached_property
    def to_recent_numbers(self) -> np.ndarray:
        """That of each draw's model."""
        return np.concatenate([np.full(member.count, member.to_recent_numbers) for member in self.members.values()])

    def weights_within(self, models: list[str]) -> Weights:
        """As if these were the only models."""
        draws = self.outcomes[BASELINE]
        return Weights(draws.log_weight.where(draws.model.isin(models), -np.inf))

    def model_table(self) -> pd.DataFrame:
        """Each model's levels, its weight after the evidence, and its deaths and growth at the stated inputs."""
        names = self.outcomes[BASELINE].model
        rows = [
            {"model": name, **member.levels, "weight": float(self.weights.chance(names == name)), **member.stated()}
            for name, member in self.members.items()
        ]
        table = pd.DataFrame(rows)
        results = [
            pd.concat(member.outcomes.values())["lambda"].to_numpy().round(12).tobytes()
            for member in self.members.values()
        ]
        if (is_repeat := pd.Series(results).duplicated()).any():
            warn(
                f"{is_repeat.sum()} of the reference set's models only repeat another, the first being "
                f"'{table.model[is_repeat].iloc[0]}'. Does a level change nothing, or do two axes set the same key?"
            )
        return table

    def chance_table(self) -> pd.DataFrame:
        """Each scenario's chance of stability and mean share of deaths prevented: pooled, then in each model."""
        pooled = stacked({(POOLED, POOLED): _chances(self.outcomes)}, "model", "kind")
        return pd.concat([pooled, own_chances(self.members, "model")], ignore_index=True)

    def share_table(self) -> pd.DataFrame:
        """Each fishery's and region's share of each model's deaths, at the stated inputs."""
        tables = {}
        for name, member in self.members.items():
            for kind in ("fishery", "region"):
                deaths = member.model.fishing.deaths_by(kind)
                shares = deaths / (deaths.sum() or 1)
                tables[name, kind] = pd.DataFrame({"name": shares.index, "share": shares.to_numpy()})
        return stacked(tables, "model", "kind")

    def fishery_chances(self) -> pd.DataFrame:
        """The chance that each fishery is the one that kills most, and its mean share of the deaths."""
        deaths = pd.concat([member.deaths_by_fishery() for member in self.members.values()])
        worst = deaths.idxmax(axis=1)
        chances = [float(self.weights.chance(worst == name)) for name in deaths]
        shares = self.weights.mean(deaths.div(deaths.sum(axis=1), axis=0).fillna(0).T)
        return pd.DataFrame({"fishery": deaths.columns, "chance_of_killing_most": chances, "share_of_deaths": shares})

    def bearable_deaths(self) -> pd.DataFrame:
        """The deaths a year at which a draw's lambda is 1, on the line through its lambdas with and without bycatch."""
        now, unfished = self.outcomes[BASELINE], self.outcomes[NO_BYCATCH]["lambda"]
        cost = unfished - now["lambda"]
        bearable = (now.bycatch * (unfished - 1) / cost.where(cost > 0)).clip(lower=0).fillna(0)
        return pd.DataFrame([self.weights.quantiles(bearable, [0.5, *TAILS])], columns=["median", "lower", "upper"])

    def projectors(self, start: Start, settings: Uncertainty) -> dict[str, Projector]:
        """For each model, its share of the `projection_draws`."""
        found, most = {}, max(settings.projection_draws // len(self.members), 1)
        for at, (name, member) in enumerate(self.members.items()):
            rng = np.random.default_rng([settings.seed, 3, at])
            picked, log_resampled = resampled(member.outcomes[BASELINE].log_weight.to_numpy(), most, rng)
            sample, walk = Sample(member.model, member.draws.part(picked)), member.walk
            walks = random_walk(walk, len(start.years), len(picked), rng)
            found[name] = Projector(sample, len(picked), start, settings, walks, log_resampled)
        return found

    def fans(self, start: Start, settings: Uncertainty) -> pd.DataFrame:
        """Each scenario's pairs by year, pooled."""
        models, tables = list(zip(self.projectors(start, settings).values(), self.members.values(), strict=True)), {}
        for name in models[0][1].scenarios:
            tables[name] = Future.pooled([each.future(member.scenarios[name]) for each, member in models]).fan(start)
        return stacked(tables, "scenario")
