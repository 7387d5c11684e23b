"""Where a study's own scenarios lie in a sweep."""

from collections.abc import Mapping, Sequence

import pandas as pd

from waal.config.actions import Action
from waal.config.scenarios import Scenarios
from waal.config.sweeps import Sweep
from waal.management.scenarios import combined_efficacy

_ON_THE_WAY = {"start_year", "phase_in_years"}


def _by_efficacy(actions: Sequence[Action], measures: Mapping[str, float]) -> list[Action]:
    """With each package of measures as its efficacy."""
    found = []
    for action in actions:
        if (own := action.mitigate) and own.measures:
            efficacy = round(combined_efficacy([measures[name] for name in own.measures]), 12)
            action = Action(mitigate=own.model_copy(update={"measures": None, "efficacy": efficacy}))
        found.append(action)
    return found


def _end_state(actions: Sequence[Action]) -> list[dict]:
    return [{type(action.settings): action.settings.model_dump(exclude=_ON_THE_WAY)} for action in actions]


def _place(sweep: Sweep, actions: list[Action], measures: Mapping[str, float]) -> dict[str, float] | None:
    """The numbers at which the sweep is this scenario, if there are any. One with no unreported hooks has a fraction of 0."""
    if not any(action.unreported_effort for action in actions):
        for at, action in enumerate(sweep.actions):
            if own := action.unreported_effort:
                actions = [
                    *actions[:at],
                    Action(unreported_effort=own.model_copy(update={"fraction": 0})),
                    *actions[at:],
                ]
    if [type(each.settings) for each in actions] != [type(each.settings) for each in sweep.actions]:
        return None
    actions = _by_efficacy(actions, measures)
    numbers = {name: axis.value_in(actions) for name, axis in sweep.axes.items()}
    if None in numbers.values() or _end_state(_by_efficacy(sweep.at(numbers), measures)) != _end_state(actions):
        return None
    return numbers


def marks_on(sweep: Sweep, settings: Scenarios) -> pd.DataFrame:
    """A row for each scenario that differs from the sweep only in its swept numbers, with those numbers."""
    places = {name: _place(sweep, actions, settings.measures) for name, actions in settings.scenarios.items()}
    fitting = {name: numbers for name, numbers in places.items() if numbers}
    return pd.DataFrame(fitting.values(), list(fitting), list(sweep.axes), float)
