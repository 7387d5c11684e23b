"""Sets the actions of scenarios and sweeps on a model's strata, with each fault and doubt placed on its line."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from waal.config.actions import Action, Mitigate, RuleTable, Selector, Timed
from waal.config.agreement import unknown_names
from waal.config.fleets import fleets_meant, unflagged_words
from waal.config.overrides import with_aliases
from waal.config.study import Study
from waal.demography.projection import Start, projection_start
from waal.errors import Faults, located, warn
from waal.io.counts import read_census
from waal.io.rules import read_rules
from waal.management.fishing import Fishing, matching
from waal.management.rules import in_force
from waal.management.scenarios import Scenario, applies_to

# An action or a row of rules, the share of each stratum that it applies to, and where it is written.
Placed = tuple[Selector, np.ndarray, str]


def start_of(study: Study) -> Start:
    census = read_census(study.inputs.counts)
    latest = study.scenario_years[1] if census is None else int(census.index.max())
    return projection_start(study.scenarios.projection, study.inputs, census, latest)


def _shared_measure(one: Mitigate, other: Mitigate) -> str:
    """One that both name. The same efficacy from another year on is taken for one too."""
    if shared := [name for name in one.measures or () if name in (other.measures or ())]:
        return shared[0]
    is_same = isinstance(one.efficacy, float) and isinstance(other.efficacy, float) and one.efficacy == other.efficacy
    return f"an efficacy of {one.efficacy:g}" if is_same and one.efficacy and one.start_year != other.start_year else ""


def _warn_of_repeats(placed: Sequence[Placed]) -> None:
    mitigations = [each for each in placed if isinstance(each[0], Mitigate)]
    for (one, its_rows, _), (other, rows, place) in combinations(mitigations, 2):
        assert isinstance(one, Mitigate) and isinstance(other, Mitigate)
        first = max(one.start_year or 0, other.start_year or 0)
        is_one_table = getattr(one, "table", 0) == getattr(other, "table", 1)
        if is_one_table or any((each.end_year or first) < first for each in (one, other)):
            continue
        # Areas that only meet may each have a part of the same cell.
        overlaps = rows * its_rows > 0 if one.area == other.area else rows + its_rows > 1 + 1e-9
        if (measure := _shared_measure(one, other)) and overlaps.any():
            warn(
                f"{place}, {measure} is put on hooks that an earlier action already gives it{f' in {first}' * bool(first)}, "
                "so it counts twice. If one replaces the other, give the first an `end_year`, or use a table of `rules`; "
                "if they differ, give each a name of its own under `measures`."
            )


class Builder:
    """Makes scenarios on one model's strata."""

    def __init__(self, fishing: Fishing, study: Study) -> None:
        self._fishing, self._study = fishing, study
        self._rows: dict[str, np.ndarray] = {}

    @cached_property
    def _years(self) -> np.ndarray:
        return start_of(self._study).years

    def rows(self, selector: Selector, place: str) -> np.ndarray:
        """The share of each stratum that a selector means."""
        key = repr([place, *(getattr(selector, name) for name in Selector.model_fields)])
        if key not in self._rows:
            with located(place):
                self._rows[key] = applies_to(self._fishing, selector, self._fishing.share_in(selector))
            self._doubt_selector(selector, place)
        return self._rows[key]

    def _doubt_selector(self, selector: Selector, place: str) -> None:
        strata, grid = self._fishing.strata, self._study.inputs.grid
        if selector.fleet:
            others = matching(strata, selector.model_copy(update={"fleet": None})) * self._fishing.share_in(selector)
            fleets = fleets_meant(selector.fleet, strata.fleet.unique())
            if doubt := unflagged_words(strata.assign(hooks=strata.hooks * others), fleets):
                warn(f"{place}, the selector may miss hooks of {', '.join(selector.fleet)}, since {doubt}")
        if (line := selector.south_of) and line >= grid.north > -line > grid.south:
            warn(
                f"{place}, south_of is {line:g} degrees north, which is the whole grid. For {line:g}S, write -{line:g}."
            )

    def _is_projected(self, action: Timed) -> bool:
        if not action.start_year and not action.end_year:
            return True
        return bool((action.start_year or 0) <= self._years[-1] and self._years[0] <= (action.end_year or np.inf))

    def _warn_never_in_force(self, place: str, why: str = "") -> None:
        warn(
            f"{place}, it is never in force in {self._years[0]}-{self._years[-1]}{why}. Check its years, or those under "
            "`projection` in scenarios.yaml."
        )

    def _rules(self, file: RuleTable, table: str) -> list[Placed]:
        faults, places, rules = Faults(), [], []
        for line, written in read_rules(file):
            rule = with_aliases(written, self._study.inputs.fleet_aliases)
            usual = {} if "compliance" in rule.model_fields_set else {"compliance": file.compliance}
            rules.append(rule.model_copy(update={"otherwise": file.otherwise, **usual}))
            places.append(f"{line}: in this rule")
            with faults.gathered():
                Faults(unknown_names(self._study, line, rule)).raise_any()
                self.rows(rule, places[-1])
        faults.raise_any()
        placed: list[Placed] = []
        for rule, place, spans in zip(rules, places, in_force(self._fishing, rules, table), strict=True):
            if not any(self._is_projected(action) for action, _ in spans):
                self._warn_never_in_force(place, ", since later rows take its place" * self._is_projected(rule))
            placed += [(action, rows, place) for action, rows in spans]
        return placed

    def scenario(self, key: str, name: str, actions: Sequence[Action]) -> Scenario:
        """`key` is `scenarios` or `sweeps`. The faults of all its actions are reported together."""
        faults, placed, scenario = Faults(), list[Placed](), Scenario(self._fishing)
        for at, action in enumerate(each.settings for each in actions):
            place = f"{self._study.place('scenarios', key, name, at)}: in {name}"
            with faults.gathered():
                if isinstance(action, RuleTable):
                    placed += self._rules(action, str(at))
                else:
                    placed.append((action, self.rows(action, place), place))
                    if isinstance(action, Timed) and not self._is_projected(action):
                        self._warn_never_in_force(place)
                has_end = any(getattr(each[0], "end_year", None) for each in placed)
                scenario = Scenario(self._fishing, [each[:2] for each in placed], self._years[-1] if has_end else 0)
                with located(place):
                    scenario.effort(scenario.full_strength)
        faults.raise_any()
        _warn_of_repeats(placed)
        return scenario
