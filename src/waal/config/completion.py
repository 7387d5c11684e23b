"""Fills what a study leaves out from its life cycle: the colony's size and classes, and what would be another species'."""

from dataclasses import replace
from typing import Any

from waal.config.inputs import AgeClass, Inputs
from waal.config.life import CLASS_LABELS
from waal.config.maps import BorrowedMap
from waal.config.topics import Study
from waal.errors import located

LIMITS_FROM_CYCLE = {"optimal_adult_survival": "adult_survival", "age_at_first_breeding": "age_at_first_breeding"}
_NO_OLDEST_AGE = 150


def _rounded(value: float) -> float:
    """So that the last digits of an eigenvector, which differ between machines, make no result out of date."""
    return float(f"{value:.11g}")


def implied_birds(study: Study) -> dict[str, float]:
    """By class: the colony's pairs at the stable stages."""
    from waal.demography.stable import birds_per_pair  # The maths is slow to import, and few commands need it.

    with located(study.place("demography")):
        return {name: study.inputs.colony_pairs * birds for name, birds in birds_per_pair(study.demography).items()}


def _with_colony(study: Study) -> Inputs:
    colony = study.inputs.colony
    has_shares = any(each.share for each in colony.classes.values())
    birds = {} if has_shares and colony.individuals else implied_birds(study)
    classes = {}
    for name in colony.classes if has_shares else birds:
        given = colony.classes.get(name, AgeClass())
        gaps: dict[str, Any] = (
            {} if "map" in given.model_fields_set else {"map": BorrowedMap(same_as=colony.population)}
        )
        if not has_shares:
            gaps |= {
                "share": _rounded(birds[name] / sum(birds.values())),
                "label": given.label or CLASS_LABELS.get(name),
            }
        classes[name] = given.model_copy(update=gaps)
    whole = {"classes": classes, "individuals": colony.individuals or _rounded(sum(birds.values()))}
    return study.inputs.model_copy(update={"colony": colony.model_copy(update=whole)})


def _without_wandering_defaults(study: Study) -> dict[str, Any]:
    from waal.demography.life_cycle import vital_rates
    from waal.demography.stable import summarised_cycle

    def filled(settings: Any, place: tuple[str, ...], values: dict[str, Any]) -> Any:
        """A key that is set but is written in no file of its topic is an alternative's."""
        unwritten = {key for key in settings.model_fields_set if not study.files[place[0]].origin(*place[1:], key)}
        gaps = {key: own for key, own in values.items() if key not in unwritten and not study.states(*place, key)}
        return settings.model_copy(update=gaps)

    means = summarised_cycle(study.demography, vital_rates(study.demography))
    own_limits = {key: _rounded(means[name]) for key, name in LIMITS_FROM_CYCLE.items()}
    limits = filled(study.scenarios.limits, ("scenarios", "limits"), own_limits)
    return {
        "bycatch": filled(
            study.bycatch, ("bycatch",), {"north_limit": study.inputs.grid.north, "other_north_limits": []}
        ),
        "scenarios": study.scenarios.model_copy(update={"limits": limits}),
        "viability": filled(study.viability, ("viability",), {"maximum_age": _NO_OLDEST_AGE}),
    }


def completed(study: Study) -> Study:
    topics = {"inputs": _with_colony(study)}
    if not study.demography.takes_wandering_defaults:
        topics |= _without_wandering_defaults(study)
    return replace(study, **topics, as_given={name: getattr(study, name) for name in topics})  # type: ignore[arg-type]
