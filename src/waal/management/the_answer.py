"""The answer: recent fishing and the colony's recent numbers, over all the models and draws."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.management.benefit import RULE, Benefit
from waal.management.fans import Future
from waal.management.latitude_line import RuleTest
from waal.management.monte_carlo import spread
from waal.management.reference_set import Pool

OWN, PUBLISHED = "own", "published"
_TENTHS = {tenths / 10 for tenths in range(11)}


def _recent_sizes(pool: Pool) -> pd.Series:
    """The colony's recent birds by class: the mean of the models', by their weights."""
    models = pool.outcomes[BASELINE].model
    sizes = {name: each.to_recent_numbers * each.model.fishing.class_sizes for name, each in pool.members.items()}
    weights = [pool.weights.mean(models == name) for name in sizes] if pool.weights.effective_draws else None
    table = pd.DataFrame(sizes)
    return pd.Series(np.average(table, axis=1, weights=weights), table.index)


def class_table(pool: Pool) -> pd.DataFrame:
    """The answer's deaths and per-capita mortality by class."""
    members = pool.members.values()
    deaths = np.vstack([member.by_draw(lambda sample: sample.usual_baseline.deaths) for member in members])
    rows = [
        {
            "age_class": name,
            "birds": birds,
            **spread(pool.to_recent_numbers * deaths[:, at], pool.weights, "bycatch"),
            **spread(pool.outcomes[BASELINE][f"per_capita {name}"], pool.weights, "per_capita"),
        }
        for at, (name, birds) in enumerate(_recent_sizes(pool).items())
    ]
    return pd.DataFrame(rows)


def pooled_totals(pool: Pool) -> pd.DataFrame:
    """Recent deaths and birds: the models' `mean` at their stated inputs, the draws' `median`, and that at `recent` numbers."""
    fishings = [member.model.fishing for member in pool.members.values()]
    sizes = [fishing.class_sizes.sum() for fishing in fishings]
    deaths = pool.outcomes[BASELINE].bycatch.to_numpy()
    median, recent = pool.weights.quantiles([deaths, pool.to_recent_numbers * deaths], 0.5).ravel()
    rows = {
        "mean": (np.mean([fishing.deaths().sum() for fishing in fishings]), np.mean(sizes)),
        "median": (median, pool.weights.mean(np.repeat(sizes, len(deaths) // len(sizes)))),
        "recent": (recent, _recent_sizes(pool).sum()),
    }
    return pd.DataFrame(rows.values(), list(rows), ["bycatch", "birds"], float)


def ladder_table(rungs: pd.DataFrame) -> pd.DataFrame:
    """`rungs` have `bycatch` and `birds`, and are indexed by their change. One that changes nothing is left out."""
    totals = rungs[["bycatch", "birds"]]
    is_idle = np.isclose(totals, totals.shift(), rtol=1e-9, atol=0).all(axis=1)
    table = rungs[~is_idle].rename_axis("change").reset_index()
    table.insert(3, "per_capita", table.bycatch / table.birds)
    return table


@dataclass(frozen=True)
class PooledAnswer:
    """The answer on one catchability. `benefit` and `test` are of the same pool."""

    benefit: Benefit
    test: RuleTest

    def _results(self, prevented: np.ndarray, is_stable: pd.Series, by_model: dict[str, Future]) -> dict[str, float]:
        pool, after, start = self.benefit.pool, self.benefit.compare_after, self.benefit.start
        deaths = pool.to_recent_numbers * pool.outcomes[BASELINE].bycatch.to_numpy()
        future = Future.pooled(by_model.values())
        return {
            **spread(deaths * (1 - prevented), pool.weights, "bycatch"),
            "year": start.years[after],
            **spread(future.pairs[after], future.weights, "pairs"),
            **spread(future.ratio[after], future.weights, "ratio"),
            "chance_of_halving": future.chance_of_ever_halving(start),
            "chance_of_stability": float(pool.weights.chance(is_stable)),
        }

    def _without_rule(self, name: str) -> dict[str, object]:
        is_stable = self.benefit.pool.outcomes[name]["lambda"] >= 1
        results = self._results(np.array(name == NO_BYCATCH, float), is_stable, self.benefit.under_scenario(name))
        return {"scenario": name, "latitude": np.nan, "compliance": np.nan, **results}

    def _at_line(self, line: float, compliances: list[float]) -> Iterator[dict[str, object]]:
        draws = self.test.outcomes[line]
        for compliance, futures in zip(compliances, self.benefit.under_rule(line, compliances), strict=True):
            prevented, is_stable = compliance * draws.share_prevented.to_numpy(), draws.least_compliance <= compliance
            yield {"latitude": line, "compliance": compliance, **self._results(prevented, is_stable, futures)}

    @cached_property
    def _grid_compliances(self) -> list[float]:
        """Tenths, and the one that the report leads with, so that its controls can open there."""
        leading = self.test.rule.compliances[0]
        return sorted({leading, *(tenth for tenth in _TENTHS if not np.isclose(tenth, leading))})

    def tables(self) -> dict[str, pd.DataFrame]:
        """Its rows of `answer` and, if there is a rule, of `rule_grid`."""
        line, lines, tables = self.benefit.line, self.test.lines, {}
        under_rule = [] if line is None else self._at_line(line, self.test.rule.compliances)
        rows = [self._without_rule(BASELINE), *({"scenario": RULE, **row} for row in under_rule)]
        tables["answer"] = pd.DataFrame([*rows, self._without_rule(NO_BYCATCH)])
        if line is not None:
            tables["rule_grid"] = pd.DataFrame(
                [row for at in lines for row in self._at_line(at, self._grid_compliances)]
            )
        return tables
