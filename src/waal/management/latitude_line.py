"""A rule that a commission can write: mitigation on a fishery's hooks poleward of a line of latitude."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from waal.config.actions import Selector
from waal.config.scenarios import BASELINE, NO_BYCATCH, LatitudeLine
from waal.frames import stacked
from waal.management.break_even import least_reaching_one
from waal.management.draws import Draws
from waal.management.fishing import Fishing, further_prevented, matching
from waal.management.monte_carlo import Sample
from waal.management.reference_set import Pool, share_prevented
from waal.management.scenarios import combined_efficacy
from waal.spatial.birds import Birds
from waal.spatial.grid import Grid

_DEGREES = 5
_NEGLIGIBLE_DEATHS = 1e-4
_NEARLY_ALL = 0.95


def poleward_areas(birds: Birds) -> dict[float, Selector]:
    """Each 5-degree line that has some of the grid beyond it, from the pole that most of the colony is nearer to."""
    grid, by_latitude = Grid.of(birds.colony_map), birds.colony_map.sum("lon")
    lines = [float(line) for line in range(-90, 91, _DEGREES)]
    if by_latitude @ by_latitude.lat > 0:
        return {line: Selector(north_of=line) for line in lines[::-1] if grid.south - _DEGREES < line < grid.north}
    return {line: Selector(south_of=line) for line in lines if grid.south < line < grid.north + _DEGREES}


def chosen_line(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the line with fewest hooks that prevents 95% of what the widest does, by falling compliance."""
    full = table[table.compliance == table.compliance.max()]
    enough = full[full.share_prevented >= _NEARLY_ALL * full.share_prevented.max()]
    line = enough.latitude[enough.hooks.idxmin()]
    return table[table.latitude == line].sort_values("compliance", ascending=False)


@dataclass(frozen=True)
class Rule:
    """The rule of scenarios.yaml, for strata that are split by the `areas` poleward of each line."""

    settings: LatitudeLine
    measures: list[str]
    areas: dict[float, Selector]

    @property
    def is_given(self) -> bool:
        return bool(self.measures) or self.settings.efficacy is not None

    @property
    def compliances(self) -> list[float]:
        return sorted(set(self.settings.compliance), reverse=True)

    def selected(self, fishing: Fishing, lines: Iterable[float]) -> np.ndarray:
        """By line, the share of each stratum that is under the rule."""
        own = matching(fishing.strata, self.settings) * fishing.share_in(self.settings)
        return np.array([own * fishing.share_in(self.areas[line]) for line in lines])

    def efficacy(self, draws: Draws) -> np.ndarray:
        keys = self.measures if self.settings.efficacy is None else [self.settings.efficacy]
        return np.atleast_1d(combined_efficacy([draws.efficacy[key] for key in keys]))

    def spared(self, sample: Sample, lines: Iterable[float]) -> np.ndarray:
        """The deaths that full compliance prevents, by line, draw and class.

        Measures replace any mitigation in use. An efficacy of the rule's own is already over today's fishing.
        """
        fishing, shares = sample.model.fishing, self.efficacy(sample.draws)[:, None]
        if self.settings.efficacy is None:
            shares = further_prevented(shares, fishing.levels_in_use)
        deaths = np.array([sample.by_mitigation_in_use(rows) for rows in self.selected(fishing, lines)])
        return (shares[..., None] * deaths).sum(axis=2)


@dataclass(frozen=True)
class RuleTest:
    """The rule at each line, on every draw of a pool."""

    pool: Pool
    rule: Rule

    @cached_property
    def lines(self) -> list[float]:
        """Those that take in more deaths, in some model, than the line before."""
        gains, areas = [], self.rule.areas
        for fishing in (member.model.fishing for member in self.pool.members.values()):
            deaths = fishing.deaths(self.rule.selected(fishing, areas)).sum(axis=1)
            gains.append(np.diff(deaths, prepend=0) > _NEGLIGIBLE_DEATHS * deaths[-1])
        return [line for line, has_birds in zip(areas, np.any(gains, axis=0), strict=True) if has_birds]

    def _draws(self, sample: Sample) -> np.ndarray:
        """By draw, quantity and line. The lines go in one stack, which is quicker than each alone."""
        baseline, spared = sample.usual_baseline, self.rule.spared(sample, self.lines)

        def growth(compliance: np.ndarray) -> np.ndarray:
            return baseline.response.growth(sample.mortality(baseline.deaths - compliance[..., None] * spared))

        shape, deaths = np.broadcast_shapes(spared.shape[:2], baseline.growth.shape), baseline.deaths.sum(axis=1)
        share = share_prevented(deaths - spared.sum(axis=2), deaths)
        return np.array(np.broadcast_arrays(share, least_reaching_one(growth, baseline.growth, shape))).transpose(
            2, 0, 1
        )

    @cached_property
    def outcomes(self) -> dict[float, pd.DataFrame]:
        """For each line and draw: the share of deaths that full compliance prevents, and the least that gives stability."""
        draws = np.vstack([member.by_draw(self._draws) for member in self.pool.members.values()])
        columns = ["share_prevented", "least_compliance"]
        return {line: pd.DataFrame(draws[..., at], columns=columns) for at, line in enumerate(self.lines)}

    @cached_property
    def _hooks(self) -> pd.DataFrame:
        """Under the rule, by line and model."""
        fishings = {name: member.model.fishing for name, member in self.pool.members.items()}
        hooks = {name: self.rule.selected(each, self.lines) @ each.strata.hooks for name, each in fishings.items()}
        return pd.DataFrame(hooks, self.lines)

    def _table(self, models: list[str]) -> pd.DataFrame:
        """Pooled over these models."""
        weights, compliance = self.pool.weights_within(models), np.array(self.rule.settings.compliance, float)
        of_model = [weights.mean(self.pool.outcomes[BASELINE].model == name) for name in models]
        prevented, least = np.transpose([draws.to_numpy() for draws in self.outcomes.values()], (2, 0, 1))
        table = pd.MultiIndex.from_product([self.lines, compliance], names=["latitude", "compliance"]).to_frame(False)
        return table.assign(
            hooks=np.repeat(self._hooks[models].to_numpy() @ of_model, len(compliance)),
            share_prevented=np.outer(weights.mean(prevented), compliance).ravel(),
            chance_of_stability=weights.chance(least[:, None] <= compliance[:, None]).ravel(),
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        """The pooled table, and the same for each model. There are none if the rule can prevent no death."""
        if not self.rule.is_given or not self.lines or not self.pool.weights.effective_draws:
            return {}
        by_model = stacked({name: self._table([name]) for name in self.pool.members}, "model")
        return {"latitude_line": self._table(list(self.pool.members)), "latitude_line_models": by_model}


def axis_table(
    models: pd.DataFrame, chances: pd.DataFrame, lines: pd.DataFrame | None, axes: Iterable[str]
) -> pd.DataFrame:
    """For each level of each axis: its weight, and its models' pooled chance with no bycatch and under the rule.

    `lines` are each model's rows for the chosen line at its highest compliance.
    """
    table = models.set_index("model")
    own = chances[(chances.kind == "model") & (chances.scenario == NO_BYCATCH)].set_index("model")
    values = pd.DataFrame({"bycatch": table.bycatch, "chance_with_no_bycatch": own.chance_of_stability})
    values["chance_under_rule"] = np.nan if lines is None else lines.set_index("model").chance_of_stability
    rows = {}
    for axis in axes:
        weight = table.weight.groupby(table[axis], sort=False).sum()
        sums = values.mul(table.weight, axis=0).groupby(table[axis], sort=False).sum(min_count=1)
        rows[axis] = sums.div(weight.where(weight > 0), axis=0).assign(weight=weight).rename_axis("level").reset_index()
    return stacked(rows, "axis")
