"""What a list of actions does to hooks and deaths. The baseline's beta is kept, so moving hooks has its effect."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from waal.config.actions import Close, CrypticDeaths, Mitigate, ScaleEffort, Selector, Timed, UnreportedEffort
from waal.config.demography import Demography
from waal.demography.response import Response
from waal.errors import StudyError, warn
from waal.frames import group_numbers
from waal.management.fishing import Fishing, further_prevented, matching, selected

# The keys are the names of measures, and efficacies typed as numbers. A value is a number or an array of draws.
Efficacies = Mapping[Any, Any]
_GROUNDS = (["fishery", "fleet", "month"], ["fishery", "fleet"], ["fishery"])


def efficacy_keys(action: Mitigate) -> Sequence[str | float]:
    return action.measures or [action.efficacy or 0.0]


def combined_efficacy(efficacies: Sequence[Any]) -> Any:
    """The efficacy of measures that act independently: 1 - (1 - e1)(1 - e2)...

    Args:
        efficacies: The share of deaths that each measure prevents, from 0 to 1.

    Returns:
        The share that they prevent together.

    Example:
        >>> combined_efficacy([0.75, 0.6])
        0.9
    """
    return 1 - math.prod(1 - efficacy for efficacy in efficacies)


class RuleRow(Mitigate):
    """A row of a table of rules, for years in which it is the last that matches its hooks."""

    table: str


class _Use(NamedTuple):
    """Mitigation that is required on a share of some hooks. In a sweep, each number may be a column of its cells."""

    required: Any
    compliance: Any
    efficacy: Any
    drops_what_is_in_use: bool


def _left_by(uses: Sequence[_Use], in_use: float) -> Any:
    """The share of deaths left when each is used on its share of the hooks, independently of the others."""
    if not in_use:
        return math.prod(1 - use.required * use.compliance * use.efficacy for use in uses)
    # Whatever a hook gets replaces the mitigation in use, so each combination of measures is worked out on its own.
    combinations: list[tuple[Any, list, bool]] = [(1, [], False)]
    for required, compliance, efficacy, drops in uses:
        share, efficacy = (required, compliance * efficacy) if drops else (required * compliance, efficacy)
        reached = [(part * share, [*used, efficacy], has_dropped or drops) for part, used, has_dropped in combinations]
        missed = [(part * (1 - share), used, has_dropped) for part, used, has_dropped in combinations]
        combinations = [each for each in (*reached, *missed) if np.any(each[0])]
    left = 0
    for part, used, has_dropped in combinations:
        efficacy = combined_efficacy(used)
        left = left + part * ((1 - efficacy) / (1 - in_use) if has_dropped else 1 - further_prevented(efficacy, in_use))
    return left


def displaced(strata: pd.DataFrame, staying: np.ndarray, leaving: np.ndarray, is_open: np.ndarray) -> np.ndarray:
    """The hooks that each row gains when those `leaving` move, in proportion to the hooks staying on open grounds.

    They stay within their fleet and month; if that is all closed, their fleet; and failing that, their fishery.
    """
    gained, grounds = np.zeros(len(strata)), staying * is_open
    for keys in _GROUNDS:
        if keys == ["fishery"] and leaving.any():
            fleets = ", ".join(strata.fleet[leaving > 0].unique())
            warn(f"A closure leaves {fleets} no grounds, so those hooks move to the rest of their fishery's.")
        group = group_numbers(strata, keys)
        room = np.bincount(group, grounds)[group]
        moving = np.bincount(group, leaving)[group]
        gained += np.divide(grounds * moving, room, out=np.zeros(len(strata)), where=room > 0)
        leaving = leaving * (room == 0)
    if leaving.any():
        raise StudyError(f"the {strata.fishery[leaving > 0].iloc[0]} fishery has no other grounds to be displaced to.")
    return gained


@dataclass(frozen=True)
class Scenario:
    """The actions of one scenario in scenarios.yaml. `waal.steps.build_scenarios(results)` makes them all.

    A `strengths` argument holds a number from 0 to 1 for each action: all 0 is the scenario's own baseline.

    Args:
        fishing: The `Fishing` that it acts on.
        actions: Each action, with the share of every stratum that it applies to.
        last_year: The projection's last. An action with an earlier `end_year` is no part of the state that it ends in.

    Attributes:
        full_strength: The `strengths` of the state that it ends in.
        deaths(strengths, efficacies): Birds a year by class, given each measure's efficacy.
        response(cycle): The `Response` that it starts from.

    Example:
        >>> ended = scenarios["no_bycatch"]
        >>> float(ended.deaths(ended.full_strength, study.scenarios.measures).sum())
        0.0
    """

    fishing: Fishing
    actions: Sequence[tuple[Selector, np.ndarray]] = ()
    last_year: int = 0
    _efforts: dict[tuple[float, ...], np.ndarray] = field(default_factory=dict, init=False, repr=False)

    @property
    def full_strength(self) -> np.ndarray:
        starts = [action.start_year or 0 for action, _ in self.actions if isinstance(action, Timed)]
        ends = np.array([getattr(action, "end_year", None) or np.inf for action, _ in self.actions])
        return 1.0 * (ends >= max([self.last_year, *starts]))

    @cached_property
    def when_measured(self) -> "Scenario":
        """The fishing that field survival was measured in, with any unreported hooks and cryptic deaths added to it."""
        fishing = self.fishing.measured or self.fishing
        unenforced = {"prevented": 0, "start_year": None, "end_year": None, "phase_in_years": 1}
        hidden = [
            action.model_copy(update=unenforced if isinstance(action, UnreportedEffort) else {})
            for action, _ in self.actions
            if isinstance(action, UnreportedEffort | CrypticDeaths)
        ]
        return Scenario(
            fishing, [(action, matching(fishing.strata, action) * fishing.share_in(action)) for action in hidden]
        )

    @property
    def changes_baseline(self) -> bool:
        return bool(self.when_measured.actions)

    def response(self, cycle: Demography) -> Response:
        """The life cycle with the bycatch of that time taken out."""
        then = self.when_measured
        return Response.around(cycle, then.fishing.mortality(then.deaths(then.full_strength, {})))

    def strengths(self, years: np.ndarray) -> np.ndarray:
        """Each action's strength in each year."""
        strengths = np.ones((len(years), len(self.actions)))
        for at, (action, _) in enumerate(self.actions):
            if isinstance(action, Timed):
                strengths[:, at] = np.clip((years - (action.start_year or years[0]) + 1) / action.phase_in_years, 0, 1)
                strengths[years > (action.end_year or np.inf), at] = 0
        return strengths

    @property
    def unreported(self) -> np.ndarray:
        """Unreported hooks for each reported one in the baseline."""
        return sum((rows for rows, _ in self._unreported(0 * self.full_strength)), np.zeros(len(self.fishing.strata)))

    def _unreported(self, strengths: np.ndarray) -> list[tuple[np.ndarray, Any]]:
        """For each such action: its hooks for each reported one, and the share of them that enforcement leaves."""
        return [
            (action.fraction * rows, 1 - strength * action.prevented if strength else 1)
            for (action, rows), strength in zip(self.actions, strengths, strict=True)
            if isinstance(action, UnreportedEffort)
        ]

    def hooks(self, strengths: np.ndarray) -> float:
        """Hooks a year, reported or not."""
        unreported = sum(rows * left for rows, left in self._unreported(strengths))
        return self.fishing.strata.hooks @ (self.effort(strengths) + unreported)

    @property
    def cryptic(self) -> np.ndarray:
        parts = [
            1 + (action.multiplier - 1) * rows for action, rows in self.actions if isinstance(action, CrypticDeaths)
        ]
        return math.prod(parts, start=np.ones(len(self.fishing.strata)))

    def effort(self, strengths: np.ndarray) -> np.ndarray:
        """Reported hooks in each stratum, relative to the baseline."""
        if (key := tuple(strengths)) not in self._efforts:
            self._efforts[key] = self._moved_effort(strengths)
        return self._efforts[key]

    def _moved_effort(self, strengths: np.ndarray) -> np.ndarray:
        strata = self.fishing.strata
        hooks, is_open = strata.hooks.to_numpy(), np.ones(len(strata))
        for (action, rows), strength in zip(self.actions, strengths, strict=True):
            if isinstance(action, ScaleEffort):
                hooks = hooks * (1 + (action.factor - 1) * strength * rows)
            elif isinstance(action, Close) and strength:
                closing = rows * strength * action.compliance
                leaving, hooks = hooks * closing, hooks * (1 - closing)
                # Of the hooks that stay, those that only stay through non-compliance draw no others to them.
                is_open = is_open * np.divide(1 - rows, 1 - closing, out=np.zeros(len(rows)), where=closing < 1)
                if action.displace:
                    hooks = hooks + displaced(strata, hooks, leaving, is_open)
        return hooks / strata.hooks.to_numpy()

    def _mitigations(self, strengths: np.ndarray, efficacies: Efficacies) -> list[list[tuple[np.ndarray, list[_Use]]]]:
        """For each `mitigate` or table of rules in force, the parts that it divides the hooks into, and what each uses."""
        found: dict[int | str, list] = {}
        for at, ((action, rows), strength) in enumerate(zip(self.actions, strengths, strict=True)):
            if isinstance(action, Mitigate) and strength:
                efficacy = self._efficacy(action, efficacies)
                use = _Use(strength * action.coverage, action.compliance, efficacy, action.otherwise == "nothing")
                found.setdefault(action.table if isinstance(action, RuleRow) else at, []).append((rows, [use]))
        return [[*own, (np.maximum(1 - sum(rows for rows, _ in own), 0), [])] for own in found.values()]

    def parts(self, strengths: np.ndarray, efficacies: Efficacies) -> list[tuple[np.ndarray, Any]]:
        """Deaths relative to the baseline's as a sum of products: a factor for each stratum, times what mitigation spares.

        Strata under the same mitigation form one part, so that drawn efficacies need no array of draws by strata.
        """
        cryptic, mitigations = self.cryptic, self._mitigations(strengths, efficacies)
        killing, parts = self.effort(strengths) * cryptic, []
        for in_use in self.fishing.levels_in_use if mitigations else [0]:
            splits: list[tuple[np.ndarray, list]] = [
                (killing * (self.fishing.in_use == in_use) if mitigations else killing, [])
            ]
            for division in mitigations:
                finer = [(own * rows, [*used, *more]) for own, used in splits for rows, more in division]
                splits = [each for each in finer if each[0].any()] or finer[:1]
            parts += [(own, _left_by(used, in_use)) for own, used in splits]
        return parts + [(rows * cryptic, left) for rows, left in self._unreported(strengths)]

    def factors(self, strengths: np.ndarray, efficacies: Efficacies) -> np.ndarray:
        """Deaths in each stratum, relative to the study's baseline."""
        return np.sum([rows * left for rows, left in self.parts(strengths, efficacies)], axis=0)

    def deaths(self, strengths: np.ndarray, efficacies: Efficacies) -> np.ndarray:
        """Deaths by class, at the stated inputs."""
        return np.asarray(sum(left * self.fishing.deaths(rows) for rows, left in self.parts(strengths, efficacies)))

    @staticmethod
    def _efficacy(action: Mitigate, efficacies: Efficacies) -> Any:
        if isinstance(action.efficacy, np.ndarray):
            return np.vstack([efficacies.get(each, each) for each in action.efficacy.ravel().tolist()])
        return combined_efficacy([efficacies.get(key, key) for key in efficacy_keys(action)])


def applies_to(fishing: Fishing, action: Selector, covered: np.ndarray | None = None) -> np.ndarray:
    """The share of each stratum that an action applies to. `covered` is the share inside its area, if it has one."""
    rows = selected(fishing.strata, action) * (1.0 if covered is None else covered)
    if not rows.any():
        raise StudyError(
            "the selected area matches no hooks: none that it selects, of those that count, are inside it."
        )
    return rows
