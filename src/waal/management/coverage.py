"""How many hooks need mitigation for a given chance of stability: spread evenly, or on the riskiest first."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from waal.demography.response import Response
from waal.management.answers import growth_without
from waal.management.break_even import least_reaching_one
from waal.management.draws import Draws
from waal.management.fishing import Fishing, further_prevented
from waal.management.monte_carlo import ColonyModel, Sample, samples
from waal.management.scenarios import combined_efficacy
from waal.management.weights import Weights

CHANCES = (0.5, 0.8, 0.95)
EVENLY, RISKIEST_FIRST = "evenly", "riskiest first"
_KEYS = ["fishery", "fleet", "region", "month"]
_STEPS = np.linspace(0, 1, 21)


def riskiest_hooks(fishing: Fishing, response: Response) -> pd.DataFrame:
    """Each fleet's hooks in a region and month, ranked by the lambda gained per hook if their bycatch ended."""
    deaths = fishing.unit_deaths * fishing.strata.bpue.to_numpy()[:, None]
    now, *nudged = growth_without(fishing, response, np.vstack([0 * deaths[:1], -1e-3 * np.eye(deaths.shape[1])]))
    strata = fishing.strata.assign(bycatch=deaths.sum(axis=1), lambda_gained=deaths @ (now - np.array(nudged)) / 1e-3)
    table = strata.groupby(_KEYS, sort=False, as_index=False)[["hooks", "bycatch", "lambda_gained"]].sum()
    per_hook = (table.lambda_gained / table.hooks).to_numpy(np.float32)  # Rounded, so that ties keep their order.
    table = table.iloc[np.argsort(-per_hook, kind="stable")].reset_index(drop=True)
    table.insert(0, "rank", table.index + 1)
    return table.assign(
        share_of_hooks_so_far=table.hooks.cumsum() / table.hooks.sum(),
        share_of_deaths_so_far=table.bycatch.cumsum() / (table.bycatch.sum() or 1),
    )


def packages(measures: Mapping[str, float]) -> list[list[str]]:
    """The most effective measure alone, then the best two together, and so on to all of them."""
    ranked = sorted(measures, key=lambda name: -measures[name])
    return [ranked[:count] for count in range(1, len(ranked) + 1)]


@dataclass(frozen=True)
class _Search:
    """One part of the draws. `ranking` is from `riskiest_hooks`."""

    sample: Sample
    count: int
    ranking: pd.DataFrame

    def _growth(self, spared: np.ndarray) -> np.ndarray:
        baseline = self.sample.usual_baseline
        return baseline.response.growth(self.sample.mortality(baseline.deaths - spared))

    def _deaths_down_the_ranking(self) -> np.ndarray:
        """Deaths on the riskiest hooks, as they take in each of _STEPS of the stated deaths.

        They are by step, draw, level of mitigation in use, and class.
        """
        fishing = self.sample.model.fishing
        own = fishing.strata[_KEYS].merge(self.ranking, "left", on=_KEYS)
        end = own.share_of_deaths_so_far.to_numpy()
        size = own.bycatch.to_numpy() / (self.ranking.bycatch.sum() or 1)
        covered = [np.clip((step - end + size) / np.maximum(size, 1e-300), 0, 1) for step in _STEPS[:-1]]
        return np.array([self.sample.by_mitigation_in_use(rows) for rows in (*covered, np.ones(len(end)))])

    def _least_share(self, ladder: np.ndarray, at_none: np.ndarray) -> np.ndarray:
        """How far up a ladder of deaths spared, by step, draw and class, each draw must go for a growth of 1."""
        ladder = np.broadcast_to(ladder, (len(ladder), self.count, ladder.shape[2]))

        def growth(share: np.ndarray) -> np.ndarray:
            step = np.minimum(share * (len(ladder) - 1), len(ladder) - 1 - 1e-12)
            draws = np.arange(self.count)
            below = ladder[step.astype(int), draws]
            above = ladder[step.astype(int) + 1, draws]
            return self._growth(below + (step % 1)[:, None] * (above - below))

        return least_reaching_one(growth, at_none, self.count)

    def coverages(self, bundles: list[list[str]]) -> pd.DataFrame:
        """Each draw's log weight, and the share of hooks that it needs under each spread and bundle."""
        baseline = self.sample.usual_baseline
        deaths = self._deaths_down_the_ranking()
        deadly = self.ranking[self.ranking.bycatch > 0]
        columns = {"log_weight": np.broadcast_to(baseline.log_weight, self.count)}
        for at, bundle in enumerate(bundles):
            efficacy = combined_efficacy([self.sample.draws.efficacy[name] for name in bundle])
            prevented = further_prevented(efficacy[:, None], self.sample.model.fishing.levels_in_use)
            spared = (deaths * prevented[..., None]).sum(axis=2)
            columns[f"{EVENLY} {at}"] = self._least_share(spared[[0, -1]], baseline.growth)
            of_deaths = self._least_share(spared, baseline.growth)
            of_hooks = np.interp(of_deaths, [0, *deadly.share_of_deaths_so_far], [0, *deadly.share_of_hooks_so_far])
            columns[f"{RISKIEST_FIRST} {at}"] = np.where(np.isinf(of_deaths), np.inf, of_hooks)
        return pd.DataFrame(columns)


def coverage_needed(
    model: ColonyModel, draws: Draws, count: int, measures: Mapping[str, float], ranking: pd.DataFrame
) -> pd.DataFrame:
    """The least share of all hooks, rounded up to a whole per cent, that gives each of CHANCES. Blank if none is enough.

    `chance_reached` is the chance at that coverage, or on every hook if none is enough.
    """
    bundles, rows = packages(measures), []
    needs = pd.concat(
        [_Search(sample, size, ranking).coverages(bundles) for sample, size in samples(model, draws, count)]
    )
    weights = Weights(needs.log_weight)
    for spread in (EVENLY, RISKIEST_FIRST):
        for at, bundle in enumerate(bundles):
            own = needs[f"{spread} {at}"].to_numpy()
            efficacy = combined_efficacy([measures[name] for name in bundle])
            rounded_up = np.abs(np.ceil(100 * weights.quantiles(own, CHANCES) - 1e-6)) / 100  # 0, never -0.
            for chance, least in zip(CHANCES, rounded_up, strict=True):
                coverage = least if least <= 1 else np.nan
                reached = float(weights.chance(own <= np.fmin(least, 1) + 1e-8))
                rows.append((spread, " + ".join(bundle), len(bundle), efficacy, chance, coverage, least <= 1, reached))
    columns = ["spread", "measures", "measures_used", "efficacy", "chance", "coverage", "is_enough", "chance_reached"]
    return pd.DataFrame(rows, columns=columns)
