"""Which stages and classes are young, breeding or resting, for models that have only those groups."""

from collections.abc import Iterable, Mapping
from typing import Any

from waal.config.demography import Demography
from waal.demography.life_cycle import Mortality


def adult_stages(cycle: Demography) -> set[str]:
    """The breeding stages, and every stage that breeders can move on to."""
    return cycle.adult_stages


def classes_of(cycle: Demography, stages: Iterable[str]) -> list[str]:
    wanted = set(stages)
    return list(
        dict.fromkeys(stage.age_class for name, stage in cycle.survivors.items() if name in wanted and stage.age_class)
    )


def class_groups(cycle: Demography) -> dict[str, list[str]]:
    """The classes of juveniles, breeders, non-breeders and all adults. A group may be empty."""
    adults = adult_stages(cycle)
    breeding = {name for name, stage in cycle.stages.items() if stage.breeding}
    groups = {
        "juveniles": set(cycle.survivors) - adults,
        "breeders": breeding,
        "non_breeders": adults - breeding,
        "adults": adults,
    }
    return {group: classes_of(cycle, stages) for group, stages in groups.items()}


def group_mortality(cycle: Demography, per_capita: Mortality, sizes: Mapping[str, float]) -> dict[str, Any]:
    """Per-capita bycatch of each group: its classes' rates, weighted by their sizes."""
    return {
        group: sum(per_capita[name] * sizes[name] for name in names) / (sum(sizes[name] for name in names) or 1)
        for group, names in class_groups(cycle).items()
    }
